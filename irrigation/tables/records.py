"""A sheet as records, whose cells are read one by one while every fault is collected."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeVar

from irrigation.tables.delimited import Row, read_rows
from irrigation.tables.headers import Column, Panel, Vocabulary, fold, unit_key
from irrigation.tables.messages import CellError, Message, TableError, excerpt, gettext_noop
from irrigation.tables.numbers import decimal_marks, parse_number

MAX_FAULTS = 200
MAX_NAME = 120
_TOTALS = {"total", "totais", "totals", "total geral", "grand total", "subtotal", "soma", "sum"}
_NUMBER_THEN_UNIT = re.compile(r"(.*?[0-9]) ?([^\W\d_][^0-9]*(?:3[^0-9]*)?)")

Value = TypeVar("Value")


@dataclass(frozen=True)
class Record:
    row: Row
    panel: Panel

    def text(self, key: str) -> str:
        column = self.panel.get(key)
        return self.row.cells[column.index] if column and column.index < len(self.row.cells) else ""


class Sheet:
    def __init__(self, content: bytes, vocabulary: Vocabulary) -> None:
        rows = read_rows(content, vocabulary.header_score)
        place, self.panels = vocabulary.find_header(rows)
        self.header = rows[place]
        self.faults: list[Message] = []
        self.total_rows: list[str] = []
        self.records = list(self._records(rows[place + 1 :], {tuple(row.cells) for row in rows[:place]}, vocabulary))
        marks = {
            field.key: decimal_marks(_split_unit(record.text(field.key))[0] for record in self.records)
            for field in vocabulary.fields
            if field.units
        }
        self._marks = {key: own or set().union(*marks.values()) for key, own in marks.items()}

    def unread_titles(self) -> list[str]:
        read = {column.index for panel in self.panels for column in panel.values()}
        return [excerpt(title) for index, title in enumerate(self.header.cells) if title and index not in read]

    def read(self, record: Record, key: str, parse: Callable[[str], Value]) -> Value | None:
        """The cell's value; None if it is blank, or at fault, which is noted."""
        text = record.text(key)
        try:
            return parse(text) if text else None
        except CellError as error:
            self.blame(record, key, error.message)
            return None

    def quantity(self, text: str, column: Column, unit: str) -> Decimal:
        """A number in the field's base unit. A unit in the cell comes before the one given."""
        assert column.field.units
        number, written = _split_unit(text)
        unit = unit_key(written) or unit
        if unit not in column.field.units:
            raise CellError(gettext_noop("is not a number in a unit of this column."))
        value = parse_number(number, self._marks[column.field.key])
        if value < 0:
            raise CellError(gettext_noop("is negative."))
        return value * column.field.units[unit]

    def blame(self, record: Record, key: str, fault: Message) -> None:
        template = gettext_noop("Row %(row)s, column “%(column)s”: “%(value)s” %(fault)s")
        column, value = record.panel[key].title, excerpt(record.text(key))
        self.add_fault(Message(template, row=record.row.number, column=column, value=value, fault=fault))

    def add_fault(self, fault: Message) -> None:
        self.faults.append(fault)
        if len(self.faults) == MAX_FAULTS:
            raise TableError(*self.faults, Message(gettext_noop("The rows after these were not checked.")))

    def _records(self, rows: list[Row], titles: set[tuple[str, ...]], vocabulary: Vocabulary) -> Iterator[Record]:
        for row in rows:
            if tuple(row.cells) in titles or vocabulary.is_header(row.cells):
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
                names = [text for key, column in panel.items() if not column.field.units and (text := record.text(key))]
                if len(names) == 1 and fold(names[0]) in _TOTALS:
                    self.total_rows.append(str(row.number))
                elif any(map(record.text, panel)):
                    yield record


def parse_name(text: str) -> str:
    if len(text) > MAX_NAME:
        raise CellError(gettext_noop("is longer than %(most)s characters."), most=MAX_NAME)
    return text


def _split_unit(text: str) -> tuple[str, str]:
    found = _NUMBER_THEN_UNIT.fullmatch(text[:80])
    return (found[1], found[2]) if found and found[2].lower() != "e3" else (text, "")
