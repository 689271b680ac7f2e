"""What every kind of file is read into, and how much of it may be."""

import re
import unicodedata
from collections.abc import Callable
from typing import NamedTuple

from irrigation.tables.messages import Message, TableError, gettext_noop

MAX_BYTES = 32 * 2**20
MAX_UNPACKED_BYTES = 256 * 2**20
MAX_ROWS = 200_000
MAX_COLUMNS = 200
MAX_CELLS = 5_000_000
HEADER_WITHIN_ROWS = 50

CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff]")

HeaderScore = Callable[[list[str]], int]


class Exact(str):
    """A cell that the file held as a number. Its point is a decimal point, whatever the cells around it show."""

    __slots__ = ()


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it, from 1
    cells: list[str]


def visible(text: str) -> str:
    return _INVISIBLE.sub("", unicodedata.normalize("NFC", text))


def as_cell(value: object) -> str:
    """A value of a workbook or of JSON. Twelve digits leave out the noise of a formula's arithmetic."""
    if value is None or isinstance(value, bool):
        return "" if value is None else str(value).lower()
    if isinstance(value, float):
        return Exact(int(value) if value.is_integer() and abs(value) < 1e18 else f"{value:.12g}")
    if isinstance(value, int):
        return Exact(value)
    return " ".join(CONTROLS.sub(" ", visible(str(value))).split())


def refuse_if_too_many(rows: int, columns: int, cells: int) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS or cells > MAX_CELLS:
        template = gettext_noop("The file is over the limit of %(rows)s rows, %(columns)s columns or %(cells)s cells.")
        raise TableError(Message(template, rows=MAX_ROWS, columns=MAX_COLUMNS, cells=MAX_CELLS))
