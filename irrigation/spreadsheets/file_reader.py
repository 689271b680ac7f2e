"""Any file that holds a table, to rows of trimmed cells. The content tells its kind, never the name."""

import json
import re

from irrigation.spreadsheets import cells
from irrigation.spreadsheets.cells import Grid, HeaderScore, Row, as_cell, refuse_if_too_many
from irrigation.spreadsheets.delimited import decode, delimited_rows
from irrigation.spreadsheets.messages import Message, TableError, gettext_noop
from irrigation.spreadsheets.workbook.reader import SIGNATURES, workbook_grid


def read_rows(content: bytes, header_score: HeaderScore) -> list[Row]:
    """The rows that are not blank."""
    return read_grid(content, header_score).rows


def read_grid(content: bytes, header_score: HeaderScore) -> Grid:
    if len(content) > cells.MAX_BYTES:
        template = gettext_noop("The file is over the limit of %(most)s MB.")
        raise TableError(Message(template, most=cells.MAX_BYTES >> 20))
    if content.startswith(SIGNATURES):
        return workbook_grid(content, header_score)
    text = decode(content)
    if re.match(r'\s*(\[\s*[{\[\]]|\{\s*["}])', text):
        return Grid(_json_rows(text))
    if re.match(r"\s*<(!doctype|html|table|\?xml)", text, re.IGNORECASE):
        raise TableError(Message(gettext_noop("The file is a web page or XML. Open it and save it as XLSX or CSV.")))
    return Grid(delimited_rows(text, header_score))


def _json_rows(text: str) -> list[Row]:
    """A list of objects. Their keys are the header, as row 0, so that a row's number is its place in the list."""
    refuse_if_too_many(text.count("{") + text.count("[") - 1, 0, text.count(","))
    try:
        items = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise TableError(Message(gettext_noop("The JSON cannot be read: %(error)s."), error=error)) from None
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise TableError(Message(gettext_noop("The JSON must be a list of objects, one for each row.")))
    keys = list({key: None for item in items for key in item})
    refuse_if_too_many(len(items), len(keys), len(items) * len(keys))
    if any(isinstance(value, (list, dict)) for item in items for value in item.values()):
        raise TableError(Message(gettext_noop("A value in a JSON row must be a text, a number or null.")))
    table = [keys, *([item.get(key) for key in keys] for item in items)]
    return [row for number, values in enumerate(table) if any((row := Row(number, list(map(as_cell, values)))).cells)]
