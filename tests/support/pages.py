"""Read pages as a person does, and fill their forms in as a browser does."""

import html
import re
from html.parser import HTMLParser
from io import BytesIO

from python_calamine import CalamineWorkbook

from irrigation.district.models import Sector
from scheduling.schedules.versions import day_stamp
from tests.factories import DATE


class _FormValues(HTMLParser):
    """Collects the values that a browser would send for a page's inputs and selects."""

    def __init__(self):
        super().__init__()
        self.values = {}
        self.select_name = None

    def handle_starttag(self, tag, pairs):
        attributes = dict(pairs)
        if tag == "select":
            self.select_name = attributes["name"]
        elif tag == "option" and ("selected" in attributes or self.select_name not in self.values):
            self.values[self.select_name] = attributes["value"]
        elif tag == "input" and attributes.get("type") != "checkbox":
            self.values[attributes["name"]] = attributes.get("value") or ""
        elif tag == "input" and "checked" in attributes:
            self.values[attributes["name"]] = attributes.get("value", "on")


def fields_of(response):
    parser = _FormValues()
    parser.feed(response.text)
    return parser.values


def submit(client, path, changes):
    """Open the form, change these fields, and save."""
    return client.post(path, fields_of(client.get(path)) | changes, follow=True)


def words(response):
    """Return the page's text without its tags, and with single spaces."""
    without_tags = re.sub(r"<[^>]*>", " ", response.text)
    return " ".join(html.unescape(without_tags).split())


def sheet_rows(response):
    """Return the rows of a downloaded workbook, below its titles."""
    workbook = CalamineWorkbook.from_filelike(BytesIO(response.getvalue()))
    _titles, *rows = workbook.get_sheet_by_index(0).to_python()
    return rows


def move(client, property_name, windows, sector="Setor 1", date=DATE, **fields):
    """Move a sector to these windows by hand, in the day's draft."""
    pk = Sector.objects.get(property__name=property_name, name=sector).pk
    return client.post(
        f"/days/{date}/sectors/{pk}/", {"seen": day_stamp(date), "window": windows} | fields, follow=True
    )


def issue_draft(client, date=DATE, **fields):
    return client.post(f"/days/{date}/draft/", {"seen": day_stamp(date)} | fields, follow=True)
