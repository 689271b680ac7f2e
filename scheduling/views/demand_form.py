"""The hours that an operator types on the demand tab, as its form carries them."""

import json
import re
from decimal import Decimal
from typing import NamedTuple

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _

from irrigation.district.models import District, Sector
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.clock_ranges import MINUTES_A_DAY
from irrigation.spreadsheets.durations import clock_minutes, duration_cell, nearest_minute
from irrigation.spreadsheets.messages import listing

LONGEST_ID = 18  # digits that always fit the database's integers
_WHOLE_HOURS = re.compile("[0-9]{1,2}")
_DECIMAL_HOURS = re.compile(r"([0-9]{1,2}(?:[.,][0-9]{1,4})?) ?h?", re.IGNORECASE)
_MINUTES = re.compile(r"([0-9]{1,4}) ?(?:m|min|minutos?|minutes?)", re.IGNORECASE)


class Edit(NamedTuple):
    shown: str  # the hours that were stored when the operator saw them
    typed: str


Edits = dict[int, Edit]  # by sector id


def minutes_as_text(minutes: int | None) -> str:
    return "" if minutes is None else str(duration_cell(minutes))


def minutes_of_text(text: str) -> int | None:
    """Read `2`, `1:10`, `1h10`, `1,5` or `45 min`. Return None for a blank, and for anything else."""
    if hours := _DECIMAL_HOURS.fullmatch(text):
        return nearest_minute(Decimal(hours[1].replace(",", ".")) * 60)
    if minutes := _MINUTES.fullmatch(text):
        return int(minutes[1])
    exact = clock_minutes(text)
    return None if exact is None else nearest_minute(exact)


def posted_edits(post: QueryDict) -> Edits:
    """Return the hours that were changed, on this page and on others."""
    edits = {}
    for sector_id, edit in (_edits_of_other_pages(post) | _edits_of_this_page(post)).items():
        is_id = sector_id.isdecimal() and len(sector_id) <= LONGEST_ID
        if is_id and edit.shown != edit.typed:
            edits[int(sector_id)] = edit
    return edits


def edits_as_field(edits: Edits) -> str:
    """The edits of other pages travel in one field, as Django takes only a thousand."""
    return json.dumps({sector_id: edit._asdict() for sector_id, edit in edits.items()})


def _edits_of_other_pages(post: QueryDict) -> dict[str, Edit]:
    try:
        carried = json.loads(post.get("unsaved", "{}"))
        return {sector_id: Edit(str(edit["shown"]), str(edit["typed"])) for sector_id, edit in carried.items()}
    except (ValueError, TypeError, AttributeError, KeyError, RecursionError):
        return {}


def _edits_of_this_page(post: QueryDict) -> dict[str, Edit]:
    sector_ids = [name.removeprefix("hours") for name in post if name.startswith("hours")]
    return {
        sector_id: Edit(shown=post.get(f"was{sector_id}", "").strip(), typed=post.get(f"hours{sector_id}", "").strip())
        for sector_id in sector_ids
    }


def refuse_bad_hours(district: District, edits: Edits) -> None:
    bad_sector_ids = [sector_id for sector_id, edit in edits.items() if not _is_allowed(district, edit.typed)]
    if not bad_sector_ids:
        return
    sectors = Sector.objects.filter(pk__in=bad_sector_ids).select_related("property")
    names = listing([f"{sector.property} / {sector}" for sector in sectors])
    raise RefusalError(hours_rule(district) + " " + _("Correct: %(names)s.") % {"names": names})


def hours_rule(district: District) -> str:
    if district.is_by_the_minute:
        return _("Write a time of up to 24 hours, such as 2, 1:10 or 45 min. Nothing was saved.")
    return _("Hours are whole numbers from 0 to 24. Nothing was saved.")


def _is_allowed(district: District, text: str) -> bool:
    if not text:
        return True
    minutes = minutes_of_text(text)
    if minutes is None or minutes > MINUTES_A_DAY:
        return False
    return district.is_by_the_minute or bool(_WHOLE_HOURS.fullmatch(text))


class HoursField(forms.CharField):
    """Takes a time as the demand tab does, and gives minutes."""

    def __init__(self, district: District, label: str, required: bool = False) -> None:
        attributes = {"size": 6, "aria-label": label, "inputmode": "text" if district.is_by_the_minute else "numeric"}
        super().__init__(label=label, required=required, widget=forms.TextInput(attributes))
        self.district = district

    def clean(self, value: object) -> int | None:
        text = super().clean(value)
        if not _is_allowed(self.district, text):
            raise forms.ValidationError(hours_rule(self.district))
        return minutes_of_text(text)
