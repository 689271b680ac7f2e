"""Delimited text, however it was saved, to rows of trimmed cells."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from irrigation.tables.messages import Message, TableError, gettext_noop

MAX_BYTES = 32 * 2**20
MAX_ROWS = 200_000
MAX_COLUMNS = 200
HEADER_WITHIN_ROWS = 50
DELIMITERS = ";\t,|"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u2060\ufeff]")


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it, from 1
    cells: list[str]


def read_rows(content: bytes, header_score: Callable[[list[str]], int]) -> list[Row]:
    """The rows that are not blank. The delimiter is the one that makes an early row look most like a header."""
    text = decode(content)
    declared = re.match(r'"?sep=(.)"?[ ;,\t]*[\r\n]', text, re.IGNORECASE)
    if declared and declared[1] in DELIMITERS:
        return list(_rows(text, declared[1], skip=1))

    def best_header(delimiter: str) -> int:
        best = 0
        try:
            for row in islice(_rows(text[:100_000], delimiter), HEADER_WITHIN_ROWS):
                best = max(best, header_score(row.cells))
        except TableError:
            pass
        return best

    return list(_rows(text, max(DELIMITERS, key=best_header)))


def decode(content: bytes) -> str:
    if len(content) > MAX_BYTES:
        raise TableError(Message(gettext_noop("The file is over the limit of %(most)s MB."), most=MAX_BYTES >> 20))
    if content.startswith(_WORKBOOKS):
        raise TableError(Message(gettext_noop("This is a workbook. Save the sheet as CSV and send that.")))
    for encoding in _likely_encodings(content):
        try:
            text = content.decode(encoding).rstrip("\x00\x1a")
        except UnicodeDecodeError:
            continue
        if not _CONTROLS.search(text):
            return _INVISIBLE.sub("", unicodedata.normalize("NFC", text))
    raise TableError(Message(gettext_noop("The file is not text in UTF-8, UTF-16 or Windows-1252. Save it as CSV.")))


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
    number = kept = line = 0
    try:
        for number, raw in enumerate(reader, 1):
            # A quote that is never closed swallows the rows after it, and they would be lost without a word.
            if reader.line_num > line + 1 and _swallows_rows(raw, delimiter):
                raise csv.Error
            line = reader.line_num
            while raw and not raw[-1].strip():
                raw.pop()
            if not raw or number <= skip:
                continue
            kept += 1
            if kept > MAX_ROWS or len(raw) > MAX_COLUMNS:
                template = gettext_noop("The file is over the limit of %(rows)s rows or %(columns)s columns.")
                raise TableError(Message(template, rows=MAX_ROWS, columns=MAX_COLUMNS))
            yield Row(number, [" ".join(cell.split()) for cell in raw])
    except csv.Error:
        template = gettext_noop("Line %(line)s opens a quotation mark that is not closed. Close it or remove it.")
        raise TableError(Message(template, line=line + 1)) from None


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    return any(line.count(delimiter) > 1 for cell in cells for line in cell.splitlines()[1:])
