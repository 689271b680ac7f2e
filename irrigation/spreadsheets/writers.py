"""Tables out, in forms that a Brazilian Excel opens properly and that the readers here take back unchanged."""

import csv
import datetime as dt
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from io import BytesIO, StringIO
from typing import Any, NamedTuple

Value = str | int | float | Decimal | dt.date | None
# In CSV, a text that starts like a formula or like a guarded code gets an apostrophe, which the reader takes off.
NEEDS_APOSTROPHE = re.compile(r"'*[=+\-@]|'+\(?[0-9]")
NARROWEST_COLUMN = 16  # in characters


class Table(NamedTuple):
    titles: Sequence[str]
    rows: Iterable[Sequence[Value]]


def as_csv(table: Table) -> bytes:
    file = StringIO()
    writer = csv.writer(file, delimiter=";")
    writer.writerow(map(_csv_cell, table.titles))
    writer.writerows(map(_csv_cell, row) for row in table.rows)
    return file.getvalue().encode("utf-8-sig")


def _csv_cell(value: Value) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return "'" + value if NEEDS_APOSTROPHE.match(value) else value
    if isinstance(value, dt.datetime):
        return f"{value:%Y-%m-%d %H:%M}"
    if isinstance(value, dt.date):
        return value.isoformat()
    return _csv_number(Decimal(str(value)))


def _csv_number(number: Decimal) -> str:
    whole, _point, decimals = f"{number.normalize():f}".partition(".")
    if len(decimals) == 3:
        decimals += "0"  # 1,234 could be read as a thousand
    return f"{whole},{decimals}" if decimals else whole


def as_xlsx(table: Table) -> bytes:
    import xlsxwriter  # slow to load, and seldom needed

    file = BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "remove_timezone": True}) as book:
        sheet = _XlsxSheet(book)
        sheet.write_header(table.titles)
        for row, values in enumerate(table.rows, 1):
            for column, value in enumerate(values):
                sheet.write_cell(row, column, value)
    return file.getvalue()


class _XlsxSheet:
    """A new sheet of an XlsxWriter workbook, with a format for each type of value."""

    def __init__(self, book: Any) -> None:
        self.sheet = book.add_worksheet()
        self.title_format = book.add_format({"bold": True})
        self.text_format = book.add_format({"num_format": "@"})
        self.date_format = book.add_format({"num_format": "dd/mm/yyyy"})
        self.datetime_format = book.add_format({"num_format": "dd/mm/yyyy hh:mm"})

    def write_header(self, titles: Sequence[str]) -> None:
        self.sheet.freeze_panes(1, 0)
        for column, title in enumerate(titles):
            self.sheet.set_column(column, column, max(len(title) + 2, NARROWEST_COLUMN))
            self.sheet.write_string(0, column, title, self.title_format)

    def write_cell(self, row: int, column: int, value: Value) -> None:
        if isinstance(value, str) and value.startswith("<r>") and value.endswith("</r>"):
            self.sheet.write_rich_string(row, column, value[0], value[1], value[2:])  # whole, it is taken for XML
        elif isinstance(value, str):
            self.sheet.write_string(row, column, value, self.text_format)
        elif isinstance(value, dt.datetime):
            self.sheet.write_datetime(row, column, value, self.datetime_format)
        elif isinstance(value, dt.date):
            self.sheet.write_datetime(row, column, value, self.date_format)
        elif value is not None:
            self.sheet.write_number(row, column, float(value))


WRITERS = {"csv": as_csv, "xlsx": as_xlsx}
