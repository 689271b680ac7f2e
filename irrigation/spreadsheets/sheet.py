"""A sheet as records, whose cells are read one by one while every fault is collected."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cache
from typing import TypeVar

from irrigation.spreadsheets.cells import ERROR_VALUE, Exact, Row, Uncomputed, column_letters
from irrigation.spreadsheets.file_reader import read_grid
from irrigation.spreadsheets.headers import Column, Vocabulary, all_columns, unit_key
from irrigation.spreadsheets.merged_numbers import merged_numbers
from irrigation.spreadsheets.messages import CellError, Message, TableError, excerpt, findings, gettext_noop
from irrigation.spreadsheets.numbers import decimal_marks, parse_number, split_unit
from irrigation.spreadsheets.records import Record, quoted
from irrigation.spreadsheets.shown_names import ShownNames
from irrigation.spreadsheets.totals_and_notes import footer_place, is_ruled_line, is_total

MAX_FAULTS = 200

Value = TypeVar("Value")


class Sheet:
    """A file's table, with its header found and its totals, notes and repeated headers left out of `records`."""

    def __init__(self, content: bytes, vocabulary: Vocabulary) -> None:
        self.grid = read_grid(content, vocabulary.header_score)
        rows = [row for row in self.grid.rows if not is_ruled_line(row)]
        try:
            header_place, self.panels = vocabulary.find_header(rows, self.grid.hidden_columns)
        except TableError as error:  # the table may be on a sheet that was not read
            raise TableError(*error.messages, *self.grid.warnings) from None
        self.columns = self.panels[0]  # every panel has the same fields
        self.above_header = rows[:header_place]
        self.header = rows[header_place]
        self.faults: list[Message] = []
        self._column_marks = cache(self._decimal_marks_of)

        body = rows[header_place + 1 :]
        # What stands at the top of a printed sheet comes again on every page.
        self._page_heading = {tuple(row.cells) for row in rows[: header_place + 1]}
        if body and self._is_row_of_units(body[0]):
            self._take_units(body[0])
            self._page_heading.add(tuple(body[0].cells))
        self._unknown_units: list[str] = []
        if self.above_header:
            self._take_units_above(self.above_header[-1])
        self._body = self._without_page_headings(body)

        footer = footer_place(body, self.header)
        self._passed_over = [row.number for row in body[footer:]]
        self.shown_names = ShownNames(self.grid)
        records = self._records(self._data_rows(body[:footer], vocabulary))
        self.records = list(map(self.shown_names.apply, records))
        self._repeated_numbers: list[str] = []
        self._covered_numbers: list[str] = []
        self._check_merges()

    def has(self, key: str) -> bool:
        return key in self.columns

    def texts(self, key: str) -> list[str]:
        """Return the cells of a column that are not blank."""
        if not self.has(key):
            return []
        return [text for record in self.records if (text := record.text(key))]

    def read(self, record: Record, key: str, parse: Callable[[str], Value]) -> Value | None:
        """Return the cell's value, or None if it is blank or at fault. A fault is noted."""
        text = record.text(key)
        if not text:
            return None
        try:
            _refuse_if_it_has_no_value(record, key, text)
            return parse(text)
        except CellError as error:
            self.blame(record, key, error.message)
            return None

    def quantity(self, text: str, column: Column, stated_unit: str = "", signed: bool = False) -> Decimal:
        """Return a number in the field's base unit. The cell's unit comes first, then the stated, then the header's."""
        units = column.field.units
        assert units
        number, cell_unit = split_unit(text)
        unit = unit_key(cell_unit) or stated_unit or column.unit or next(iter(units))
        if unit not in units or (cell_unit == "%" and "" not in units):
            raise CellError(gettext_noop("is not a number in a unit of this column."))
        value = parse_number(number, lambda: self._column_marks(column.field.key) or self._sheet_marks())
        if value < 0 and not signed:
            raise CellError(gettext_noop("is negative. Give a number from 0 up."))
        return value * units[unit]

    def blame(self, record: Record, key: str, fault: Message) -> None:
        """Note a fault of one cell."""
        template = gettext_noop("Row %(row)s, column “%(column)s”: “%(value)s” %(fault)s")
        title = record.panel[key].title
        value = quoted(record.text(key))
        self.add_fault(Message(template, row=record.row.number, column=title, value=value, fault=fault))

    def blame_blank(self, record: Record, key: str) -> None:
        template = gettext_noop("Row %(row)s, column “%(column)s” is blank. Fill it in, or remove the row.")
        self.add_fault(Message(template, row=record.row.number, column=record.panel[key].title))

    def add_fault(self, fault: Message) -> None:
        self.faults.append(fault)
        if len(self.faults) == MAX_FAULTS:
            raise TableError(*self.faults, Message(gettext_noop("The rows after these were not checked.")))

    def warnings(self, is_useless: Callable[[str], bool] = lambda title: False) -> list[Message]:
        """Return what was left out or hidden. `is_useless` tells the titles of columns that nobody would miss."""
        hidden_rows = sorted({record.row.number for record in self.records} & self.grid.hidden_rows)
        columns = all_columns(self.panels)
        hidden_columns = [column.title for column in columns if column.index in self.grid.hidden_columns]
        names_by_template: dict[str, Sequence[object]] = {
            gettext_noop("Rows that were passed over as totals or notes (%(count)s): %(names)s."): self._passed_over,
            gettext_noop(
                "Rows that are hidden or filtered out, and were read all the same (%(count)s): %(names)s. "
                "Delete them if they should not count."
            ): hidden_rows,
            gettext_noop("Columns that are hidden, and were read all the same (%(count)s): %(names)s."): hidden_columns,
            gettext_noop(
                "Merged numbers, counted in full in each of their rows (%(count)s): %(names)s."
            ): self._repeated_numbers,
            gettext_noop(
                "Columns taken as blank where a merged cell from another covers them (%(count)s): %(names)s."
            ): self._covered_numbers,
            gettext_noop(
                "Texts above the header that were not read as units (%(count)s): %(names)s."
            ): self._unknown_units,
        }
        return findings(names_by_template) + self.unread_columns(is_useless) + self.grid.warnings

    def unread_columns(self, is_useless: Callable[[str], bool] = lambda title: False) -> list[Message]:
        read_indexes = {column.index for column in all_columns(self.panels)}
        unread: list[str | Message] = []
        width = max(len(row.cells) for row in (self.header, *self._body)) if self.grid.is_workbook else 0
        untitled = [""] * (width - len(self.header.cells))
        for index, title in enumerate(self.header.cells + untitled):
            if index in read_indexes or is_useless(title):
                continue
            if title:
                unread.append(excerpt(title))
            elif any(index < len(row.cells) and row.cells[index] for row in self._body):
                unread.append(Message(gettext_noop("%(column)s (no title)"), column=column_letters(index)))
        return findings({gettext_noop("Columns that were not read (%(count)s): %(names)s."): unread})

    def _decimal_marks_of(self, key: str) -> set[str]:
        numbers = [split_unit(text)[0] for text in self.texts(key) if not isinstance(text, Exact)]
        return decimal_marks(numbers)

    def _sheet_marks(self) -> set[str]:
        """Return the decimal marks that any column of numbers shows."""
        marks: set[str] = set()
        for key, column in self.columns.items():
            if column.field.units:
                marks |= self._column_marks(key)
        return marks

    def _is_row_of_units(self, row: Row) -> bool:
        """Return whether the row names a unit, and has nothing but units in the columns of numbers."""
        has_unit = False
        for panel in self.panels:
            for key, column in panel.items():
                unit = unit_key(Record(row, panel).text(key))
                if unit and column.field.units:
                    if unit not in column.field.units:
                        return False
                    has_unit = True
        return has_unit

    def _take_units(self, row: Row) -> None:
        for panel in self.panels:
            for key, column in panel.items():
                unit = unit_key(Record(row, panel).text(key))
                if unit and column.field.units:
                    panel[key] = replace(column, unit=unit)

    def _take_units_above(self, row: Row) -> None:
        """Take the units that the row over the header names. It may hold headings too, but no figures."""
        texts = [
            (panel, column, Record(row, panel).text(key))
            for panel in self.panels
            for key, column in panel.items()
            if column.field.units
        ]
        if any(text[:1].isdigit() for _panel, _column, text in texts):
            return
        has_unit = False
        unknown = []
        for panel, column, text in texts:
            unit = unit_key(text)
            units = column.field.units or {}
            if not unit or text == column.title:  # a title may be merged over both rows
                continue
            if unit not in units:
                unknown.append(excerpt(text))
            elif column.unit and units[column.unit] != units[unit]:
                template = gettext_noop("is not the unit that the column has below it. Make them agree.")
                self.blame(Record(row, panel), column.field.key, Message(template))
            else:
                panel[column.field.key] = replace(column, unit=unit)
                has_unit = True
        if has_unit:
            self._unknown_units = unknown

    def _check_merges(self) -> None:
        """Note a fault for each merged number that may be a total, and keep the others for the warnings."""
        for panel in self.panels:
            for merged in merged_numbers(self.grid.merges, panel, self.records):
                label = f"{merged.column.title} {merged.cell_range}"
                if not merged.is_repeated:
                    self._covered_numbers.append(label)
                elif not merged.column.field.may_be_total:
                    self._repeated_numbers.append(label)
                else:
                    template = gettext_noop(
                        "Cells %(range)s of column “%(column)s” are merged, so their number may be a total. "
                        "Unmerge them, and give each row its own."
                    )
                    self.add_fault(Message(template, range=merged.cell_range, column=merged.column.title))

    def _without_page_headings(self, rows: list[Row]) -> list[Row]:
        return [row for row in rows if tuple(row.cells) not in self._page_heading]

    def _data_rows(self, rows: list[Row], vocabulary: Vocabulary) -> Iterator[Row]:
        """Yield the rows that are not headers and fit under the first one."""
        for row in self._without_page_headings(rows):
            if vocabulary.is_header(row.cells):
                if not vocabulary.agrees(row.cells, self.panels):
                    template = gettext_noop(
                        "Row %(row)s is a header with other columns or units. Make it like the first."
                    )
                    self.add_fault(Message(template, row=row.number))
            elif len(row.cells) > len(self.header.cells) and not self.grid.is_workbook:
                template = gettext_noop(
                    "Row %(row)s has more cells than the header. Give each column a title, "
                    "and put quotation marks around a value that holds the separator."
                )
                self.add_fault(Message(template, row=row.number))
            else:
                yield row

    def _records(self, rows: Iterator[Row]) -> Iterator[Record]:
        """Yield a record for each panel of each row, unless it is blank or a total."""
        property_above = ""
        for row in rows:
            for panel in self.panels:
                record = Record(row, panel)
                if is_total(record, property_above):
                    self._passed_over.append(row.number)
                elif any(map(record.text, panel)):
                    property_above = record.text("property")
                    yield record


def _refuse_if_it_has_no_value(record: Record, key: str, text: str) -> None:
    if isinstance(text, Uncomputed):
        template = gettext_noop("is a formula with no stored result, in cell %(cell)s. Open the workbook and save it.")
    elif ERROR_VALUE.fullmatch(text):
        template = gettext_noop("is a spreadsheet's error, in cell %(cell)s. Correct it or clear it.")
    else:
        return
    raise CellError(template, cell=f"{column_letters(record.panel[key].index)}{record.row.number}")
