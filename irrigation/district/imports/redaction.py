"""Take the erased farmers out of a file, and leave the rest of its table."""

import html
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from io import BytesIO
from pathlib import PurePath
from typing import NamedTuple

from irrigation.district.models import ColumnName, Upload
from irrigation.district.names.erased_farmers import MARK, ErasedFarmers
from irrigation.spreadsheets import cells, demand_columns, register_columns
from irrigation.spreadsheets.cells import Exact, Row, as_cell
from irrigation.spreadsheets.file_reader import read_rows
from irrigation.spreadsheets.headers import Panel, Vocabulary
from irrigation.spreadsheets.messages import TableError
from irrigation.spreadsheets.records import Record
from irrigation.spreadsheets.text_encoding import decode
from irrigation.spreadsheets.workbook.reader import SIGNATURES
from irrigation.spreadsheets.writers import WRITERS, Table, Value

PERSONAL_COLUMNS = ("code", "email", "phone")
_PRINTABLE = re.compile(r"[\x20-\x7e\xa0-\u024f’]{2,}")
_LETTERS = re.compile(r"[^\W\d_]{2}")


class Redacted(NamedTuple):
    content: bytes | None  # None where it names someone erased, and is no table that could be written without them
    form: str  # csv or xlsx


def redact_upload(upload: Upload, erased: ErasedFarmers, mapping: dict[str, str] | None = None) -> bool:
    """Changes the upload, without saving it, and says whether it did. `mapping` has titles not yet remembered."""
    before = upload.name, upload.doubts, upload.packed
    upload.name, upload.doubts = erased.scrub(upload.name)[:255], list(map(erased.scrub, upload.doubts))
    if erased and upload.packed is not None and (upload.names_farmers or upload.kind != Upload.Kind.WEATHER):
        meanings = dict(ColumnName.objects.filter(kind=upload.kind).values_list("title", "field")) | (mapping or {})
        vocabulary = (demand_columns if upload.kind == Upload.Kind.DEMAND else register_columns).VOCABULARY.mapped(
            meanings
        )
        if redacted := _redact(zlib.decompress(upload.packed), vocabulary, erased, upload.is_imported):
            upload.packed = None if redacted.content is None else zlib.compress(redacted.content)
            upload.name = f"{PurePath(upload.name).stem[:250]}.{redacted.form}" if redacted.content else upload.name
            upload.is_redacted = True
    return before != (upload.name, upload.doubts, upload.packed)


def _redact(content: bytes, vocabulary: Vocabulary, erased: ErasedFarmers, is_imported: bool) -> Redacted | None:
    """None if the file names nobody who was erased."""
    form = "xlsx" if content.startswith(SIGNATURES) else "csv"
    try:
        rows = read_rows(content, vocabulary.header_score)
    except TableError:
        return Redacted(None, form) if _names_someone(set(_raw_texts(content)), erased) else None
    panels: list[Panel] = []
    header_place = -1
    with suppress(TableError):
        header_place, panels = vocabulary.find_header(rows)
    cleaned = [
        _redact_row(row, panels if place > header_place else [], erased, is_imported) for place, row in enumerate(rows)
    ]
    if cleaned == rows:
        in_the_table = {cell for row in rows for cell in row.cells}
        if form == "csv" or not _names_someone(set(_raw_texts(content)) - in_the_table, erased):
            return None
    return Redacted(WRITERS[form](_as_table(cleaned)) if cleaned else None, form)


def _redact_row(row: Row, panels: list[Panel], erased: ErasedFarmers, is_imported: bool) -> Row:
    """Columns that are not read may hold a document number or an address, so in an erased farmer's row they go too.

    While a file waits they stay: the operator may yet give them a meaning.
    """
    texts = dict(enumerate(row.cells))
    unread = texts.keys() - {column.index for panel in panels for column in panel.values()}
    names_erased = False
    for panel in panels:
        record = Record(row, panel)
        name, lot = record.text("farmer"), record.text("property") or record.text("sector")
        if name and erased.is_named(name, [lot], record.text("code"), map(record.text, ("email", "phone"))):
            texts |= {panel[key].index: "" for key in PERSONAL_COLUMNS if record.text(key)}
            texts[panel["farmer"].index] = MARK
            names_erased = True
    for index in unread:
        if names_erased and is_imported:
            texts[index] = ""
        elif (scrubbed := erased.scrub(texts[index])) != texts[index]:
            is_a_contact = scrubbed == MARK and ("@" in texts[index] or not _LETTERS.search(texts[index]))
            texts[index] = "" if is_a_contact else scrubbed  # a mark would be refused as an address
    return row._replace(cells=list(texts.values()))


def _as_table(rows: list[Row]) -> Table:
    """Rows keep their numbers, and a workbook's numbers stay numbers."""
    lines: list[list[Value]] = [[] for _number in range(rows[-1].number + 1)]
    for row in rows:
        lines[row.number] = [Decimal(cell) if isinstance(cell, Exact) else cell or None for cell in row.cells]
    first, *rest = lines if lines[0] else lines[1:]  # only the keys of a JSON file are in row 0
    return Table(["" if value is None else str(value) for value in first], rest)


def _names_someone(texts: set[str], erased: ErasedFarmers) -> bool:
    return any(erased.scrub(text) != text for text in texts if _LETTERS.search(text))


def _raw_texts(content: bytes) -> Iterator[str]:
    """Every piece of text, also from other sheets, comments and a file that cannot be read as a table."""
    if content.startswith(SIGNATURES[0]):
        with suppress(zipfile.BadZipFile, zlib.error, ValueError, RuntimeError, EOFError, OverflowError):
            archive = zipfile.ZipFile(BytesIO(content))
            parts = [part for part in archive.infolist() if part.filename.endswith(".xml")]
            if sum(part.file_size for part in parts) <= cells.MAX_UNPACKED_BYTES:
                for part in parts:
                    nodes = set(re.findall(r">([^<>]+)<", archive.read(part).decode(errors="replace")))
                    yield from (as_cell(html.unescape(node)) for node in nodes)
        return
    try:
        yield from decode(content).splitlines()
    except TableError:
        for encoding, offset in ("latin-1", 0), ("utf-8", 0), ("utf-16-le", 0), ("utf-16-le", 1):
            yield from map(as_cell, set(_PRINTABLE.findall(content[offset:].decode(encoding, "replace"))))
