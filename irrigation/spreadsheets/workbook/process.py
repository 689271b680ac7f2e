"""The child process that reads a workbook from standard input, and writes its visible sheets as JSON.

Its arguments are its limits: MEGABYTES ROWS COLUMNS CELLS.
"""

import datetime as dt
import json
import sys
from collections.abc import Collection
from contextlib import suppress
from io import BytesIO
from typing import Any, NamedTuple
from zipfile import ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from irrigation.spreadsheets.workbook import ods, xlsx
from irrigation.spreadsheets.workbook.appearance import Appearance, Merge, Position, Shown
from irrigation.spreadsheets.workbook.number_formats import show_duration

Rows = list[list[Any]]


class Size(NamedTuple):
    rows: int  # of the longest sheet
    columns: int  # of the widest sheet
    cells: int  # of all the sheets

    def exceeds(self, limit: "Size") -> bool:
        return self.rows > limit.rows or self.columns > limit.columns or self.cells > limit.cells


def as_json(value: dt.date | dt.time | dt.timedelta) -> Shown:
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.combine(dt.date.min, dt.time())
    if isinstance(value, dt.timedelta):
        return show_duration(value.total_seconds())
    return Shown("date", str(value))


def appearances(content: bytes, names: Collection[str]) -> dict[str, Appearance]:
    if not content.startswith(b"PK"):
        from irrigation.spreadsheets.workbook import xls  # slow to load, and seldom needed

        return xls.appearances(content, names)
    archive = ZipFile(BytesIO(content))
    if ods.CONTENT in archive.namelist():
        return ods.appearances(archive, names)
    return xlsx.appearances(archive, names)


def put(rows: Rows, position: Position, value: object) -> None:
    """Set a cell, adding the rows and columns that it takes to reach it."""
    rows.extend([] for _ in range(position.row + 1 - len(rows)))
    row = rows[position.row]
    row.extend([""] * (position.column + 1 - len(row)))
    row[position.column] = value


def spread_down(rows: Rows, merge: Merge) -> None:
    """Repeat a merged cell, as a property's name often is, in each of its rows, and blank what it covers."""
    top, left = merge.first
    bottom, right = merge.last
    value = rows[top][left] if top < len(rows) and left < len(rows[top]) else ""
    for number, row in enumerate(rows[top : bottom + 1], top):
        row[left : right + 1] = [""] * len(row[left : right + 1])
        if number == top or any(cell != "" for cell in row):
            put(rows, Position(number, left), value)


def indexes_below(ranges: list[range], end: int) -> list[int]:
    indexes: set[int] = set()
    for span in ranges:
        indexes.update(range(span.start, min(span.stop, end)))
    return sorted(indexes)


def as_shown(sheet: CalamineSheet, appearance: Appearance) -> dict[str, object]:
    rows: Rows = sheet.to_python(skip_empty_area=False)
    for position, shown in appearance.cells.items():
        put(rows, position, shown)
    merges = [Merge(Position(*first), Position(*last)) for first, last in sheet.merged_cell_ranges or ()]
    merges = merges or appearance.merges
    for merge in merges:
        spread_down(rows, merge)
    return {
        "name": sheet.name,
        "rows": rows,
        "merges": merges,
        "name_formats": {column: list(map(vars, runs)) for column, runs in appearance.name_formats.items()},
        "hidden_rows": indexes_below(appearance.hidden_rows, len(rows)),
        "hidden_columns": indexes_below(appearance.hidden_columns, max(map(len, rows), default=0)),
        "empty_formulas": appearance.empty_formulas,
        "counts_from_1904": appearance.counts_from_1904,
    }


def size_of(sheets: list[CalamineSheet], appearance_by_name: dict[str, Appearance]) -> Size:
    """Measure the sheets. A formula with no value may lie beyond the last cell that calamine gives."""
    size = Size(rows=0, columns=0, cells=0)
    for sheet in sheets:
        positions = list(appearance_by_name.get(sheet.name, Appearance()).cells)
        if sheet.end:
            positions.append(Position(*sheet.end))
        rows = max((position.row + 1 for position in positions), default=0)
        columns = max((position.column + 1 for position in positions), default=0)
        size = Size(max(size.rows, rows), max(size.columns, columns), size.cells + rows * columns)
    return size


def read_workbook(content: bytes, limit: Size) -> dict[str, object]:
    """Return the workbook's size and, unless that is over the limit, its sheets."""
    book = CalamineWorkbook.from_filelike(BytesIO(content))
    worksheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    visible_names = [sheet.name for sheet in worksheets if sheet.visible == SheetVisibleEnum.Visible]
    sheets: list[CalamineSheet] = []
    for name in visible_names:
        sheets.append(book.get_sheet_by_name(name))
        size = size_of(sheets, {})
        if size.exceeds(limit):
            return {"size": size._asdict()}

    appearance_by_name = appearances(content, visible_names)
    size = size_of(sheets, appearance_by_name)
    if size.exceeds(limit):
        return {"size": size._asdict()}
    return {
        "size": size._asdict(),
        "sheets": [as_shown(sheet, appearance_by_name.get(sheet.name, Appearance())) for sheet in sheets],
        "hidden_sheets": [sheet.name for sheet in worksheets if sheet.name not in visible_names],
    }


def limit_memory(megabytes: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # Windows has no such limit, and macOS refuses it
        import resource

        most_bytes = megabytes * 2**20
        resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def main() -> None:
    megabytes, rows, columns, cells = map(int, sys.argv[1:])
    limit_memory(megabytes)
    workbook = read_workbook(sys.stdin.buffer.read(), Size(rows, columns, cells))
    sys.stdout.write(json.dumps(workbook, default=as_json))


if __name__ == "__main__":
    main()
