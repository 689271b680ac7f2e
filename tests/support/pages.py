"""Read pages as a person does, and fill their forms in as a browser does."""

import html
import re
from html.parser import HTMLParser
from io import BytesIO

from python_calamine import CalamineWorkbook

from irrigation.district.models import Sector
from scheduling.schedules.versions import day_stamp
from tests.factories import DATE


class _Fields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self.select = {}, None

    def handle_starttag(self, tag, pairs):
        attributes = dict(pairs)
        if tag == "select":
            self.select = attributes["name"]
        elif tag == "option" and ("selected" in attributes or self.select not in self.values):
            self.values[self.select] = attributes["value"]
        elif tag == "input" and attributes.get("type") != "checkbox":
            self.values[attributes["name"]] = attributes.get("value") or ""
        elif tag == "input" and "checked" in attributes:
            self.values[attributes["name"]] = attributes.get("value", "on")


def fields_of(response):
    parser = _Fields()
    parser.feed(response.text)
    return parser.values


def submit(client, path, changes):
    """Open the form, change these fields, and save."""
    return client.post(path, fields_of(client.get(path)) | changes, follow=True)


def words(response):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.text)).split())


def sheet_rows(response):
    return CalamineWorkbook.from_filelike(BytesIO(response.getvalue())).get_sheet_by_index(0).to_python()[1:]


def move(client, lot, windows, sector="Setor 1", date=DATE, **fields):
    pk = Sector.objects.get(property__name=lot, name=sector).pk
    return client.post(
        f"/days/{date}/sectors/{pk}/", {"seen": day_stamp(date), "window": windows} | fields, follow=True
    )


def issue_draft(client, date=DATE, **fields):
    return client.post(f"/days/{date}/draft/", {"seen": day_stamp(date)} | fields, follow=True)
