"""The appearance of an XLS workbook's sheets."""

from collections.abc import Collection
from io import StringIO
from typing import Any

import xlrd

from irrigation.spreadsheets.workbook.appearance import Appearance, Position, Shown
from irrigation.spreadsheets.workbook.number_formats import parse_format, parse_name_format, show_number

_NUMERIC_TYPES = (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE)


def appearances(content: bytes, names: Collection[str]) -> dict[str, Appearance]:
    book = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,  # a fault of some exporters that spreadsheet programs overlook
        logfile=StringIO(),
    )
    return {name: _appearance(book, book.sheet_by_name(name)) for name in names}


def _appearance(book: Any, sheet: Any) -> Appearance:
    appearance = Appearance(
        hidden_rows=[range(row, row + 1) for row, info in sheet.rowinfo_map.items() if info.hidden],
        hidden_columns=[
            range(column, column + 1) for column, info in sheet.colinfo_map.items() if info.hidden or not info.width
        ],
        counts_from_1904=bool(book.datemode),
    )
    codes = {key: entry.format_str or "" for key, entry in book.format_map.items()}
    codes_by_style = {style.xf_index: codes.get(style.format_key, "") for style in book.xf_list}
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            position = Position(row, column)
            code = codes_by_style.get(cell.xf_index, "")
            if parse_name_format(code):
                appearance.add_name_format(column, row, row, code)
            if cell.ctype == xlrd.XL_CELL_ERROR:
                appearance.cells[position] = Shown("text", xlrd.error_text_from_code.get(cell.value, "#N/A"))
            elif cell.ctype == xlrd.XL_CELL_TEXT and not cell.value:
                appearance.empty_formulas.append(position)
            elif cell.ctype in _NUMERIC_TYPES and (number_format := parse_format(code)):
                appearance.cells[position] = show_number(cell.value, number_format)
    return appearance
