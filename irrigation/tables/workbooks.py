"""XLSX, XLS and ODS to rows.

A few bytes of a workbook can describe billions of cells, and calamine ends its process when memory runs out. So it
reads in a process of its own, with a cap on memory and time.
"""

import json
import subprocess
import sys
import zipfile
from io import BytesIO
from pathlib import Path

from irrigation.tables import cells
from irrigation.tables.cells import HEADER_WITHIN_ROWS, HeaderScore, Row, as_cell, refuse_if_too_many
from irrigation.tables.messages import Message, TableError, excerpt, gettext_noop, listing

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
MEGABYTES, SECONDS = 450, 60
_UNREADABLE = gettext_noop(
    "The workbook cannot be read. It is damaged, has a password, or has cells very far from the table. "
    "Copy the table to a new workbook, or save it as CSV."
)


def workbook_rows(content: bytes, header_score: HeaderScore) -> list[Row]:
    """Of the visible sheet whose header is best known."""
    if content.startswith(SIGNATURES[0]):
        _refuse_if_it_unpacks_too_far(content)
    sheets = {name: rows for name, values in _read_apart(content) if (rows := _rows(values))}
    scores = {name: max(header_score(row.cells) for row in rows[:HEADER_WITHIN_ROWS]) for name, rows in sheets.items()}
    best = [name for name, score in scores.items() if score == max(scores.values())]
    if len(best) > 1 and scores[best[0]] > 1:
        template = gettext_noop("Several sheets of the workbook could be meant: %(names)s. Keep one, or hide the rest.")
        raise TableError(Message(template, names=listing(list(map(excerpt, best)))))
    return sheets[best[0]] if best else []


def _refuse_if_it_unpacks_too_far(content: bytes) -> None:
    try:
        size = sum(each.file_size for each in zipfile.ZipFile(BytesIO(content)).infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OverflowError):
        raise TableError(Message(_UNREADABLE)) from None
    if size > cells.MAX_UNPACKED_BYTES:
        template = gettext_noop("The workbook is over the limit of %(most)s MB once unpacked.")
        raise TableError(Message(template, most=cells.MAX_UNPACKED_BYTES >> 20))


def _read_apart(content: bytes) -> list[tuple[str, list[list[object]]]]:
    limits = [MEGABYTES, cells.MAX_ROWS, cells.MAX_COLUMNS, cells.MAX_CELLS]
    command = [sys.executable, "-P", str(Path(__file__).with_name("workbook_process.py")), *map(str, limits)]
    try:
        output = subprocess.run(command, input=content, capture_output=True, timeout=SECONDS, check=True).stdout
    except subprocess.SubprocessError:
        raise TableError(Message(_UNREADABLE)) from None
    answer = json.loads(output)
    refuse_if_too_many(*answer["size"])
    return list(answer["sheets"])


def _rows(values: list[list[object]]) -> list[Row]:
    rows = []
    for number, row in enumerate(values, 1):
        texts = list(map(as_cell, row))
        while texts and not texts[-1]:
            texts.pop()
        if texts:
            rows.append(Row(number, texts))
        row.clear()
    return rows
