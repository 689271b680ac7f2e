"""A workbook on standard input, its visible sheets as JSON on standard output: MEGABYTES ROWS COLUMNS CELLS."""

import datetime as dt
import json
import sys
from collections.abc import Collection
from contextlib import suppress
from io import BytesIO
from typing import Any
from zipfile import ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from irrigation.spreadsheets.workbook import ods, xlsx
from irrigation.spreadsheets.workbook.appearance import Appearance, Merge, Position, Shown
from irrigation.spreadsheets.workbook.number_formats import show_duration

Rows = list[list[Any]]


def as_json(value: dt.date | dt.time | dt.timedelta) -> Shown:
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.combine(dt.date.min, dt.time())
    return show_duration(value.total_seconds()) if isinstance(value, dt.timedelta) else Shown("date", str(value))


def appearances(content: bytes, names: Collection[str]) -> dict[str, Appearance]:
    if not content.startswith(b"PK"):
        from irrigation.spreadsheets.workbook import xls  # slow to load, and seldom needed

        return xls.appearances(content, names)
    archive = ZipFile(BytesIO(content))
    if ods.CONTENT in archive.namelist():
        return ods.appearances(archive, names)
    return xlsx.appearances(archive, names)


def put(rows: Rows, position: Position, value: object) -> None:
    rows.extend([] for _ in range(position.row + 1 - len(rows)))
    row = rows[position.row]
    row.extend([""] * (position.column + 1 - len(row)))
    row[position.column] = value


def spread_down(rows: Rows, merge: Merge) -> None:
    """A merged cell, as a lot's name often is, counts in each of its rows. What it covers does not count."""
    (top, left), (bottom, right) = merge
    value = rows[top][left] if top < len(rows) and left < len(rows[top]) else ""
    for number, row in enumerate(rows[top : bottom + 1], top):
        row[left : right + 1] = [""] * len(row[left : right + 1])
        if number == top or any(cell != "" for cell in row):
            put(rows, Position(number, left), value)


def indexes_below(ranges: list[range], end: int) -> list[int]:
    return sorted({index for found in ranges for index in range(found.start, min(found.stop, end))})


def as_shown(sheet: CalamineSheet, appearance: Appearance) -> dict[str, object]:
    rows: Rows = sheet.to_python(skip_empty_area=False)
    for position, shown in appearance.cells.items():
        put(rows, position, shown)
    merges = [Merge(Position(*first), Position(*last)) for first, last in sheet.merged_cell_ranges or ()]
    for merge in merges or appearance.merges:
        spread_down(rows, merge)
    return {
        "name": sheet.name,
        "rows": rows,
        "hidden_rows": indexes_below(appearance.hidden_rows, len(rows)),
        "hidden_columns": indexes_below(appearance.hidden_columns, max(map(len, rows), default=0)),
        "empty_formulas": appearance.empty_formulas,
        "counts_from_1904": appearance.counts_from_1904,
    }


def size_of(sheets: list[CalamineSheet], shown: dict[str, Appearance]) -> tuple[int, int, int]:
    """The most rows, the most columns, and all the cells. A formula with no value may lie beyond calamine's last."""
    most_rows = most_columns = cells = 0
    for sheet in sheets:
        corners = [sheet.end or (-1, -1), *shown.get(sheet.name, Appearance()).cells]
        rows, columns = (max(indexes) + 1 for indexes in zip(*corners, strict=True))
        most_rows, most_columns, cells = max(most_rows, rows), max(most_columns, columns), cells + rows * columns
    return most_rows, most_columns, cells


def read_workbook(content: bytes, limits: Collection[int]) -> dict[str, object]:
    """With no sheets, if its size is over the limits."""

    def is_too_large(size: tuple[int, int, int]) -> bool:
        return any(found > limit for found, limit in zip(size, limits, strict=True))

    book = CalamineWorkbook.from_filelike(BytesIO(content))
    listed = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    visible = [sheet.name for sheet in listed if sheet.visible == SheetVisibleEnum.Visible]
    sheets: list[CalamineSheet] = []
    for name in visible:
        sheets.append(book.get_sheet_by_name(name))
        if is_too_large(size := size_of(sheets, {})):
            return {"size": size}
    shown = appearances(content, visible)
    if is_too_large(size := size_of(sheets, shown)):
        return {"size": size}
    return {
        "size": size,
        "sheets": [as_shown(sheet, shown.get(sheet.name, Appearance())) for sheet in sheets],
        "hidden_sheets": [sheet.name for sheet in listed if sheet.name not in visible],
    }


def main(megabytes: int, *limits: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # Windows has no such limit, and macOS refuses it
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    sys.stdout.write(json.dumps(read_workbook(sys.stdin.buffer.read(), limits), default=as_json))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
