"""A record is one row of a sheet within one panel of columns, whose cells are found by their field's key."""

import datetime as dt
import re
from dataclasses import dataclass
from decimal import Decimal

from irrigation.spreadsheets.cells import Dated, Exact, Row
from irrigation.spreadsheets.headers import Panel
from irrigation.spreadsheets.messages import CellError, excerpt, gettext_noop

MAX_NAME = 120
_DECIMAL = re.compile(r"-?[0-9]{1,18}\.[0-9]+")


@dataclass(frozen=True, slots=True)
class Record:
    row: Row
    panel: Panel

    def text(self, key: str) -> str:
        """Return the cell's text, which is empty if the sheet has no such column."""
        column = self.panel.get(key)
        cells = self.row.cells
        return cells[column.index] if column and column.index < len(cells) else ""


def quoted(text: str) -> str | Decimal | dt.date:
    """Return a cell for a message. What the file held as a number or a date is shown in the reader's language."""
    if isinstance(text, Dated):
        return dt.date.fromisoformat(text[:10])
    if isinstance(text, Exact) and _DECIMAL.fullmatch(text):
        return Decimal(text)
    return excerpt(text)


def parse_name(text: str) -> str:
    if isinstance(text, Dated):
        raise CellError(gettext_noop("is a date, not a name. Format the cell as text, and type the name again."))
    if len(text) > MAX_NAME:
        raise CellError(gettext_noop("is longer than %(most)s characters. Shorten it."), most=MAX_NAME)
    return str(text)
