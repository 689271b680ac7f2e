"""A sheet as records, whose cells are read one by one while every fault is collected."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from typing import TypeVar

from irrigation.tables.cells import Exact, Row
from irrigation.tables.files import read_rows
from irrigation.tables.headers import Column, Panel, Vocabulary, fold, unit_key
from irrigation.tables.messages import CellError, Message, TableError, excerpt, findings, gettext_noop
from irrigation.tables.numbers import decimal_marks, parse_number

MAX_FAULTS = 200
MAX_NAME = 120
_TOTAL = re.compile(r"(sub ?|grand )?tota(l|is|ls)\b.*|soma|sum")
_MAY_BE_TOTAL = re.compile("tota|soma|sum", re.IGNORECASE)  # far quicker than folding every name
_SUBTOTAL = re.compile(r".* (sub ?)?total")  # as Excel words it
_NUMBER_THEN_UNIT = re.compile(r"(.*?[0-9]) ?(%|[^\W\d_][^0-9]*(?:[23][^0-9]*)?)")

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
        rows = [row for row in read_rows(content, vocabulary.header_score) if not _is_a_rule(row)]
        place, self.panels = vocabulary.find_header(rows)
        self.above, self.header, body = rows[:place], rows[place], rows[place + 1 :]
        self.faults: list[Message] = []
        self._passed_over: list[str] = []
        self._repeats = {tuple(row.cells) for row in rows[: place + 1]}
        if body and self._take_units(body[0]):
            self._repeats.add(tuple(body[0].cells))
        self.records = list(self._records(self._without_footer(body), vocabulary))
        self._marks = cache(self._marks_of)

    def has(self, key: str) -> bool:
        return key in self.panels[0]

    def column(self, key: str) -> list[str]:
        return [text for record in self.records if (text := record.text(key))]

    def warnings(self) -> list[Message]:
        template = gettext_noop("Rows that were passed over as totals or notes (%(count)s): %(names)s.")
        return findings({template: self._passed_over}) + self.unread_columns()

    def unread_columns(self) -> list[Message]:
        read = {column.index for panel in self.panels for column in panel.values()}
        unread = [excerpt(title) for index, title in enumerate(self.header.cells) if title and index not in read]
        return findings({gettext_noop("Columns that were not read (%(count)s): %(names)s."): unread})

    def read(self, record: Record, key: str, parse: Callable[[str], Value]) -> Value | None:
        """The cell's value; None if it is blank, or at fault, which is noted."""
        text = record.text(key)
        try:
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
        if unit not in units:
            raise CellError(gettext_noop("is not a number in a unit of this column."))
        value = parse_number(number, lambda: self._marks(column.field.key) or self._marks(""))
        if value < 0 and not signed:
            raise CellError(gettext_noop("is negative. Give a number from 0 up."))
        return value * units[unit]

    def blame(self, record: Record, key: str, fault: Message) -> None:
        template = gettext_noop("Row %(row)s, column “%(column)s”: “%(value)s” %(fault)s")
        column, value = record.panel[key].title, excerpt(record.text(key))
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
    if len(text) > MAX_NAME:
        raise CellError(gettext_noop("is longer than %(most)s characters. Shorten it."), most=MAX_NAME)
    return str(text)


def _split_unit(text: str) -> tuple[str, str]:
    found = None if text[-1:].isdigit() and text[-1] not in "23²³" else _NUMBER_THEN_UNIT.fullmatch(text[:80])
    if found and not re.fullmatch("[eE][+-]?[23]", found[2]):
        return found[1], found[2]
    return text, ""
