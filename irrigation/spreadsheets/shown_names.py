"""Names and codes as a workbook's formats show them: 1.1 as `1.10`, and Sul as `Gleba Sul`."""

import re
from bisect import bisect_right
from collections import defaultdict
from operator import attrgetter

from irrigation.spreadsheets.cells import ERROR_VALUE, Dated, Exact, Grid, Row, Uncomputed, as_cell
from irrigation.spreadsheets.records import Record
from irrigation.spreadsheets.workbook.appearance import Merge
from irrigation.spreadsheets.workbook.number_formats import NameFormat, parse_name_format

_FIGURE = re.compile(r"(?P<whole>[0-9]+)(?:\.(?P<fraction>[0-9]+))?")


class ShownNames:
    def __init__(self, grid: Grid) -> None:
        self._runs = grid.name_formats
        self._merges: dict[int, list[Merge]] = defaultdict(list)  # by column, from the top down
        for merge in sorted(grid.merges):
            self._merges[merge.first.column].append(merge)
        self._other_forms: dict[tuple[str, str], list[str]] = {}  # by field key and name

    def apply(self, record: Record) -> Record:
        """Return the record with its names as they are shown."""
        if not self._runs:
            return record
        cells = list(record.row.cells)
        for key, column in record.panel.items():
            text = record.text(key)
            if not (text and column.field.is_name):
                continue
            if name_format := self._format_at(record.row.number - 1, column.index):
                name, *other_forms = _forms(text, name_format)
                cells[column.index] = name
                self._other_forms[key, name] = other_forms
        return Record(Row(record.row.number, cells), record.panel)

    def other_forms(self, key: str, name: str) -> list[str]:
        """Return what else the register may call a name that came from a formatted cell."""
        return self._other_forms.get((key, name), [])

    def _format_at(self, row: int, column: int) -> NameFormat | None:
        merges = self._merges[column]
        place = bisect_right(merges, row, key=attrgetter("first.row")) - 1
        if place >= 0 and row <= merges[place].last.row:
            row = merges[place].first.row
        runs = self._runs.get(column, [])
        place = bisect_right(runs, row, key=attrgetter("first_row")) - 1
        return parse_name_format(runs[place].code) if place >= 0 and row <= runs[place].last_row else None


def _forms(text: str, name_format: NameFormat) -> list[str]:
    """Return the name that a cell gives, and then its other forms."""
    if isinstance(text, (Dated, Uncomputed)) or ERROR_VALUE.fullmatch(text):
        return [text]
    if isinstance(text, Exact) and not name_format.shows_numbers_as_text:
        return _forms_of_number(text, name_format)
    if name_format.around_text:
        return [as_cell(text.join(name_format.around_text)), text]
    return [text]


def _forms_of_number(text: str, name_format: NameFormat) -> list[str]:
    figure = _FIGURE.search(text, len(name_format.before_number.strip()))
    if not figure or not name_format.least_decimals:
        return [text]
    start = text[: figure.start()] + figure["whole"].zfill(name_format.least_digits)
    end = (figure["fraction"] or "").ljust(name_format.least_decimals, "0") + text[figure.end() :]
    with_point = f"{start}.{end}"
    with_comma = f"{start},{end}"
    if figure["fraction"]:
        return [with_point, with_comma, text]
    return [text, with_point, with_comma]  # a whole sheet is often given decimal places, its names too
