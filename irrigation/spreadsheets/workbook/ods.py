"""The appearance of an ODS workbook's sheets. A row or a cell may stand for many that are alike."""

import re
from collections.abc import Collection
from itertools import product
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from irrigation.spreadsheets.workbook.appearance import Appearance, Merge, Position, Shown
from irrigation.spreadsheets.workbook.number_formats import NumberFormat, parse_format, show_duration, show_number

CONTENT = "content.xml"
_OFFICE, _TABLE, _TEXT, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style", "datastyle")
)
_DURATION = re.compile(r"(-?)P(?:([0-9]+)D)?T?(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9.]+)S)?")
_ERROR = re.compile(r"#[^\s0-9]\S*|Erro?: ?[0-9]{3}")


def appearances(archive: ZipFile, names: Collection[str]) -> dict[str, Appearance]:
    styles, found = _Styles(), {}
    sheet = _SheetReader(styles)
    for part in filter(archive.namelist().__contains__, ("styles.xml", CONTENT)):
        with archive.open(part) as file:
            for _event, element in iterparse(file):
                if element.tag == f"{_TABLE}table-row":
                    sheet.read_row(element)
                    element.clear()
                elif element.tag == f"{_TABLE}table-column":
                    sheet.read_column(element)
                elif element.tag == f"{_TABLE}table":
                    found[element.get(f"{_TABLE}name", "")] = sheet.appearance
                    sheet = _SheetReader(styles)
                elif element.tag in (f"{_STYLE}style", f"{_NUMBER}number-style"):
                    styles.read(element)
    return {name: found[name] for name in names}


def _count(element: Element, attribute: str) -> int:
    return int(element.get(_TABLE + attribute, 1))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility") in ("collapse", "filter")


class _Styles:
    """A cell's style names a number style, itself or through its parent. That is kept as Excel's code for it."""

    def __init__(self) -> None:
        self.codes: dict[str, str] = {}

    def read(self, style: Element) -> None:
        name = style.get(f"{_STYLE}name", "")
        if (first_section := style.find(f"{_STYLE}map")) is not None and style.tag == f"{_NUMBER}number-style":
            # The style's own parts are for what its conditions leave over: as a rule, negative numbers.
            self.codes[name] = self.codes.get(first_section.get(f"{_STYLE}apply-style-name", ""), "")
        elif style.tag == f"{_NUMBER}number-style":
            self.codes[name] = "".join(map(self._code_of, style))
        elif source := style.get(f"{_STYLE}data-style-name") or style.get(f"{_STYLE}parent-style-name"):
            self.codes[name] = self.codes.get(source, "")

    def format_of(self, name: str) -> NumberFormat | None:
        return parse_format(self.codes.get(name, ""))

    @staticmethod
    def _code_of(part: Element) -> str:
        if part.tag == f"{_NUMBER}text":
            return f'"{part.text or ""}"'
        if part.tag != f"{_NUMBER}number":
            return ""
        texts = {int(text.get(f"{_NUMBER}position", 0)): text.text or "" for text in part}  # by digits to their right
        least_digits = min(int(part.get(f"{_NUMBER}min-integer-digits", 1)), 30)
        places = reversed(range(min(max(least_digits, *texts, 1), 30) + 1))
        return "".join(f'{"0" if place < least_digits else "#"}"{texts.get(place, "")}"' for place in places)


class _SheetReader:
    def __init__(self, styles: _Styles) -> None:
        self.styles, self.appearance = styles, Appearance()
        self.column_styles: list[str] = []
        self.next_row = 0

    def read_column(self, element: Element) -> None:
        first, count = len(self.column_styles), _count(element, "number-columns-repeated")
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
                self.appearance.cells |= dict.fromkeys(map(Position._make, product(rows, columns)), shown)
            height, width = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
            if height * width > 1:
                last = Position(rows.start + height - 1, column + width - 1)
                self.appearance.merges.append(Merge(Position(rows.start, column), last))
            column = columns.stop

    def _shown(self, cell: Element, column: int) -> Shown | None:
        kind = cell.get(f"{_OFFICE}value-type")
        if formula := cell.get(f"{_TABLE}formula"):
            text = cell.findtext(f"{_TEXT}p")
            if text and _ERROR.fullmatch(text):
                return Shown("text", text)
            if text is None and not any(name.endswith("value") for name in cell.attrib):
                return Shown("uncomputed", "=" + formula.partition("=")[2])
        if kind == "time" and (duration := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
            days, hours, minutes, seconds = (float(part or 0) for part in duration.groups()[1:])
            return show_duration((-1 if duration[1] else 1) * (((days * 24 + hours) * 60 + minutes) * 60 + seconds))
        value = cell.get(f"{_OFFICE}value")
        if kind not in ("float", "percentage") or not value:
            return None
        if kind == "percentage":
            return show_number(float(value), NumberFormat(is_percentage=True))
        column_style = self.column_styles[column] if column < len(self.column_styles) else ""
        if number_format := self.styles.format_of(cell.get(f"{_TABLE}style-name", column_style)):
            return show_number(float(value), number_format)
        text = cell.findtext(f"{_TEXT}p") or ""
        return Shown("exact", text) if re.fullmatch("0[0-9]+", text) and int(text) == float(value) else None
