"""Lay a document out as bands, one below the other, so that its height is known before any of it is printed.

Lengths are in millimetres, and the sizes of fonts in points. A mark's `y` counts from the top of its band.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from scheduling.orders.pdf_canvas import ALIGN_LEFT, ALIGN_RIGHT, PdfCanvas

PAGE_WIDTH = 210
PAGE_HEIGHT = 297
LEFT = 14
RIGHT = PAGE_WIDTH - LEFT
TOP = 10
BOTTOM = PAGE_HEIGHT - 16
FOOTER_Y = BOTTOM + 6
LEADING_PER_POINT = 0.44  # the height of a line, for each point of its font
BASELINE = 0.76  # as a share of a line's height


class Font(NamedTuple):
    size: float
    bold: bool = False

    @property
    def leading(self) -> float:
        return self.size * LEADING_PER_POINT


FOOTER = Font(9, bold=True)


class Text(NamedTuple):
    x: float
    y: float
    text: str
    font: Font
    align: float = ALIGN_LEFT

    def draw(self, paper: PdfCanvas, top: float) -> None:
        paper.text(self.x, top + self.y, self.text, self.font.size, self.font.bold, self.align)


class Rule(NamedTuple):
    y: float
    weight: float = 0.4
    left: float = LEFT
    right: float = RIGHT

    def draw(self, paper: PdfCanvas, top: float) -> None:
        paper.rule(self.left, self.right, top + self.y, self.weight)


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    is_filled: bool

    def draw(self, paper: PdfCanvas, top: float) -> None:
        paper.box(self.x, top + self.y, self.width, self.height, self.is_filled)


class QrCode(NamedTuple):
    x: float
    y: float
    size: float
    link: str

    def draw(self, paper: PdfCanvas, top: float) -> None:
        paper.qr_code(self.x, top + self.y, self.size, self.link)


Mark = Text | Rule | Box | QrCode


class Band(NamedTuple):
    """A piece of a document, as wide as the page, that is never split between two pages."""

    height: float
    marks: Sequence[Mark] = ()


class Document(NamedTuple):
    head: Band  # on each of its pages
    body: list[Band]

    @property
    def height(self) -> float:
        return self.head.height + sum(band.height for band in self.body)

    def pages(self) -> list[list[Band]]:
        """The bands of its body, by whole page."""
        room = BOTTOM - TOP - self.head.height
        pages: list[list[Band]] = [[]]
        used = 0.0
        for band in self.body:
            if pages[-1] and used + band.height > room:
                pages.append([])
                used = 0
            pages[-1].append(band)
            used += band.height
        return pages


def paragraph(paper: PdfCanvas, text: str, font: Font, left: float = LEFT, right: float = RIGHT) -> Band:
    rows = paper.wrap(text, right - left, font.size, font.bold) if text else []
    marks = [Text(left, (number + BASELINE) * font.leading, row, font) for number, row in enumerate(rows)]
    return Band(len(rows) * font.leading, marks)


def side_by_side(*bands: Band) -> Band:
    return Band(max(band.height for band in bands), [mark for band in bands for mark in band.marks])


def stacked(*bands: Band) -> Band:
    height = 0.0
    marks: list[Mark] = []
    for band in bands:
        marks += [mark._replace(y=mark.y + height) for mark in band.marks] if height else band.marks
        height += band.height
    return Band(height, marks)


def draw_bands(paper: PdfCanvas, bands: Iterable[Band], top: float) -> None:
    for band in bands:
        for mark in band.marks:
            mark.draw(paper, top)
        top += band.height


def print_on_whole_pages(paper: PdfCanvas, document: Document, footer: str = "") -> None:
    pages = document.pages()
    for number, bands in enumerate(pages, 1):
        draw_bands(paper, [document.head, *bands], TOP)
        if footer:
            Text(LEFT, FOOTER_Y, footer, FOOTER).draw(paper, 0)
        if len(pages) > 1:
            count = _("Page %(number)s of %(count)s") % {"number": number, "count": len(pages)}
            Text(RIGHT, FOOTER_Y, count, FOOTER, ALIGN_RIGHT).draw(paper, 0)
        paper.end_page()
