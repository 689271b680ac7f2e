"""Service orders as PDF, in black and white. Each starts a page, and continues on another if it must.

Lengths are in millimetres, and the sizes of fonts in points.
"""

import datetime as dt
from collections.abc import Iterable
from typing import NamedTuple

from django.utils.formats import date_format
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from irrigation.district.models import District
from irrigation.formatting.dates import date_text, in_words
from irrigation.formatting.figures import figure, money
from scheduling.models import OrderLine, Schedule, ServiceOrder
from scheduling.orders.links import order_link
from scheduling.orders.notes import line_notes, schedule_notes
from scheduling.orders.pdf_canvas import ALIGN_CENTRE, ALIGN_LEFT, ALIGN_RIGHT, PdfCanvas
from scheduling.orders.restrictions import restriction_notes_on
from scheduling.orders.times import clock_time

# The margins
LEFT = 16
RIGHT = 194
TOP = 20
BOTTOM = 274
FOOTER_Y = BOTTOM + 9

# The table's columns. The strip has a box for each window, filled where the sector runs.
ON_X = 56
OFF_X = 86
HOURS_X = 124
STRIP_X = 130
STRIP_WIDTH = RIGHT - 1.5 - STRIP_X
COLUMN_GAP = 3
WEEKDAY_OFFSET = 14.5  # from the start of a time to its weekday
WINDOWS_PER_LABEL = 3

ROW_HEIGHT = 6.5
LEADING_PER_POINT = 0.45  # the height of a paragraph's line, for each point of its font
QR_SIZE = 30
QR_MARGIN = 6
CLOSING_HEIGHT = 46  # of the totals and the receipt


class _Font(NamedTuple):
    size: float
    bold: bool = False


BANNER = _Font(20, bold=True)
PROPERTY_NAME = _Font(22, bold=True)
TITLE = _Font(15, bold=True)
ADDRESSEE = _Font(14)
BODY = _Font(11)
NOTICE = _Font(11, bold=True)
COLUMN_TITLE = _Font(10, bold=True)
SECTOR_NAME = _Font(12, bold=True)
TIME = _Font(15, bold=True)
HOURS = _Font(12)
TOTAL = _Font(14, bold=True)
LABEL = _Font(10)
FOOTER = _Font(9)
FOOTER_NOTICE = _Font(9, bold=True)
SMALL = _Font(8)


def orders_pdf(district: District, schedule: Schedule, orders: Iterable[ServiceOrder], site: str | None) -> bytes:
    """With no `site` there are no QR codes, which hold the private links."""
    paper = PdfCanvas(_("Service orders of %(date)s") % {"date": date_text(schedule.date)}, get_language())
    printer = _Printer(paper, district, schedule, site)
    for order in orders:
        printer.print_order(order)
    return paper.content()


class _Printer:
    """Prints orders down the page. `y` is how far down it has come."""

    def __init__(self, paper: PdfCanvas, district: District, schedule: Schedule, site: str | None) -> None:
        self.paper = paper
        self.district = district
        self.schedule = schedule
        self.site = site
        self.window_count = schedule.day.window_count
        self.clocks = [schedule.day.clock(edge) for edge in range(self.window_count + 1)]
        self.weekdays = [in_words(clock, "l")[:3] for clock in self.clocks]  # Django's short "Sab" lacks its accent
        self.period = _("From %(start)s to %(end)s") % {
            "start": _date_and_time(self.clocks[0]),
            "end": _date_and_time(self.clocks[-1]),
        }
        self.footer = _("Version %(version)s, issued on %(when)s.") % {
            "version": schedule.version,
            "when": _date_and_time(schedule.made_at.astimezone(schedule.day.zone)),
        }
        self.y = 0.0

    def print_order(self, order: ServiceOrder) -> None:
        self._begin_page(order, _title(order))
        self._restrictions(order)
        if not order.hours:
            self._no_irrigation_banner()
        if order.hours or any(line.unserved_hours or line.is_suspended for line in order.lines.all()):
            self._table_head()
            for line in order.lines.all():
                self._sector_row(order, line)
        if not self._has_room_for(CLOSING_HEIGHT):
            self._turn_page(order)
        if order.hours:
            self._totals(order)
        self._receipt()
        self.paper.end_page()

    def _begin_page(self, order: ServiceOrder, title: str) -> None:
        self._heading(order, title)
        if self.site is not None:
            self._qr_code(f"{order_link(self.site, order)}&l={order.property_id}")
        self._addressee(order)
        self._write(LEFT, FOOTER_Y, self.footer, FOOTER)

    def _has_room_for(self, height: float) -> bool:
        return self.y + height <= BOTTOM

    def _turn_page(self, order: ServiceOrder) -> None:
        self._write(RIGHT, FOOTER_Y, _("Continues overleaf"), FOOTER_NOTICE, ALIGN_RIGHT)
        self.paper.end_page()
        self._begin_page(order, _title(order) + " " + _("(continued)"))

    def _heading(self, order: ServiceOrder, title: str) -> None:
        self._write(LEFT, TOP, title, TITLE)
        self._write(RIGHT, TOP, date_format(self.schedule.date, "SHORT_DATE_FORMAT"), TITLE, ALIGN_RIGHT)
        self.y = TOP + 1
        self._paragraph(self.district.name, BODY)
        for note in schedule_notes(self.district, self.schedule):
            self._paragraph(note, NOTICE)
        if order.is_replacement:
            self._paragraph(_("This order replaces the earlier one."), NOTICE)
        self.y += 3
        self.paper.rule(LEFT, RIGHT, self.y, weight=1.2)

    def _qr_code(self, link: str) -> None:
        self.paper.qr_code(RIGHT - QR_SIZE, self.y + 4, QR_SIZE, link)
        self._write(RIGHT - QR_SIZE / 2, self.y + QR_SIZE + 9, _("Always up to date here"), SMALL, ALIGN_CENTRE)

    def _addressee(self, order: ServiceOrder) -> None:
        """Prints the property, its farmer, its canal and the period, left of the QR code."""
        below_qr_code = self.y + QR_SIZE + QR_MARGIN
        width = RIGHT - LEFT - QR_SIZE - QR_MARGIN
        self.y += 2
        self._paragraph(order.property_name, PROPERTY_NAME, width)
        if order.farmer_name:
            self._paragraph(order.farmer_name, ADDRESSEE, width)
        if order.canal_name:
            self._paragraph(_("Canal: %(name)s") % {"name": order.canal_name}, ADDRESSEE, width)
        self.y += 1
        self._paragraph(self.period, BODY, width)
        self.y = max(self.y, below_qr_code)

    def _restrictions(self, order: ServiceOrder) -> None:
        for note in restriction_notes_on(self.schedule, order.canal_key):
            if not self._has_room_for(3 * ROW_HEIGHT):
                self._turn_page(order)
            self.y += 2
            self._paragraph(note, NOTICE)

    def _no_irrigation_banner(self) -> None:
        self.y += 14
        self._write(LEFT, self.y, _("No irrigation on this day."), BANNER)
        self.y += 4

    def _table_head(self) -> None:
        self.y += 11
        self._write(LEFT, self.y, _("Sector"), COLUMN_TITLE)
        self._write(ON_X, self.y, _("Turn on"), COLUMN_TITLE)
        self._write(OFF_X, self.y, _("Turn off"), COLUMN_TITLE)
        self._write(HOURS_X, self.y, _("Hours"), COLUMN_TITLE, ALIGN_RIGHT)
        for edge in range(0, len(self.clocks), WINDOWS_PER_LABEL):
            self._write(self._strip_x(edge), self.y, f"{self.clocks[edge]:%H}", SMALL, ALIGN_CENTRE)
        self.y += 2
        self.paper.rule(LEFT, RIGHT, self.y, weight=0.8)

    def _sector_row(self, order: ServiceOrder, line: OrderLine) -> None:
        blocks = line.blocks()
        name_rows = self._wrap(line.sector_name, SECTOR_NAME, ON_X - LEFT - COLUMN_GAP)
        note_rows = []
        for note in line_notes(line):
            note_rows += self._wrap(note, BODY, STRIP_X - ON_X - COLUMN_GAP)
        strip_row_count = 2 if line.depth_mm else 1
        row_count = max(len(name_rows), len(blocks) + len(note_rows), strip_row_count)
        height = row_count * ROW_HEIGHT + 3
        if not self._has_room_for(height):
            self._turn_page(order)
            self._table_head()

        first_y = self.y + ROW_HEIGHT
        for row, name in enumerate(name_rows):
            self._write(LEFT, first_y + row * ROW_HEIGHT, name, SECTOR_NAME)
        for row, block in enumerate(blocks):
            self._block(block, first_y + row * ROW_HEIGHT)
        for row, note in enumerate(note_rows, start=len(blocks)):
            self._write(ON_X, first_y + row * ROW_HEIGHT, note, BODY)
        if line.depth_mm:
            water = f"{figure(line.volume_m3)} m³ · {figure(round(line.depth_mm, 1))} mm"
            self._write(STRIP_X, first_y + ROW_HEIGHT - 1, water, LABEL)
        self._strip(line, first_y)
        self.y += height
        self.paper.rule(LEFT, RIGHT, self.y)

    def _block(self, block: range, y: float) -> None:
        self._time(block.start, ON_X, y)
        self._time(block.stop, OFF_X, y)
        self._write(HOURS_X, y, f"{len(block)} h", HOURS, ALIGN_RIGHT)

    def _time(self, edge: int, x: float, y: float) -> None:
        time, _space, repeat_mark = clock_time(self.schedule.day, edge * self.schedule.window_minutes).partition(" ")
        self._write(x, y, time, TIME)
        if repeat_mark:
            self._write(x + WEEKDAY_OFFSET, y, f"{self.weekdays[edge]} {repeat_mark}", SMALL)
        else:
            self._write(x + WEEKDAY_OFFSET, y, self.weekdays[edge], BODY)

    def _strip(self, line: OrderLine, baseline: float) -> None:
        for window in range(self.window_count):
            left = self._strip_x(window)
            right = self._strip_x(window + 1)
            is_running = bool(line.windows >> window & 1)
            self.paper.box(left, baseline - 3.8, width=right - left, height=4.4, filled=is_running)

    def _strip_x(self, edge: int) -> float:
        return STRIP_X + STRIP_WIDTH * edge / self.window_count

    def _totals(self, order: ServiceOrder) -> None:
        self._total(LEFT, _("Water"), f"{figure(order.volume_m3)} m³")
        self._total(ON_X, _("Energy"), f"{figure(order.energy_kwh)} kWh")
        self._total(OFF_X + 14, _("Estimated cost"), money(order.cost, self.schedule.currency))

    def _total(self, x: float, label: str, amount: str) -> None:
        self._write(x, self.y + 9, label, LABEL)
        self._write(x, self.y + 15, amount, TOTAL)

    def _receipt(self) -> None:
        self._line_to_fill_in(LEFT, HOURS_X, _("Received by"))
        self._line_to_fill_in(STRIP_X, RIGHT, _("Date and time"))

    def _line_to_fill_in(self, left: float, right: float, label: str) -> None:
        self.paper.rule(left, right, self.y + CLOSING_HEIGHT - 8)
        self._write(left, self.y + CLOSING_HEIGHT - 4, label, FOOTER)

    def _paragraph(self, text: str, font: _Font, width: float = RIGHT - LEFT) -> None:
        for row in self._wrap(text, font, width):
            self.y += font.size * LEADING_PER_POINT
            self._write(LEFT, self.y, row, font)

    def _wrap(self, text: str, font: _Font, width: float) -> list[str]:
        return self.paper.wrap(text, width, font.size, font.bold)

    def _write(self, x: float, y: float, text: str, font: _Font, align: float = ALIGN_LEFT) -> None:
        self.paper.text(x, y, text, font.size, font.bold, align)


def _title(order: ServiceOrder) -> str:
    return _("Service order no. %(number)s") % {"number": order.number}


def _date_and_time(clock: dt.datetime) -> str:
    return f"{in_words(clock, 'l')} {date_format(clock, 'SHORT_DATE_FORMAT')}, {clock:%H:%M}"
