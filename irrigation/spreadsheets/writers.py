"""Tables out, in forms that a Brazilian Excel opens properly and that the readers here take back unchanged."""

import csv
import datetime as dt
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from io import BytesIO, StringIO
from typing import NamedTuple

Value = str | int | float | Decimal | dt.date | None
# In CSV, a text that starts like a formula or like a guarded code gets an apostrophe, which the reader takes off.
NEEDS_APOSTROPHE = re.compile(r"'*[=+\-@]|'+\(?[0-9]")


class Table(NamedTuple):
    titles: Sequence[str]
    rows: Iterable[Sequence[Value]]


def as_csv(table: Table) -> bytes:
    text = StringIO()
    writer = csv.writer(text, delimiter=";")
    writer.writerow(map(_csv_cell, table.titles))
    writer.writerows(map(_csv_cell, row) for row in table.rows)
    return text.getvalue().encode("utf-8-sig")


def _csv_cell(value: Value) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return "'" + value if NEEDS_APOSTROPHE.match(value) else value
    if isinstance(value, dt.date):
        return f"{value:%Y-%m-%d %H:%M}" if isinstance(value, dt.datetime) else value.isoformat()
    whole, _, part = f"{Decimal(str(value)).normalize():f}".partition(".")
    return f"{whole},{part}{'0' * (len(part) == 3)}" if part else whole  # 1,234 could be read as a thousand


def as_xlsx(table: Table) -> bytes:
    import xlsxwriter  # slow to load, and seldom needed

    file = BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "remove_timezone": True}) as book:
        sheet = book.add_worksheet()
        bold, text, date, moment = map(
            book.add_format,
            [{"bold": True}, {"num_format": "@"}, {"num_format": "dd/mm/yyyy"}, {"num_format": "dd/mm/yyyy hh:mm"}],
        )
        sheet.freeze_panes(1, 0)
        for column, title in enumerate(table.titles):
            sheet.set_column(column, column, max(len(title) + 2, 16))
            sheet.write_string(0, column, title, bold)
        for place, row in enumerate(table.rows, 1):
            for column, value in enumerate(row):
                if isinstance(value, str) and value.startswith("<r>") and value.endswith("</r>"):
                    sheet.write_rich_string(place, column, value[0], value[1], value[2:])  # else it is taken for XML
                elif isinstance(value, str):
                    sheet.write_string(place, column, value, text)
                elif isinstance(value, dt.date):
                    sheet.write_datetime(place, column, value, moment if isinstance(value, dt.datetime) else date)
                elif value is not None:
                    sheet.write_number(place, column, float(value))
    return file.getvalue()


WRITERS = {"csv": as_csv, "xlsx": as_xlsx}
