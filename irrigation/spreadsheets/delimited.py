"""Delimited text, whatever its delimiter, to rows of trimmed cells."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from irrigation.spreadsheets.cells import (
    HEADER_WITHIN_ROWS,
    HeaderScore,
    Row,
    refuse_if_too_many,
    unguarded,
)
from irrigation.spreadsheets.headers import HeaderRank, header_rank
from irrigation.spreadsheets.messages import Message, TableError, gettext_noop
from irrigation.spreadsheets.writers import NEEDS_APOSTROPHE

DELIMITERS = ";\t,|"
SAMPLE_CHARACTERS = 100_000  # in which the header is looked for
BLANK_ROWS_AS_ONE = 10  # against the limit on rows: Excel may add a million blank ones
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[ ;,\t]*[\r\n]', re.IGNORECASE)


def delimited_rows(text: str, header_score: HeaderScore) -> list[Row]:
    """Split the text by the delimiter that it declares, or else by the one that gives the likeliest header."""
    declared = _DECLARED_DELIMITER.match(text)
    if declared and declared[1] in DELIMITERS:
        return _rows_within_limits(text, declared[1], skipped_rows=1)
    sample = text[:SAMPLE_CHARACTERS]
    delimiter = max(DELIMITERS, key=lambda candidate: _best_header_rank(sample, candidate, header_score))
    return _rows_within_limits(text, delimiter)


def _best_header_rank(sample: str, delimiter: str, header_score: HeaderScore) -> HeaderRank:
    best = HeaderRank(known_titles=0, words=0)
    with suppress(TableError):
        for row in islice(_rows(sample, delimiter), HEADER_WITHIN_ROWS):
            best = max(best, header_rank(row.cells, header_score))
    return best


def _rows_within_limits(text: str, delimiter: str, skipped_rows: int = 0) -> list[Row]:
    refuse_if_too_many(cells=text.count(delimiter))  # before a row of millions of cells is built
    rows = []
    for row in _rows(text, delimiter, skipped_rows):
        rows.append(row)
        refuse_if_too_many(rows=len(rows), columns=len(row.cells))
    return rows


def _rows(text: str, delimiter: str, skipped_rows: int = 0) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    lines_read = 0
    try:
        for number, cells in enumerate(reader, 1):
            # A quote that is never closed takes in the rows after it, and they would be lost without a word.
            if reader.line_num > lines_read + 1 and _holds_whole_rows(cells, delimiter):
                raise csv.Error
            lines_read = reader.line_num
            refuse_if_too_many(rows=number // BLANK_ROWS_AS_ONE)
            while cells and not cells[-1].strip():
                cells.pop()
            if cells and number > skipped_rows:
                yield Row(number, list(map(_trimmed, cells)))
    except csv.Error:
        template = gettext_noop("Line %(line)s opens a quotation mark that is not closed. Close it or remove it.")
        raise TableError(Message(template, line=lines_read + 1)) from None


def _trimmed(cell: str) -> str:
    text = " ".join(cell.split())
    if text.startswith("'") and NEEDS_APOSTROPHE.match(text, 1):
        return text[1:]
    return unguarded(text)


def _holds_whole_rows(cells: list[str], delimiter: str) -> bool:
    for cell in cells:
        later_lines = cell.splitlines()[1:]
        if any(line.count(delimiter) > 1 for line in later_lines):
            return True
    return False
