"""Tell the rows that are not data: ruled lines, totals, and the notes at the foot of a sheet."""

import re

from irrigation.spreadsheets.cells import Row
from irrigation.spreadsheets.headers import fold
from irrigation.spreadsheets.records import Record

_TOTAL = re.compile(r"(sub ?|grand )?tota(l|is|ls)\b.*|soma|sum")
_MAY_BE_TOTAL = re.compile("tota|soma|sum", re.IGNORECASE)  # far quicker than folding every name
_SUBTOTAL = re.compile(r".* (sub ?)?total")  # as Excel words it
_LETTER_OR_DIGIT = re.compile(r"[^\W_]")
_SUMMED_KEYS = ("flow", "power", "hours", "minutes")


def is_ruled_line(row: Row) -> bool:
    """Return whether the row is a line of dashes or the like."""
    return not any(map(_LETTER_OR_DIGIT.search, row.cells))


def footer_place(body: list[Row], header: Row) -> int:
    """Return the place at which the footer starts, or the number of rows if there is none.

    Lone cells at the end, below a blank line, say who printed the sheet and when.
    """
    if len(header.cells) <= 1:
        return len(body)
    first_lone = len(body)
    while first_lone > 1 and _has_one_cell(body[first_lone - 1]):
        first_lone -= 1
    for place in range(first_lone, len(body)):
        is_below_a_blank_line = body[place].number > body[place - 1].number + 1
        if is_below_a_blank_line:
            return place
    return len(body)


def is_total(record: Record, property_above: str) -> bool:
    """Return whether the record sums those above it. A property may be called Total, and so may its first sector."""
    if sector_name := record.text("sector"):
        if not _says_total(sector_name):
            return False
        property_name = record.text("property")
        return property_name in ("", property_above) or _says_total(property_name)

    texts = [record.text(key) for key, column in record.panel.items() if not column.field.units]
    names = [text for text in texts if text]
    if len(names) == 1 and _says_total(names[0]):
        return True
    has_sums = "sector" in record.panel and any(map(record.text, _SUMMED_KEYS))
    return has_sums and any(_says_total(cell) or _SUBTOTAL.fullmatch(fold(cell)) for cell in record.row.cells)


def _has_one_cell(row: Row) -> bool:
    return sum(map(bool, row.cells)) == 1


def _says_total(text: str) -> bool:
    return bool(_MAY_BE_TOTAL.search(text) and _TOTAL.fullmatch(fold(text)))
