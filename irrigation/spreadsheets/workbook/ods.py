"""The appearance of an ODS workbook's sheets. A row or a cell may stand for many that are alike."""

import re
from collections.abc import Collection
from itertools import product
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from irrigation.spreadsheets.workbook.appearance import Appearance, Merge, Position, Shown
from irrigation.spreadsheets.workbook.number_formats import (
    NumberFormat,
    parse_format,
    parse_name_format,
    show_duration,
    show_number,
)

CONTENT = "content.xml"
MOST_DIGITS = 30  # of a number style
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_NUMBER = "{urn:oasis:names:tc:opendocument:xmlns:datastyle:1.0}"
_DURATION = re.compile(r"(-?)P(?:([0-9]+)D)?T?(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9.]+)S)?")
_ERROR = re.compile(r"#[^\s0-9]\S*|Erro?: ?[0-9]{3}")


def appearances(archive: ZipFile, names: Collection[str]) -> dict[str, Appearance]:
    by_name = {}
    styles = _Styles()
    sheet = _SheetReader(styles)
    parts = [part for part in ("styles.xml", CONTENT) if part in archive.namelist()]
    for part in parts:
        with archive.open(part) as file:
            for _event, element in iterparse(file):
                if element.tag == f"{_TABLE}table-row":
                    sheet.read_row(element)
                    element.clear()
                elif element.tag == f"{_TABLE}table-column":
                    sheet.read_column(element)
                elif element.tag == f"{_TABLE}table":
                    by_name[element.get(f"{_TABLE}name", "")] = sheet.appearance
                    sheet = _SheetReader(styles)
                elif element.tag in (f"{_STYLE}style", f"{_NUMBER}number-style", f"{_NUMBER}text-style"):
                    styles.read(element)
    return {name: by_name[name] for name in names}


def _count(element: Element, attribute: str) -> int:
    return int(element.get(_TABLE + attribute, 1))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility") in ("collapse", "filter")


class _Styles:
    """Excel's format code for each style. A cell's style names a number style, itself or through its parent."""

    def __init__(self) -> None:
        self.codes: dict[str, str] = {}

    def read(self, style: Element) -> None:
        name = style.get(f"{_STYLE}name", "")
        is_number_style = style.tag == f"{_NUMBER}number-style"
        first_section = style.find(f"{_STYLE}map")
        if style.tag == f"{_NUMBER}text-style":
            sections = [
                self.codes.get(link.get(f"{_STYLE}apply-style-name", ""), "") for link in style.iter(f"{_STYLE}map")
            ]
            self.codes[name] = ";".join([*sections, "".join(map(self._code_of, style))])
        elif is_number_style and first_section is not None:
            # The style's own parts are for what its conditions leave over: as a rule, negative numbers.
            self.codes[name] = self.codes.get(first_section.get(f"{_STYLE}apply-style-name", ""), "")
        elif is_number_style:
            self.codes[name] = "".join(map(self._code_of, style))
        elif source := style.get(f"{_STYLE}data-style-name") or style.get(f"{_STYLE}parent-style-name"):
            self.codes[name] = self.codes.get(source, "")

    @staticmethod
    def _code_of(part: Element) -> str:
        if part.tag == f"{_NUMBER}text":
            return f'"{part.text or ""}"'
        if part.tag == f"{_NUMBER}text-content":
            return "@"
        if part.tag != f"{_NUMBER}number":
            return ""
        # Texts that stand between the digits, by the number of digits to their right.
        literals = {int(literal.get(f"{_NUMBER}position", 0)): literal.text or "" for literal in part}
        least_digits = min(int(part.get(f"{_NUMBER}min-integer-digits", 1)), MOST_DIGITS)
        highest_place = min(max(least_digits, *literals, 1), MOST_DIGITS)
        code = ""
        for place in range(highest_place, -1, -1):
            digit = "0" if place < least_digits else "#"
            literal = literals.get(place, "")
            code += f'{digit}"{literal}"'
        decimals = int(part.get(f"{_NUMBER}min-decimal-places") or part.get(f"{_NUMBER}decimal-places") or 0)
        return f"{code}.{'0' * min(decimals, MOST_DIGITS)}" if decimals else code


class _SheetReader:
    def __init__(self, styles: _Styles) -> None:
        self.styles = styles
        self.appearance = Appearance()
        self.column_styles: list[str] = []
        self.next_row = 0

    def read_column(self, element: Element) -> None:
        first = len(self.column_styles)
        count = _count(element, "number-columns-repeated")
        self.column_styles += [element.get(f"{_TABLE}default-cell-style-name", "")] * count
        if _is_hidden(element):
            self.appearance.hidden_columns.append(range(first, first + count))

    def read_row(self, element: Element) -> None:
        rows = range(self.next_row, self.next_row + _count(element, "number-rows-repeated"))
        self.next_row = rows.stop
        if _is_hidden(element):
            self.appearance.hidden_rows.append(rows)
        column = 0
        for cell in element:
            columns = range(column, column + _count(cell, "number-columns-repeated"))
            if shown := self._shown(cell, column):
                for position in map(Position._make, product(rows, columns)):
                    self.appearance.cells[position] = shown
            if cell.get(f"{_OFFICE}value-type"):
                self._note_name_formats(cell, rows, columns)
            height = _count(cell, "number-rows-spanned")
            width = _count(cell, "number-columns-spanned")
            if height * width > 1:
                last = Position(rows.start + height - 1, column + width - 1)
                self.appearance.merges.append(Merge(Position(rows.start, column), last))
            column = columns.stop

    def _format_code(self, cell: Element, column: int) -> str:
        column_style = self.column_styles[column] if column < len(self.column_styles) else ""
        return self.styles.codes.get(cell.get(f"{_TABLE}style-name", column_style), "")

    def _note_name_formats(self, cell: Element, rows: range, columns: range) -> None:
        for column in columns:
            code = self._format_code(cell, column)
            if parse_name_format(code):
                self.appearance.add_name_format(column, rows.start, rows.stop - 1, code)

    def _shown(self, cell: Element, column: int) -> Shown | None:
        """Return what the cell shows, or None if its stored value says the same."""
        if failed := _failed_formula(cell):
            return failed
        kind = cell.get(f"{_OFFICE}value-type")
        value = cell.get(f"{_OFFICE}value")
        if kind == "time":
            return _shown_duration(cell.get(f"{_OFFICE}time-value", ""))
        if kind == "percentage" and value:
            return show_number(float(value), NumberFormat(is_percentage=True))
        if kind == "float" and value:
            return self._shown_number(cell, column, value)
        return None

    def _shown_number(self, cell: Element, column: int, value: str) -> Shown | None:
        if number_format := parse_format(self._format_code(cell, column)):
            return show_number(float(value), number_format)
        text = cell.findtext(f"{_TEXT}p") or ""
        has_leading_zeros = re.fullmatch("0[0-9]+", text) and int(text) == float(value)
        return Shown("exact", text) if has_leading_zeros else None


def _failed_formula(cell: Element) -> Shown | None:
    """Return what a formula shows if it gave an error or was never computed."""
    formula = cell.get(f"{_TABLE}formula")
    if not formula:
        return None
    text = cell.findtext(f"{_TEXT}p")
    if text and _ERROR.fullmatch(text):
        return Shown("text", text)
    if text is None and not any(name.endswith("value") for name in cell.attrib):
        return Shown("uncomputed", "=" + formula.partition("=")[2])
    return None


def _shown_duration(iso_duration: str) -> Shown | None:
    match = _DURATION.fullmatch(iso_duration)
    if not match:
        return None
    sign, *parts = match.groups(default="0")
    days, hours, minutes, seconds = map(float, parts)
    total_seconds = ((days * 24 + hours) * 60 + minutes) * 60 + seconds
    return show_duration(-total_seconds if sign else total_seconds)
