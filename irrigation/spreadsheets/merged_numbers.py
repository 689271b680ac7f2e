"""Merged cells in columns of numbers, where one figure stands for several."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from irrigation.spreadsheets.cells import column_letters
from irrigation.spreadsheets.headers import Column, Panel
from irrigation.spreadsheets.records import Record
from irrigation.spreadsheets.workbook.appearance import Merge


class MergedNumber(NamedTuple):
    cell_range: str  # such as D3:D5
    column: Column
    is_repeated: bool  # in several rows. Otherwise the merge begins in another column, and leaves this one blank


def merged_numbers(merges: list[Merge], panel: Panel, records: list[Record]) -> Iterator[MergedNumber]:
    """Yield each merged number that counts in several of the panel's records, or that covers a column of numbers."""
    rows = [record.row for record in records if record.panel is panel]
    indexes = [row.number - 1 for row in rows]
    for merge in sorted(merges):
        first, last = merge
        merged_rows = rows[bisect_left(indexes, first.row) : bisect_right(indexes, last.row)]
        texts = [row.cells[first.column] for row in merged_rows if first.column < len(row.cells)]
        if not any(map(str.isdigit, "".join(texts))):
            continue
        cell_range = f"{column_letters(first.column)}{first.row + 1}:{column_letters(last.column)}{last.row + 1}"
        for column in panel.values():
            is_repeated = column.index == first.column and len(merged_rows) > 1
            if column.field.units and (is_repeated or first.column < column.index <= last.column):
                yield MergedNumber(cell_range, column, is_repeated)
