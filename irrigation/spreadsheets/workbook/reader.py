"""XLSX, XLS and ODS to rows.

A few bytes of a workbook can describe billions of cells, and calamine ends its process when memory runs out. So it
reads in a process of its own, with a cap on memory and time.
"""

import json
import os
import subprocess
import sys
import zipfile
from io import BytesIO
from pathlib import Path
from typing import Any

from irrigation.spreadsheets import cells
from irrigation.spreadsheets.cells import (
    HEADER_WITHIN_ROWS,
    Dated,
    Exact,
    Grid,
    HeaderScore,
    Row,
    Uncomputed,
    as_cell,
    column_letters,
    refuse_if_too_many,
    unguarded,
)
from irrigation.spreadsheets.messages import Message, TableError, excerpt, findings, gettext_noop, listing

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
MEGABYTES, SECONDS = 450, 60
_CELL_TYPES = {"text": str, "exact": Exact, "date": Dated, "uncomputed": Uncomputed}
_UNREADABLE = gettext_noop(
    "The workbook cannot be read. It is damaged, has a password, or has cells very far from the table. "
    "Copy the table to a new workbook, or save it as CSV."
)


def workbook_grid(content: bytes, header_score: HeaderScore) -> Grid:
    """Of the visible sheet whose header is best known."""
    if content.startswith(SIGNATURES[0]):
        _refuse_if_it_unpacks_too_far(content)
    workbook = _read_apart(content)
    grids = {sheet["name"]: grid for sheet in workbook["sheets"] if (grid := _grid(sheet)).rows}
    scores = {
        name: max(header_score(row.cells) for row in grid.rows[:HEADER_WITHIN_ROWS]) for name, grid in grids.items()
    }
    best = [name for name, score in scores.items() if score == max(scores.values())]
    if len(best) > 1 and scores[best[0]] > 1:
        template = gettext_noop("Several sheets of the workbook could be meant: %(names)s. Keep one, or hide the rest.")
        raise TableError(Message(template, names=listing(list(map(excerpt, best)))))
    grid = grids[best[0]] if best else Grid([])
    other_tables = [excerpt(name) for name, score in scores.items() if score > 1 and name != best[0]]
    hidden = list(map(excerpt, workbook["hidden_sheets"]))
    grid.warnings += findings(
        {
            gettext_noop("Other sheets with a table, which were not read (%(count)s): %(names)s."): other_tables,
            gettext_noop("Hidden sheets, which were not read (%(count)s): %(names)s."): hidden,
        }
    )
    return grid


def _refuse_if_it_unpacks_too_far(content: bytes) -> None:
    try:
        size = sum(each.file_size for each in zipfile.ZipFile(BytesIO(content)).infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OverflowError):
        raise TableError(Message(_UNREADABLE)) from None
    if size > cells.MAX_UNPACKED_BYTES:
        template = gettext_noop("The workbook is over the limit of %(most)s MB once unpacked.")
        raise TableError(Message(template, most=cells.MAX_UNPACKED_BYTES >> 20))


def _read_apart(content: bytes) -> dict[str, Any]:
    limits = [MEGABYTES, cells.MAX_ROWS, cells.MAX_COLUMNS, cells.MAX_CELLS]
    command = [sys.executable, "-P", "-m", "irrigation.spreadsheets.workbook.process", *map(str, limits)]
    folders = filter(None, [str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH")])
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(folders)}
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=SECONDS, check=True, env=environment)
    except subprocess.SubprocessError:
        raise TableError(Message(_UNREADABLE)) from None
    answer: dict[str, Any] = json.loads(done.stdout)
    refuse_if_too_many(*answer["size"])
    return answer


def _grid(sheet: dict[str, Any]) -> Grid:
    template = gettext_noop(
        "Formulas with no result, taken as blank (%(count)s): %(names)s. "
        "If they should have one, open the workbook and save it again."
    )
    return Grid(
        _rows(sheet["rows"]),
        hidden_rows={index + 1 for index in sheet["hidden_rows"]},
        hidden_columns=set(sheet["hidden_columns"]),
        counts_from_1904=sheet["counts_from_1904"],
        warnings=findings(
            {template: [f"{column_letters(column)}{row + 1}" for row, column in sheet["empty_formulas"]]}
        ),
    )


def _cell(value: object) -> str:
    """A list is the process's `Shown`."""
    if not isinstance(value, list):
        return unguarded(as_cell(value))
    kind, text = value[0], as_cell(value[1])
    if kind == "uncomputed" and unguarded(text) != text:
        return unguarded(text)
    return _CELL_TYPES[kind](text)


def _rows(values: list[list[object]]) -> list[Row]:
    rows = []
    for number, row in enumerate(values, 1):
        texts = list(map(_cell, row))
        while texts and not texts[-1]:
            texts.pop()
        if texts:
            rows.append(Row(number, texts))
        row.clear()
    return rows
