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
from irrigation.district.models.day_demand import MAX_FILE_NAME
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

MAX_FILE_STEM = MAX_FILE_NAME - len(".xlsx")
PERSONAL_COLUMNS = ("code", "email", "phone")
_PRINTABLE = re.compile(r"[\x20-\x7e\xa0-\u024f’]{2,}")
_XML_TEXT = re.compile(r">([^<>]+)<")
_ZIP_SIGNATURE = SIGNATURES[0]
_BARE_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?(e[-+][0-9]+)?")
_LETTERS = re.compile(r"[^\W\d_]{2}")


class Redacted(NamedTuple):
    content: bytes | None  # None where it names someone erased, and is no table that could be written without them
    form: str  # csv or xlsx


def redact_upload(upload: Upload, erased: ErasedFarmers, mapping: dict[str, str] | None = None) -> bool:
    """Change the upload, without saving it, and return whether it changed. `mapping` has titles not yet remembered."""
    before = upload.name, upload.doubts, upload.packed
    upload.name = erased.scrub(upload.name)[:MAX_FILE_NAME]
    upload.doubts = [erased.scrub(doubt) for doubt in upload.doubts]
    may_name_farmers = upload.names_farmers or upload.kind != Upload.Kind.WEATHER
    if erased and upload.packed is not None and may_name_farmers:
        vocabulary = _vocabulary(upload.kind, mapping or {})
        if redacted := _redact(zlib.decompress(upload.packed), vocabulary, erased, upload.is_imported):
            _replace_content(upload, redacted)
    return before != (upload.name, upload.doubts, upload.packed)


def _vocabulary(kind: str, mapping: dict[str, str]) -> Vocabulary:
    of_demand = {"demand": demand_columns.VOCABULARY, "standing": demand_columns.WEEKLY_VOCABULARY}
    vocabulary = of_demand.get(kind, register_columns.VOCABULARY)
    return vocabulary.mapped(ColumnName.fields_by_title(kind) | mapping)


def _replace_content(upload: Upload, redacted: Redacted) -> None:
    upload.is_redacted = True
    upload.packed = None if redacted.content is None else zlib.compress(redacted.content)
    if redacted.content:
        upload.name = f"{PurePath(upload.name).stem[:MAX_FILE_STEM]}.{redacted.form}"


def _redact(content: bytes, vocabulary: Vocabulary, erased: ErasedFarmers, is_imported: bool) -> Redacted | None:
    """Return the file without the erased farmers, or None if it names none."""
    form = "xlsx" if content.startswith(SIGNATURES) else "csv"
    try:
        rows = read_rows(content, vocabulary.header_score)
    except TableError:
        return Redacted(None, form) if _names_someone(set(_raw_texts(content)), erased) else None

    panels: list[Panel] = []
    header_index = -1
    with suppress(TableError):
        header_index, panels = vocabulary.find_header(rows)
    redacted_rows = []
    for index, row in enumerate(rows):
        row_panels = panels if index > header_index else []
        redacted_rows.append(_redact_row(row, row_panels, erased, is_imported))

    if redacted_rows == rows and (form == "csv" or not _names_someone(_texts_outside(rows, content), erased)):
        return None
    if not redacted_rows:
        return Redacted(None, form)
    return Redacted(WRITERS[form](_as_table(redacted_rows)), form)


def _texts_outside(rows: list[Row], content: bytes) -> set[str]:
    """Return the texts of a workbook that are not in its table."""
    texts = set(_raw_texts(content))
    for row in rows:
        texts.difference_update(row.cells)
    return texts


def _redact_row(row: Row, panels: list[Panel], erased: ErasedFarmers, is_imported: bool) -> Row:
    """Return the row without an erased farmer's name, code and contacts.

    Columns that are not read may hold a document number or an address, so in an erased farmer's row they go too.
    While a file waits they stay: the operator may yet give them a meaning.
    """
    texts = dict(enumerate(row.cells))
    unread_indexes = set(texts)
    is_of_erased_farmer = False
    for panel in panels:
        unread_indexes -= {column.index for column in panel.values()}
        record = Record(row, panel)
        if _is_of_erased_farmer(record, erased):
            texts |= {panel[key].index: "" for key in PERSONAL_COLUMNS if record.text(key)}
            texts[panel["farmer"].index] = MARK
            is_of_erased_farmer = True
    for index in unread_indexes:
        texts[index] = "" if is_of_erased_farmer and is_imported else _scrub_cell(texts[index], erased)
    return row._replace(cells=list(texts.values()))


def _is_of_erased_farmer(record: Record, erased: ErasedFarmers) -> bool:
    name = record.text("farmer")
    if not name:
        return False
    property_name = record.text("property") or record.text("sector")
    contacts = [record.text("email"), record.text("phone")]
    return erased.is_named(name, [property_name], record.text("code"), contacts)


def _scrub_cell(cell: str, erased: ErasedFarmers) -> str:
    scrubbed = erased.scrub(cell)
    if scrubbed == cell:
        return cell  # the same object, which may be a workbook's number
    is_a_contact = scrubbed == MARK and ("@" in cell or not _LETTERS.search(cell))
    return "" if is_a_contact else scrubbed  # a mark would be refused as an address


def _as_table(rows: list[Row]) -> Table:
    """Return a table in which rows keep their numbers, and a workbook's numbers stay numbers."""
    lines: list[list[Value]] = [[] for _number in range(rows[-1].number + 1)]
    for row in rows:
        lines[row.number] = [_as_value(cell) for cell in row.cells]
    if not lines[0]:  # only the keys of a JSON file are in row 0
        del lines[0]
    header, *body = lines
    return Table(["" if value is None else str(value) for value in header], body)


def _as_value(cell: str) -> Value:
    """A number that is shown with a unit or with leading zeros stays as it is shown."""
    if isinstance(cell, Exact) and _BARE_NUMBER.fullmatch(cell):
        return Decimal(cell)
    return cell or None


def _names_someone(texts: set[str], erased: ErasedFarmers) -> bool:
    return any(erased.scrub(text) != text for text in texts if _LETTERS.search(text))


def _raw_texts(content: bytes) -> Iterator[str]:
    """Yield every piece of text, also from other sheets, comments and a file that cannot be read as a table."""
    if content.startswith(_ZIP_SIGNATURE):
        yield from _zipped_xml_texts(content)
        return
    try:
        yield from decode(content).splitlines()
    except TableError:
        yield from _binary_texts(content)


def _zipped_xml_texts(content: bytes) -> Iterator[str]:
    with suppress(zipfile.BadZipFile, zlib.error, ValueError, RuntimeError, EOFError, OverflowError):
        archive = zipfile.ZipFile(BytesIO(content))
        parts = [part for part in archive.infolist() if part.filename.endswith(".xml")]
        if sum(part.file_size for part in parts) > cells.MAX_UNPACKED_BYTES:
            return
        for part in parts:
            xml = archive.read(part).decode(errors="replace")
            for node in set(_XML_TEXT.findall(xml)):
                yield as_cell(html.unescape(node))


def _binary_texts(content: bytes) -> Iterator[str]:
    """Yield the printable runs in each likely encoding. UTF-16 may start at an even byte or at an odd one."""
    for encoding, offset in ("latin-1", 0), ("utf-8", 0), ("utf-16-le", 0), ("utf-16-le", 1):
        decoded = content[offset:].decode(encoding, "replace")
        for run in set(_PRINTABLE.findall(decoded)):
            yield as_cell(run)
