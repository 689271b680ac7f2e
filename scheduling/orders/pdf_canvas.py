"""Write on A4 pages in millimetres from the top left. Text is drawn as it is: nothing here parses markup."""

import re
from functools import cache
from io import BytesIO

import segno
from reportlab import rl_config
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from irrigation.config.folders import ASSETS_DIR

FONTS = {False: "SourceSansPro-Regular", True: "SourceSansPro-Bold"}  # by boldness
rl_config.useA85 = False  # it makes the file larger, and takes a sixth of the time


@cache
def _register_fonts() -> None:
    for name in FONTS.values():
        pdfmetrics.registerFont(TTFont(name, ASSETS_DIR / "static/vendor/source-sans" / f"{name}.ttf"))


class Paper:
    def __init__(self, title: str, language: str, is_landscape: bool = False) -> None:
        _register_fonts()
        self._file = BytesIO()
        size = A4[::-1] if is_landscape else A4
        self._top = size[1]
        self._canvas = Canvas(self._file, pagesize=size, lang=language, initialFontName=FONTS[False])
        self._canvas.setTitle(title)

    def text(self, x: float, y: float, text: str, size: float, bold: bool = False, align: float = 0) -> None:
        """`y` is the baseline. `align` is 0 to start at `x`, 0.5 to centre on it, 1 to end at it."""
        self._canvas.setFont(FONTS[bold], size)
        self._canvas.drawString((x - (align and align * self.width(text, size, bold))) * mm, self._top - y * mm, text)

    def width(self, text: str, size: float, bold: bool = False) -> float:
        return float(pdfmetrics.stringWidth(text, FONTS[bold], size) / mm)

    def wrap(self, text: str, width: float, size: float, bold: bool = False) -> list[str]:
        """Break at spaces, or inside a word that is wider than the line."""
        lines = []
        while self.width(text, size, bold) > width:
            fits = next(n for n in range(len(text), 0, -1) if n == 1 or self.width(text[:n], size, bold) <= width)
            cut = space if (space := text.rfind(" ", 0, fits + 1)) > 0 else fits
            lines.append(text[:cut])
            text = text[cut:].lstrip()
        return [*lines, text]

    def clip(self, text: str, width: float, size: float, bold: bool = False) -> str:
        """One line of it, which shows that it was cut."""
        first, *rest = self.wrap(text, width, size, bold)
        return first + "…" if rest else first

    def rule(self, left: float, right: float, y: float, weight: float = 0.4) -> None:
        self._canvas.setLineWidth(weight)
        self._canvas.line(left * mm, self._top - y * mm, right * mm, self._top - y * mm)

    def box(self, x: float, y: float, width: float, height: float, filled: bool, weight: float = 0.3) -> None:
        """Written out, because a day has 180,000 of these and ReportLab is slow to format numbers."""
        place = f"{x * mm:.2f} {self._top - (y + height) * mm:.2f} {width * mm:.2f} {height * mm:.2f}"
        self._canvas.addLiteral(f"{weight} w {place} re {'B' if filled else 'S'}")

    def shade(self, x: float, y: float, width: float, height: float, grey: float) -> None:
        """`grey` runs from 0 for black to 1 for white."""
        self._canvas.setFillGray(grey)
        self._canvas.rect(x * mm, self._top - (y + height) * mm, width * mm, height * mm, stroke=False, fill=True)
        self._canvas.setFillGray(0)

    def qr_code(self, x: float, y: float, size: float, text: str) -> None:
        """Any mask is valid, and choosing the best one takes most of the time."""
        rows = segno.make_qr(text, error="m", mask=2).matrix
        runs = ((run, top) for top, row in enumerate(rows) for run in re.finditer(b"\x01+", row))
        path = " ".join(f"{run.start()} {top} {len(run[0])} 1 re" for run, top in runs)
        module = size * mm / len(rows)
        self._canvas.addLiteral(f"q {module:.3f} 0 0 {-module:.3f} {x * mm:.2f} {self._top - y * mm:.2f} cm {path} f Q")

    def end_page(self) -> None:
        self._canvas.showPage()

    def content(self) -> bytes:
        self._canvas.save()
        return self._file.getvalue()
