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
from irrigation.spreadsheets.workbook.appearance import FormatRun, Merge, Position, Shown

ZIP_SIGNATURE = b"PK\x03\x04"  # XLSX and ODS
XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
SIGNATURES = (ZIP_SIGNATURE, XLS_SIGNATURE)
MAX_MEGABYTES = 450
MAX_SECONDS = 60
FEWEST_TITLES_OF_A_TABLE = 2
_CELL_TYPES = {"text": str, "exact": Exact, "date": Dated, "uncomputed": Uncomputed}
_UNREADABLE = gettext_noop(
    "The workbook cannot be read. It is damaged, has a password, or has cells very far from the table. "
    "Copy the table to a new workbook, or save it as CSV."
)


def workbook_grid(content: bytes, header_score: HeaderScore) -> Grid:
    """Return the visible sheet whose header is best known."""
    if content.startswith(ZIP_SIGNATURE):
        _refuse_if_it_unpacks_too_far(content)
    workbook = _read_in_child_process(content)
    grids = {}
    scores = {}
    for sheet in workbook["sheets"]:
        grid = _grid(sheet)
        if grid.rows:
            grids[sheet["name"]] = grid
            scores[sheet["name"]] = max(header_score(row.cells) for row in grid.rows[:HEADER_WITHIN_ROWS])

    chosen = _best_sheet(scores)
    grid = Grid([]) if chosen is None else grids[chosen]
    tables = [name for name, score in scores.items() if score >= FEWEST_TITLES_OF_A_TABLE]
    other_tables = [excerpt(name) for name in tables if name != chosen]
    hidden = list(map(excerpt, workbook["hidden_sheets"]))
    grid.warnings += findings(
        {
            gettext_noop("Other sheets with a table, which were not read (%(count)s): %(names)s."): other_tables,
            gettext_noop("Hidden sheets, which were not read (%(count)s): %(names)s."): hidden,
        }
    )
    return grid


def _best_sheet(scores: dict[str, int]) -> str | None:
    """Return the name of the sheet with the best score, if there is any sheet. A tie between tables is refused."""
    if not scores:
        return None
    best_score = max(scores.values())
    best = [name for name, score in scores.items() if score == best_score]
    if len(best) > 1 and best_score >= FEWEST_TITLES_OF_A_TABLE:
        template = gettext_noop("Several sheets of the workbook could be meant: %(names)s. Keep one, or hide the rest.")
        raise TableError(Message(template, names=listing(list(map(excerpt, best)))))
    return best[0]


def _refuse_if_it_unpacks_too_far(content: bytes) -> None:
    try:
        size = sum(part.file_size for part in zipfile.ZipFile(BytesIO(content)).infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OverflowError):
        raise TableError(Message(_UNREADABLE)) from None
    if size > cells.MAX_UNPACKED_BYTES:
        template = gettext_noop("The workbook is over the limit of %(most)s MB once unpacked.")
        raise TableError(Message(template, most=cells.MAX_UNPACKED_BYTES // cells.MEGABYTE))


def _read_in_child_process(content: bytes) -> dict[str, Any]:
    limits = [MAX_MEGABYTES, cells.MAX_ROWS, cells.MAX_COLUMNS, cells.MAX_CELLS]
    command = [sys.executable, "-P", "-m", "irrigation.spreadsheets.workbook.process", *map(str, limits)]
    folders = filter(None, [str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH")])
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(folders)}
    try:
        process = subprocess.run(
            command, input=content, capture_output=True, timeout=MAX_SECONDS, check=True, env=environment
        )
    except subprocess.SubprocessError:
        raise TableError(Message(_UNREADABLE)) from None
    workbook: dict[str, Any] = json.loads(process.stdout)
    refuse_if_too_many(**workbook["size"])
    return workbook


def _grid(sheet: dict[str, Any]) -> Grid:
    template = gettext_noop(
        "Formulas with no result, taken as blank (%(count)s): %(names)s. "
        "If they should have one, open the workbook and save it again."
    )
    empty_formulas = [f"{column_letters(column)}{row + 1}" for row, column in sheet["empty_formulas"]]
    name_formats = {int(column): [FormatRun(**run) for run in runs] for column, runs in sheet["name_formats"].items()}
    return Grid(
        _rows(sheet["rows"]),
        is_workbook=True,
        merges=[Merge(Position(*first), Position(*last)) for first, last in sheet["merges"]],
        name_formats=name_formats,
        hidden_rows={index + 1 for index in sheet["hidden_rows"]},
        hidden_columns=set(sheet["hidden_columns"]),
        counts_from_1904=sheet["counts_from_1904"],
        warnings=findings({template: empty_formulas}),
    )


def _cell(value: object) -> str:
    """Return a value from the child process as a cell. A list is a `Shown`, as JSON has it."""
    if not isinstance(value, list):
        return unguarded(as_cell(value))
    shown = Shown(*value)
    text = as_cell(shown.text)
    if shown.kind == "uncomputed" and unguarded(text) != text:
        return unguarded(text)
    return _CELL_TYPES[shown.kind](text)


def _rows(values: list[list[object]]) -> list[Row]:
    rows = []
    for number, row in enumerate(values, 1):
        texts = list(map(_cell, row))
        while texts and not texts[-1]:
            texts.pop()
        if texts:
            rows.append(Row(number, texts))
        row.clear()  # so that the sheet is not held in memory twice
    return rows
