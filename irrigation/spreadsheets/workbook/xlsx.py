"""The appearance of an XLSX workbook's sheets, in one pass over each that keeps only the unusual cells."""

import posixpath
import re
from collections.abc import Collection, Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from irrigation.spreadsheets.workbook.appearance import Appearance, Position, Shown
from irrigation.spreadsheets.workbook.number_formats import BUILT_IN, parse_format, parse_name_format, show_number

WORKBOOK = "xl/workbook.xml"
CHUNK_BYTES = 2**20
CHUNK_OVERLAP_BYTES = 100  # so that an attribute that two chunks share is still found
_TRUE = ("1", "true")


def appearances(archive: ZipFile, names: Collection[str]) -> dict[str, Appearance]:
    workbook = _part(archive, WORKBOOK)
    targets = {link.get("Id"): link.get("Target", "") for link in _part(archive, "xl/_rels/workbook.xml.rels")}
    counts_from_1904 = _is_set(workbook, "workbookPr", "date1904")
    asks_to_compute = _is_set(workbook, "calcPr", "fullCalcOnLoad")
    codes = _codes_by_style(archive)
    unusual_styles = [style for style, code in codes.items() if parse_format(code) or parse_name_format(code)]

    by_name = {}
    for sheet in workbook.iterfind("{*}sheets/{*}sheet"):
        name = sheet.get("name", "")
        if name not in names:
            continue
        path = _sheet_path(sheet, targets)
        reader = _SheetReader(codes, Appearance(counts_from_1904=counts_from_1904))
        if _may_be_unusual(archive, path, unusual_styles):
            reader.read(_elements(archive, path))
        if asks_to_compute:
            reader.mark_zeros_as_uncomputed()
        by_name[name] = reader.appearance
    return by_name


def _is_set(workbook: Element, tag: str, attribute: str) -> bool:
    return any(element.get(attribute) in _TRUE for element in workbook.iterfind("{*}" + tag))


def _sheet_path(sheet: Element, targets: dict[str | None, str]) -> str:
    link_id = next(value for key, value in sheet.items() if key.endswith("}id"))
    target = targets[link_id]
    if target.startswith("xl/"):
        return target
    return posixpath.normpath(posixpath.join("xl", target)).lstrip("/")


def _stored_name(archive: ZipFile, path: str) -> str | None:
    """Return the archive's name for a path, whatever its case and its slashes."""
    for name in archive.namelist():
        if name.replace("\\", "/").lower() == path.lower():
            return name
    return None


def _part(archive: ZipFile, path: str) -> Element:
    name = _stored_name(archive, path)
    return fromstring(archive.read(name)) if name else Element("absent")


def _may_be_unusual(archive: ZipFile, path: str, styles: list[str]) -> bool:
    """Return whether the sheet has anything that `_SheetReader` looks for. A search is far quicker than parsing."""
    attributes = {"hidden": "1|true", "ht": "0[.0]*", "width": "0[.0]*", "t": "e", "s": "|".join(styles)}
    patterns = [rf"""{name}=["'](?:{values})["']""" for name, values in attributes.items()]
    signs = [re.compile(pattern.encode()) for pattern in (*patterns, "<f", ":f")]
    with archive.open(_stored_name(archive, path) or path) as file:
        tail = b""
        while chunk := file.read(CHUNK_BYTES):
            if any(sign.search(tail + chunk) for sign in signs):
                return True
            tail = chunk[-CHUNK_OVERLAP_BYTES:]
    return False


def _elements(archive: ZipFile, path: str) -> Iterator[Element]:
    with archive.open(_stored_name(archive, path) or path) as file:
        yield from (element for _event, element in iterparse(file))


def _codes_by_style(archive: ZipFile) -> dict[str, str]:
    styles = _part(archive, "xl/styles.xml")
    codes = {str(number): code for number, code in BUILT_IN.items()}
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[custom.get("numFmtId", "")] = custom.get("formatCode", "")
    return {
        str(number): codes.get(style.get("numFmtId", ""), "")
        for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    }


@lru_cache(maxsize=1024)
def _column_index(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def _is_hidden(element: Element, size_attribute: str) -> bool:
    return element.get("hidden") in _TRUE or float(element.get(size_attribute) or 1) == 0


class _SheetReader:
    def __init__(self, codes: dict[str, str], appearance: Appearance) -> None:
        self.codes = codes
        self.appearance = appearance
        self.zero_formulas: dict[Position, Shown] = {}
        self.has_computed_formula = False

    def read(self, elements: Iterator[Element]) -> None:
        row = -1
        for element in elements:
            if element.tag.endswith("}row"):
                row = int(element.get("r", row + 2)) - 1
                self._read_row(row, element)
                element.clear()
            elif element.tag.endswith("}col") and _is_hidden(element, "width"):
                self.appearance.hidden_columns.append(range(int(element.attrib["min"]) - 1, int(element.attrib["max"])))

    def mark_zeros_as_uncomputed(self) -> None:
        """Take every formula as uncomputed if all of them gave 0.

        A library that cannot compute stores 0 for each, and asks whoever opens the file to compute them.
        """
        if not self.has_computed_formula:
            self.appearance.cells |= self.zero_formulas

    def _read_row(self, row: int, element: Element) -> None:
        if _is_hidden(element, "ht"):
            self.appearance.hidden_rows.append(range(row, row + 1))
        namespace = element.tag.removesuffix("row")
        value_tag = namespace + "v"
        formula_tag = namespace + "f"
        column = -1
        for cell in element:
            reference = cell.get("r")
            column = _column_index(reference.rstrip("0123456789")) if reference else column + 1
            kind = cell.get("t", "n")
            value = cell.findtext(value_tag)
            formula = cell.findtext(formula_tag)
            code = self.codes.get(cell.get("s", "0"), "")
            if len(cell) and parse_name_format(code):
                self.appearance.add_name_format(column, row, row, code)
            if kind == "e":
                self.appearance.cells[Position(row, column)] = Shown("text", value or "#N/A")
            elif kind == "n" and value and (number_format := parse_format(code)):
                self.appearance.cells[Position(row, column)] = show_number(float(value), number_format)
            if formula is not None:
                self._note_formula(Position(row, column), formula, kind, value)

    def _note_formula(self, position: Position, formula: str, kind: str, value: str | None) -> None:
        uncomputed = Shown("uncomputed", f"={formula}")
        if kind == "n" and value == "0":
            self.zero_formulas[position] = uncomputed
        elif value or kind == "inlineStr" or (kind == "str" and value is not None):
            self.has_computed_formula = True
        else:
            self.appearance.cells[position] = uncomputed
