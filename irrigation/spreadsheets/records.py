"""A sheet as records, whose cells are read one by one while every fault is collected."""

import datetime as dt
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from typing import TypeVar

from irrigation.spreadsheets.cells import ERROR_VALUE, Dated, Exact, Row, Uncomputed, column_letters
from irrigation.spreadsheets.file_reader import read_grid
from irrigation.spreadsheets.headers import Column, Panel, Vocabulary, fold, unit_key
from irrigation.spreadsheets.messages import CellError, Message, TableError, excerpt, findings, gettext_noop
from irrigation.spreadsheets.numbers import decimal_marks, parse_number

MAX_FAULTS = 200
MAX_NAME = 120
_TOTAL = re.compile(r"(sub ?|grand )?tota(l|is|ls)\b.*|soma|sum")
_MAY_BE_TOTAL = re.compile("tota|soma|sum", re.IGNORECASE)  # far quicker than folding every name
_SUBTOTAL = re.compile(r".* (sub ?)?total")  # as Excel words it
_NUMBER_THEN_UNIT = re.compile(r"(.*?[0-9]) ?(%|°|°?[^\W\d_][^0-9]*(?:[23][^0-9]*)?)")

Value = TypeVar("Value")


@dataclass(frozen=True, slots=True)
class Record:
    row: Row
    panel: Panel

    def text(self, key: str) -> str:
        column = self.panel.get(key)
        return self.row.cells[column.index] if column and column.index < len(self.row.cells) else ""


class Sheet:
    def __init__(self, content: bytes, vocabulary: Vocabulary) -> None:
        self.grid = read_grid(content, vocabulary.header_score)
        rows = [row for row in self.grid.rows if not _is_a_rule(row)]
        try:
            place, self.panels = vocabulary.find_header(rows, self.grid.hidden_columns)
        except TableError as error:  # the table may be on a sheet that was not read
            raise TableError(*error.messages, *self.grid.warnings) from None
        self.above, self.header, body = rows[:place], rows[place], rows[place + 1 :]
        self.faults: list[Message] = []
        self._passed_over: list[str] = []
        self._repeats = {tuple(row.cells) for row in rows[: place + 1]}
        if body and self._take_units(body[0]):
            self._repeats.add(tuple(body[0].cells))
        self.records = list(self._records(self._without_footer(body), vocabulary))
        self._body = [row for row in body if tuple(row.cells) not in self._repeats]
        self._marks = cache(self._marks_of)

    def has(self, key: str) -> bool:
        return key in self.panels[0]

    def column(self, key: str) -> list[str]:
        return [text for record in self.records if (text := record.text(key))]

    def warnings(self, is_useless: Callable[[str], bool] = lambda title: False) -> list[Message]:
        """`is_useless` tells the titles that are known to hold nothing that could be read."""
        hidden_rows = sorted({record.row.number for record in self.records} & self.grid.hidden_rows)
        hidden_columns = [column.title for column in self._read_columns() if column.index in self.grid.hidden_columns]
        found: dict[str, Sequence[object]] = {
            gettext_noop("Rows that were passed over as totals or notes (%(count)s): %(names)s."): self._passed_over,
            gettext_noop(
                "Rows that are hidden or filtered out, and were read all the same (%(count)s): %(names)s. "
                "Delete them if they should not count."
            ): hidden_rows,
            gettext_noop("Columns that are hidden, and were read all the same (%(count)s): %(names)s."): hidden_columns,
        }
        return findings(found) + self.unread_columns(is_useless) + self.grid.warnings

    def unread_columns(self, is_useless: Callable[[str], bool] = lambda title: False) -> list[Message]:
        read = {column.index for column in self._read_columns()}
        unread: list[str | Message] = []
        for index, title in enumerate(self.header.cells):
            if index in read or is_useless(title):
                continue
            if title:
                unread.append(excerpt(title))
            elif any(index < len(row.cells) and row.cells[index] for row in self._body):
                unread.append(Message(gettext_noop("%(column)s (no title)"), column=column_letters(index)))
        return findings({gettext_noop("Columns that were not read (%(count)s): %(names)s."): unread})

    def _read_columns(self) -> list[Column]:
        return [column for panel in self.panels for column in panel.values()]

    def read(self, record: Record, key: str, parse: Callable[[str], Value]) -> Value | None:
        """The cell's value; None if it is blank, or at fault, which is noted."""
        text = record.text(key)
        try:
            _refuse_if_it_has_no_value(record, key, text)
            return parse(text) if text else None
        except CellError as error:
            self.blame(record, key, error.message)
            return None

    def quantity(self, text: str, column: Column, unit: str = "", signed: bool = False) -> Decimal:
        """A number in the field's base unit. The cell's unit comes first, then the one given, then the header's."""
        units = column.field.units
        assert units
        number, written = _split_unit(text)
        unit = unit_key(written) or unit or column.unit or next(iter(units))
        if unit not in units or (written == "%" and "" not in units):
            raise CellError(gettext_noop("is not a number in a unit of this column."))
        value = parse_number(number, lambda: self._marks(column.field.key) or self._marks(""))
        if value < 0 and not signed:
            raise CellError(gettext_noop("is negative. Give a number from 0 up."))
        return value * units[unit]

    def blame(self, record: Record, key: str, fault: Message) -> None:
        template = gettext_noop("Row %(row)s, column “%(column)s”: “%(value)s” %(fault)s")
        column, value = record.panel[key].title, quoted(record.text(key))
        self.add_fault(Message(template, row=record.row.number, column=column, value=value, fault=fault))

    def blame_blank(self, record: Record, key: str) -> None:
        template = gettext_noop("Row %(row)s, column “%(column)s” is blank. Fill it in, or remove the row.")
        self.add_fault(Message(template, row=record.row.number, column=record.panel[key].title))

    def add_fault(self, fault: Message) -> None:
        self.faults.append(fault)
        if len(self.faults) == MAX_FAULTS:
            raise TableError(*self.faults, Message(gettext_noop("The rows after these were not checked.")))

    def _marks_of(self, key: str) -> set[str]:
        """The decimal marks that a column shows; with no key, that any column of numbers does."""
        if not key:
            return set().union(*(self._marks(key) for key, each in self.panels[0].items() if each.field.units))
        return decimal_marks(_split_unit(text)[0] for text in self.column(key) if not isinstance(text, Exact))

    def _take_units(self, row: Row) -> bool:
        """If the row under the header holds its units."""
        written = [(panel, key, Record(row, panel).text(key)) for panel in self.panels for key in panel]
        units = [(panel, key, unit_key(text)) for panel, key, text in written if unit_key(text)]
        found = [(panel, key, unit) for panel, key, unit in units if unit in (panel[key].field.units or ())]
        if not found or any(panel[key].field.units for panel, key, unit in units if (panel, key, unit) not in found):
            return False
        for panel, key, unit in found:
            panel[key] = replace(panel[key], unit=unit)
        return True

    def _without_footer(self, rows: list[Row]) -> list[Row]:
        """Lone cells at the end, below a blank line, say who printed the sheet and when."""
        first = len(rows)
        while first > 1 and len(self.header.cells) > 1 and sum(map(bool, rows[first - 1].cells)) == 1:
            first -= 1
        for place in range(first, len(rows)):
            if rows[place].number > rows[place - 1].number + 1:
                self._passed_over += [str(row.number) for row in rows[place:]]
                return rows[:place]
        return rows

    def _records(self, rows: list[Row], vocabulary: Vocabulary) -> Iterator[Record]:
        lot_above = ""
        for row in rows:
            if tuple(row.cells) in self._repeats:
                continue
            if vocabulary.is_header(row.cells):
                if not vocabulary.agrees(row.cells, self.panels):
                    template = gettext_noop(
                        "Row %(row)s is a header with other columns or units. Make it like the first."
                    )
                    self.add_fault(Message(template, row=row.number))
                continue
            if len(row.cells) > len(self.header.cells):
                template = gettext_noop(
                    "Row %(row)s has more cells than the header. Give each column a title, "
                    "and put quotation marks around a value that holds the separator."
                )
                self.add_fault(Message(template, row=row.number))
                continue
            for panel in self.panels:
                record = Record(row, panel)
                if _is_a_total(record, lot_above):
                    self._passed_over.append(str(row.number))
                elif any(map(record.text, panel)):
                    lot_above = record.text("property")
                    yield record


def _refuse_if_it_has_no_value(record: Record, key: str, text: str) -> None:
    if isinstance(text, Uncomputed):
        template = gettext_noop("is a formula with no stored result, in cell %(cell)s. Open the workbook and save it.")
    elif ERROR_VALUE.fullmatch(text):
        template = gettext_noop("is a spreadsheet's error, in cell %(cell)s. Correct it or clear it.")
    else:
        return
    raise CellError(template, cell=f"{column_letters(record.panel[key].index)}{record.row.number}")


def quoted(text: str) -> str | Decimal | dt.date:
    """A cell for a message. What the file held as a number or a date is shown in the reader's language."""
    if isinstance(text, Dated):
        return dt.date.fromisoformat(text[:10])
    is_number = isinstance(text, Exact) and re.fullmatch(r"-?[0-9]{1,18}\.[0-9]+", text)
    return Decimal(text) if is_number else excerpt(text)


def _is_a_rule(row: Row) -> bool:
    """A line of dashes or the like."""
    return not any(character.isalnum() for cell in row.cells for character in cell)


def _is_a_total(record: Record, lot_above: str) -> bool:
    """A lot may be called Total, and so may its first sector."""
    lot, sector = record.text("property"), record.text("sector")
    if sector:
        return _says_total(sector) and (lot in ("", lot_above) or _says_total(lot))
    names = [text for key, column in record.panel.items() if not column.field.units and (text := record.text(key))]
    if len(names) == 1 and _says_total(names[0]):
        return True
    has_sums = "sector" in record.panel and any(map(record.text, ("flow", "power", "hours")))
    return has_sums and any(_says_total(cell) or _SUBTOTAL.fullmatch(fold(cell)) for cell in record.row.cells)


def _says_total(text: str) -> bool:
    return bool(_MAY_BE_TOTAL.search(text) and _TOTAL.fullmatch(fold(text)))


def parse_name(text: str) -> str:
    if isinstance(text, Dated):
        raise CellError(gettext_noop("is a date, not a name. Format the cell as text, and type the name again."))
    if len(text) > MAX_NAME:
        raise CellError(gettext_noop("is longer than %(most)s characters. Shorten it."), most=MAX_NAME)
    return str(text)


def _split_unit(text: str) -> tuple[str, str]:
    found = None if text[-1:].isdigit() and text[-1] not in "23²³" else _NUMBER_THEN_UNIT.fullmatch(text[:80])
    if found and not re.fullmatch("[eE][+-]?[23]", found[2]):
        return Exact(found[1]) if isinstance(text, Exact) else found[1], found[2]
    return text, ""
