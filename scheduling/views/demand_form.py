"""The hours that an operator types on the demand tab, as its form carries them."""

import json
from typing import NamedTuple

from django.http import QueryDict
from django.utils.translation import gettext as _

from irrigation.district.models import Sector
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.messages import listing

MOST_HOURS = 24
LONGEST_ID = 18  # digits that always fit the database's integers
HOURS_OF_TEXT = {"": None} | {str(hours): hours for hours in range(MOST_HOURS + 1)}


class Edit(NamedTuple):
    shown: str  # the hours that were stored when the operator saw them
    typed: str


Edits = dict[int, Edit]  # by sector id


def hours_as_text(hours: int | None) -> str:
    return "" if hours is None else str(hours)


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


def refuse_bad_hours(edits: Edits) -> None:
    bad_sector_ids = [
        sector_id
        for sector_id, edit in edits.items()
        if edit.typed not in HOURS_OF_TEXT or edit.shown not in HOURS_OF_TEXT
    ]
    if bad_sector_ids:
        sectors = Sector.objects.filter(pk__in=bad_sector_ids).select_related("property")
        names = listing([f"{sector.property} / {sector}" for sector in sectors])
        rule = _("Hours are whole numbers from 0 to 24. Nothing was saved.")
        raise RefusalError(rule + " " + _("Correct: %(names)s.") % {"names": names})
