"""Delimited text, however it was saved, to rows of trimmed cells."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from irrigation.spreadsheets.cells import (
    CONTROLS,
    HEADER_WITHIN_ROWS,
    HeaderScore,
    Row,
    refuse_if_too_many,
    unguarded,
    visible,
)
from irrigation.spreadsheets.messages import Message, TableError, gettext_noop
from irrigation.spreadsheets.writers import NEEDS_APOSTROPHE

DELIMITERS = ";\t,|"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_UTF8_LETTER = re.compile(rb"[\xc2\xc3][\x80-\xbf]")


def delimited_rows(text: str, header_score: HeaderScore) -> list[Row]:
    """The delimiter is the one that makes an early row look most like a header."""
    declared = re.match(r'"?sep=(.)"?[ ;,\t]*[\r\n]', text, re.IGNORECASE)
    if declared and declared[1] in DELIMITERS:
        return _within_limits(text, declared[1], skip=1)

    def best_header(delimiter: str) -> tuple[int, int]:
        best = (0, 0)
        with suppress(TableError):
            for row in islice(_rows(text[:100_000], delimiter), HEADER_WITHIN_ROWS):
                best = max(best, (header_score(row.cells), sum(cell[:1].isalpha() for cell in row.cells)))
        return best

    return _within_limits(text, max(DELIMITERS, key=best_header))


def _within_limits(text: str, delimiter: str, skip: int = 0) -> list[Row]:
    refuse_if_too_many(0, 0, text.count(delimiter))  # before a row of millions of cells is built
    rows = []
    for row in _rows(text, delimiter, skip):
        rows.append(row)
        refuse_if_too_many(len(rows), len(row.cells), 0)
    return rows


def decode(content: bytes) -> str:
    for encoding in _likely_encodings(content):
        try:
            text = content.decode(encoding).rstrip("\x00\x1a")
        except UnicodeDecodeError as error:
            if encoding.startswith("utf-8") and len(_UTF8_LETTER.findall(content[:100_000])) > 1:
                template = gettext_noop("Line %(line)s is not UTF-8, as the rest of the file is. Type it again.")
                raise TableError(Message(template, line=len(content[: error.end].splitlines()))) from None
            continue
        if not CONTROLS.search(text):
            return visible(text)
    template = gettext_noop("The file is neither a workbook nor text in UTF-8, UTF-16 or Windows-1252. Save it as CSV.")
    raise TableError(Message(template))


def _likely_encodings(content: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return (encoding,)
    even, odd = content[0:400:2].count(0), content[1:400:2].count(0)
    if max(even, odd) > len(content[:400]) // 4:
        return ("utf-16-be" if even > odd else "utf-16-le",)
    return ("utf-8", "cp1252")


def _rows(text: str, delimiter: str, skip: int = 0) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    line = 0
    try:
        for number, raw in enumerate(reader, 1):
            # A quote that is never closed swallows the rows after it, and they would be lost without a word.
            if reader.line_num > line + 1 and _swallows_rows(raw, delimiter):
                raise csv.Error
            line = reader.line_num
            refuse_if_too_many(number // 10, 0, 0)  # blank rows count a tenth: Excel may add a million
            while raw and not raw[-1].strip():
                raw.pop()
            if not raw or number <= skip:
                continue
            yield Row(number, list(map(_trimmed, raw)))
    except csv.Error:
        template = gettext_noop("Line %(line)s opens a quotation mark that is not closed. Close it or remove it.")
        raise TableError(Message(template, line=line + 1)) from None


def _trimmed(cell: str) -> str:
    text = " ".join(cell.split())
    return text[1:] if text.startswith("'") and NEEDS_APOSTROPHE.match(text, 1) else unguarded(text)


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    return any(line.count(delimiter) > 1 for cell in cells for line in cell.splitlines()[1:])
