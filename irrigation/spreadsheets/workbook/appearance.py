"""What a spreadsheet program shows of a sheet, beyond its stored values. Rows and columns count from 0."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple


class Position(NamedTuple):
    row: int
    column: int


class Merge(NamedTuple):
    first: Position
    last: Position


class Shown(NamedTuple):
    """An `exact` text holds a number with a decimal point. An `uncomputed` one is a formula with no stored value."""

    kind: Literal["text", "exact", "date", "uncomputed"]
    text: str


@dataclass
class FormatRun:
    """Neighbouring cells of one column that have the same format code."""

    first_row: int
    last_row: int
    code: str


@dataclass
class Appearance:
    cells: dict[Position, Shown] = field(default_factory=dict)  # only those whose stored value would mislead
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)  # by hand or by a filter
    hidden_columns: list[range] = field(default_factory=list)
    empty_formulas: list[Position] = field(default_factory=list)  # which may or may not have been computed
    counts_from_1904: bool = False
    name_formats: dict[int, list[FormatRun]] = field(default_factory=dict)  # by column: those that would change a name

    def add_name_format(self, column: int, first_row: int, last_row: int, code: str) -> None:
        runs = self.name_formats.setdefault(column, [])
        if runs and runs[-1].code == code and runs[-1].last_row == first_row - 1:
            runs[-1].last_row = last_row
        else:
            runs.append(FormatRun(first_row, last_row, code))
