"""Write on A4 pages in millimetres from the top left. Text is drawn as it is: nothing here parses markup."""

import zlib
from bisect import bisect_right
from functools import cache, lru_cache
from io import BytesIO

import numpy as np
import zxingcpp
from reportlab import rl_config
from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from irrigation.config.folders import ASSETS_DIR

FONTS = {False: "SourceSansPro-Regular", True: "SourceSansPro-Bold"}  # by boldness
ALIGN_LEFT = 0.0
ALIGN_CENTRE = 0.5
ALIGN_RIGHT = 1.0
QR_MASK = 2  # any mask is valid, and choosing the best one takes most of the time
CACHED_TEXTS = 8192  # orders say the same few things over and over

rl_config.useA85 = False  # it makes the file larger, and takes a sixth of the time


@cache
def _register_fonts() -> None:
    for name in FONTS.values():
        pdfmetrics.registerFont(TTFont(name, ASSETS_DIR / "static/vendor/source-sans" / f"{name}.ttf"))


@lru_cache(CACHED_TEXTS)
def _text_width(text: str, size: float, bold: bool) -> float:
    return float(pdfmetrics.stringWidth(text, FONTS[bold], size) / mm)


class _QuickCompression:
    """A filter for ReportLab's streams, at a quicker level than its own."""

    pdfname = "FlateDecode"

    def encode(self, content: str | bytes) -> bytes:
        return zlib.compress(content.encode() if isinstance(content, str) else content, level=2)


class PdfCanvas:
    """What an order has many of is written as PDF operators, since ReportLab takes long to format each number."""

    def __init__(self, title: str, language: str, is_landscape: bool = False) -> None:
        _register_fonts()
        self._file = BytesIO()
        page_width, page_height = landscape(A4) if is_landscape else A4
        self._top = page_height
        self._canvas = Canvas(
            self._file,
            pagesize=(page_width, page_height),
            lang=language,
            initialFontName=FONTS[False],
            pageCompression=0,
        )
        self._canvas._doc.defaultStreamFilters = [_QuickCompression()]
        self._canvas.setTitle(title)
        self._text_operators = lru_cache(CACHED_TEXTS)(self._new_text_operators)

    def text(self, x: float, y: float, text: str, size: float, bold: bool = False, align: float = ALIGN_LEFT) -> None:
        """`y` is the baseline. `align` is the share of the text's width that lies left of `x`."""
        left = x - align * self.width(text, size, bold) if align else x
        origin = f"{left * mm:.4f} {self._top - y * mm:.4f}"
        self._canvas.addLiteral(f"BT {origin} Td {self._text_operators(text, size, bold)} ET")

    def _new_text_operators(self, text: str, size: float, bold: bool) -> str:
        """A font is embedded in subsets of 256 characters. In hexadecimal, no character needs escaping."""
        font, document = pdfmetrics.getFont(FONTS[bold]), self._canvas._doc
        return " ".join(
            f"{font.getSubsetInternalName(subset, document)} {size:g} Tf <{codes.hex()}> Tj"
            for subset, codes in font.splitString(text, document)
        )

    def width(self, text: str, size: float, bold: bool = False) -> float:
        return _text_width(text, size, bold)

    def wrap(self, text: str, width: float, size: float, bold: bool = False) -> list[str]:
        """Break at spaces, or inside a word that is wider than the line."""
        lines = []
        while self.width(text, size, bold) > width:
            fitting = self._characters_that_fit(text, width, size, bold)
            last_space = text.rfind(" ", 0, fitting + 1)
            cut = last_space if last_space > 0 else fitting
            lines.append(text[:cut])
            text = text[cut:].lstrip()
        return [*lines, text]

    def _characters_that_fit(self, text: str, width: float, size: float, bold: bool) -> int:
        """Returns at least 1, so that wrapping always moves on."""
        counts = range(1, len(text) + 1)
        return max(1, bisect_right(counts, width, key=lambda count: self.width(text[:count], size, bold)))

    def clip(self, text: str, width: float, size: float, bold: bool = False) -> str:
        """Returns as much as fits on one line, with an ellipsis if the text was cut."""
        first, *rest = self.wrap(text, width, size, bold)
        return first + "…" if rest else first

    def rule(self, left: float, right: float, y: float, weight: float = 0.4) -> None:
        height = f"{self._top - y * mm:.4f}"
        self._canvas.addLiteral(f"{weight} w {left * mm:.4f} {height} m {right * mm:.4f} {height} l S")

    def dashed_rule(self, left: float, right: float, y: float) -> None:
        self._canvas.setDash(4, 3)
        self.rule(left, right, y)
        self._canvas.setDash()

    def box(self, x: float, y: float, width: float, height: float, filled: bool, weight: float = 0.3) -> None:
        place = f"{x * mm:.2f} {self._top - (y + height) * mm:.2f} {width * mm:.2f} {height * mm:.2f}"
        self._canvas.addLiteral(f"{weight} w {place} re {'B' if filled else 'S'}")

    def shade(self, x: float, y: float, width: float, height: float, grey: float) -> None:
        """`grey` runs from 0 for black to 1 for white."""
        self._canvas.setFillGray(grey)
        self._canvas.rect(x * mm, self._top - (y + height) * mm, width * mm, height * mm, stroke=False, fill=True)
        self._canvas.setFillGray(0)

    def qr_code(self, x: float, y: float, size: float, text: str) -> None:
        """Draws each row's runs of dark modules as rectangles."""
        code = zxingcpp.create_barcode(text, zxingcpp.BarcodeFormat.QRCode, ec_level="M", data_mask=QR_MASK)
        is_dark = np.asarray(code.to_image(add_quiet_zones=False)) == 0
        rows, edges = np.diff(is_dark, prepend=False, append=False).nonzero()  # of each run, its start and its end
        runs = np.column_stack([edges[::2], rows[::2], edges[1::2] - edges[::2]])
        path = "%d %d %d 1 re " * len(runs) % tuple(runs.ravel().tolist())
        module = size * mm / len(is_dark)
        self._canvas.addLiteral(f"q {module:.3f} 0 0 {-module:.3f} {x * mm:.2f} {self._top - y * mm:.2f} cm {path}f Q")

    def end_page(self) -> None:
        self._canvas.showPage()

    def content(self) -> bytes:
        self._canvas.save()
        return self._file.getvalue()
