"""The cells, rows and grid that every kind of file is read into, and the limits on their size."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from irrigation.spreadsheets.messages import Message, TableError, gettext_noop
from irrigation.spreadsheets.workbook.appearance import FormatRun, Merge

MEGABYTE = 2**20
MAX_BYTES = 32 * MEGABYTE
MAX_UNPACKED_BYTES = 256 * MEGABYTE
MAX_ROWS = 200_000
MAX_COLUMNS = 200
MAX_CELLS = 5_000_000
HEADER_WITHIN_ROWS = 50

CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff]")
_AS_FORMULA = re.compile(r'= ?"((?:[^"]|"")*)"')
_AFTER_APOSTROPHE = re.compile(r"'([+(-]?[0-9].*)")
# As Excel, LibreOffice and Google Sheets show them in English and Portuguese. A row of hashes is a narrow column's.
ERROR_VALUE = re.compile(
    r"#(N/[AD]|N/DISP|DIV/0!?|(REF|VALUE|VALOR|NAME|NOME|N[UÚ]M|NULL|NULO)[!?]?|GETTING_DATA|[^\W\d]{3,20}!|#{2,})"
    r"|Erro?: ?[57][0-9]{2}",
    re.IGNORECASE,
)

LARGEST_WHOLE_NUMBER = 1e18  # a larger float is written with an exponent

HeaderScore = Callable[[list[str]], int]  # how many known titles a row has


class Exact(str):
    """A cell that the file held as a number. Its point is a decimal point, whatever the cells around it show."""

    __slots__ = ()


class Dated(str):
    """A cell that a workbook held as a date, in ISO form."""

    __slots__ = ()


class Uncomputed(str):
    """A formula whose value the workbook does not hold."""

    __slots__ = ()


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it, from 1
    cells: list[str]


@dataclass
class Grid:
    """The rows that are not blank, and what a workbook says about them."""

    rows: list[Row]
    is_workbook: bool = False
    merges: list[Merge] = field(default_factory=list)
    name_formats: dict[int, list[FormatRun]] = field(default_factory=dict)  # by column index
    hidden_rows: set[int] = field(default_factory=set)  # by number
    hidden_columns: set[int] = field(default_factory=set)  # by index
    counts_from_1904: bool = False
    warnings: list[Message] = field(default_factory=list)


def column_letters(index: int) -> str:
    """Return the letters that a spreadsheet gives a column: A for 0, and AA for 26."""
    before, last = divmod(index, 26)
    letter = chr(ord("A") + last)
    return column_letters(before - 1) + letter if before else letter


def unguarded(text: str) -> str:
    """Return 041 for `="041"` or `'041`, which is how people and programs keep a spreadsheet from dropping the zero."""
    if not text.startswith(("=", "'")):
        return text
    if formula := _AS_FORMULA.fullmatch(text):
        return formula[1].replace('""', '"').strip()
    if code := _AFTER_APOSTROPHE.fullmatch(text):
        return code[1]
    return text


def visible(text: str) -> str:
    """Return the text with its accents composed, and without the characters that take no room."""
    return _INVISIBLE.sub("", unicodedata.normalize("NFC", text))


def as_cell(value: object) -> str:
    """Return a value of a workbook or of JSON as the text of a cell."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        if value.is_integer() and abs(value) < LARGEST_WHOLE_NUMBER:
            return Exact(int(value))
        return Exact(f"{value:.12g}")  # twelve digits leave out the noise of a formula's arithmetic
    if isinstance(value, int):
        return Exact(value)
    printable = CONTROLS.sub(" ", visible(str(value)))
    return " ".join(printable.split())


def refuse_if_too_many(*, rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS or cells > MAX_CELLS:
        template = gettext_noop("The file is over the limit of %(rows)s rows, %(columns)s columns or %(cells)s cells.")
        raise TableError(Message(template, rows=MAX_ROWS, columns=MAX_COLUMNS, cells=MAX_CELLS))
