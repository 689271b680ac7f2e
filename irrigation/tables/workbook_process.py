"""A workbook on standard input, its visible sheets as JSON on standard output: MEGABYTES ROWS COLUMNS CELLS."""

import datetime as dt
import json
import sys
from contextlib import suppress
from io import BytesIO
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum


def as_text(value: object) -> str:
    """Dates as ISO, and times of any length as H:MM:SS."""
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.combine(dt.date.min, dt.time())
    if isinstance(value, dt.date) and value.year <= 1900:  # 24 hours or more, in a format for the time of day
        moment = value if isinstance(value, dt.datetime) else dt.datetime.combine(value, dt.time())
        value = moment - dt.datetime.combine(dt.date(1899, 12, 31), dt.time())
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value)


def values_of(sheet: CalamineSheet) -> list[list[Any]]:
    """A cell that is merged down its column, as a lot's name often is, counts in each of those rows."""
    rows = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1] if left == right else ():
            if left < len(row) and any(value != "" for value in row):
                row[left] = rows[top][left]
    return rows


def main(megabytes: int, *most: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # Windows has no such limit, and macOS refuses it
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    book = CalamineWorkbook.from_filelike(BytesIO(sys.stdin.buffer.read()))
    size = [0, 0, 0]
    sheets: list[tuple[str, list[list[Any]]]] = []
    for each in book.sheets_metadata:
        if each.typ == SheetTypeEnum.WorkSheet and each.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(each.name)
            rows, columns = (edge + 1 for edge in sheet.end or (-1, -1))
            size = [max(size[0], rows), max(size[1], columns), size[2] + rows * columns]
            if any(found > limit for found, limit in zip(size, most, strict=True)):
                sheets = []
                break
            sheets.append((each.name, values_of(sheet)))
    sys.stdout.write(json.dumps({"size": size, "sheets": sheets}, default=as_text))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
