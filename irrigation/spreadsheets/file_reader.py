"""Any file that holds a table, to rows of trimmed cells. The content tells its kind, never the name."""

import re

from irrigation.spreadsheets import cells
from irrigation.spreadsheets.cells import Grid, HeaderScore, Row
from irrigation.spreadsheets.delimited import delimited_rows
from irrigation.spreadsheets.json_table import json_rows
from irrigation.spreadsheets.messages import Message, TableError, gettext_noop
from irrigation.spreadsheets.text_encoding import decode
from irrigation.spreadsheets.workbook.reader import SIGNATURES, workbook_grid

_JSON_START = re.compile(r'\s*(\[\s*[{\[\]]|\{\s*["}])')
_MARKUP_START = re.compile(r"\s*<(!doctype|html|table|\?xml)", re.IGNORECASE)


def read_rows(content: bytes, header_score: HeaderScore) -> list[Row]:
    """Return the rows that are not blank."""
    return read_grid(content, header_score).rows


def read_grid(content: bytes, header_score: HeaderScore) -> Grid:
    if len(content) > cells.MAX_BYTES:
        template = gettext_noop("The file is over the limit of %(most)s MB.")
        raise TableError(Message(template, most=cells.MAX_BYTES // cells.MEGABYTE))
    if content.startswith(SIGNATURES):
        return workbook_grid(content, header_score)
    text = decode(content)
    if _JSON_START.match(text):
        return Grid(json_rows(text))
    if _MARKUP_START.match(text):
        raise TableError(Message(gettext_noop("The file is a web page or XML. Open it and save it as XLSX or CSV.")))
    return Grid(delimited_rows(text, header_score))
