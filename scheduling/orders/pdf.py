"""Service orders as PDF, in black and white. Each starts a page, and continues on another if it must."""

import datetime as dt
from collections.abc import Iterable

from django.utils.formats import date_format
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from irrigation.district.models import District
from irrigation.formatting.dates import date_text, in_words
from irrigation.formatting.figures import figure, money
from scheduling.models import OrderLine, Schedule, ServiceOrder
from scheduling.orders.pdf_canvas import Paper
from scheduling.orders.text import clock_time, line_notes, order_link, restriction_notes_on, schedule_notes

LEFT, RIGHT, TOP, BOTTOM = 16, 194, 20, 274
ON, OFF, HOURS, STRIP = 56, 86, 124, 130  # where the table's columns are
LINE = 6.5
QR = 30
CLOSING = 46  # the height of the totals and the receipt


def orders_pdf(district: District, schedule: Schedule, orders: Iterable[ServiceOrder], site: str | None) -> bytes:
    """With no `site` there are no QR codes, which hold the private links."""
    paper = Paper(_("Service orders of %(date)s") % {"date": date_text(schedule.date)}, get_language())
    printer = _Printer(paper, district, schedule, site)
    for order in orders:
        printer.print_order(order)
    return paper.content()


class _Printer:
    def __init__(self, paper: Paper, district: District, schedule: Schedule, site: str | None) -> None:
        self.paper, self.district, self.schedule, self.site = paper, district, schedule, site
        self.clocks = [schedule.day.clock(edge) for edge in range(schedule.day.window_count + 1)]
        self.weekdays = [in_words(clock, "D") for clock in self.clocks]
        self.period = _("From %(start)s to %(end)s") % {"start": _when(self.clocks[0]), "end": _when(self.clocks[-1])}
        self.issued = _("Version %(version)s, issued on %(when)s.") % {
            "version": schedule.version,
            "when": _when(schedule.made_at.astimezone(schedule.day.zone)),
        }
        self.y = 0.0

    def print_order(self, order: ServiceOrder) -> None:
        self._begin_page(order, continued=False)
        for note in restriction_notes_on(self.schedule, order.canal_key):
            self._turn_page_if_short_of(3 * LINE, order)
            self.y += 2
            self._paragraph(note, 11, bold=True)
        if not order.hours:
            self.y += 14
            self.paper.text(LEFT, self.y, _("No irrigation on this day."), 20, bold=True)
            self.y += 4
        if order.hours or any(line.unserved_hours or line.is_suspended for line in order.lines.all()):
            self._table_head()
            for line in order.lines.all():
                self._sector(order, line)
        self._turn_page_if_short_of(CLOSING, order)
        self._closing(order)
        self.paper.end_page()

    def _begin_page(self, order: ServiceOrder, continued: bool) -> None:
        paper = self.paper
        title = _("Service order no. %(number)s") % {"number": order.number}
        paper.text(LEFT, TOP, title + " " + _("(continued)") if continued else title, 15, bold=True)
        paper.text(RIGHT, TOP, date_format(self.schedule.date, "SHORT_DATE_FORMAT"), 15, bold=True, align=1)
        self.y = TOP + 1
        self._paragraph(self.district.name, 11)
        for note in schedule_notes(self.district, self.schedule):
            self._paragraph(note, 11, bold=True)
        if order.is_replacement:
            self._paragraph(_("This order replaces the earlier one."), 11, bold=True)
        self.y += 3
        paper.rule(LEFT, RIGHT, self.y, 1.2)
        if self.site is not None:
            paper.qr_code(RIGHT - QR, self.y + 4, QR, f"{order_link(self.site, order)}&l={order.property_id}")
            paper.text(RIGHT - QR / 2, self.y + QR + 9, _("Always up to date here"), 8, align=0.5)
        under_the_code, width = self.y + QR + 6, RIGHT - LEFT - QR - 6
        self.y += 2
        self._paragraph(order.property_name, 22, True, width)
        for text in filter(
            None, [order.farmer_name, order.canal_name and _("Canal: %(name)s") % {"name": order.canal_name}]
        ):
            self._paragraph(text, 14, False, width)
        self.y += 1
        self._paragraph(self.period, 11, False, width)
        self.y = max(self.y, under_the_code)
        paper.text(LEFT, BOTTOM + 9, self.issued, 9)

    def _turn_page_if_short_of(self, height: float, order: ServiceOrder) -> bool:
        if self.y + height <= BOTTOM:
            return False
        self.paper.text(RIGHT, BOTTOM + 9, _("Continues overleaf"), 9, bold=True, align=1)
        self.paper.end_page()
        self._begin_page(order, continued=True)
        return True

    def _paragraph(self, text: str, size: float, bold: bool = False, width: float = RIGHT - LEFT) -> None:
        for part in self.paper.wrap(text, width, size, bold):
            self.y += size * 0.45
            self.paper.text(LEFT, self.y, part, size, bold)

    def _table_head(self) -> None:
        self.y += 11
        for x, title in (LEFT, _("Sector")), (ON, _("Turn on")), (OFF, _("Turn off")):
            self.paper.text(x, self.y, title, 10, bold=True)
        self.paper.text(HOURS, self.y, _("Hours"), 10, bold=True, align=1)
        for edge in range(0, len(self.clocks), 3):
            self.paper.text(self._strip_x(edge), self.y, f"{self.clocks[edge]:%H}", 8, align=0.5)
        self.y += 2
        self.paper.rule(LEFT, RIGHT, self.y, 0.8)

    def _sector(self, order: ServiceOrder, line: OrderLine) -> None:
        paper, blocks = self.paper, line.blocks()
        names = paper.wrap(line.sector_name, ON - LEFT - 3, 12, bold=True)
        notes = [part for note in line_notes(line) for part in paper.wrap(note, STRIP - ON - 3, 11)]
        height = max(len(names), len(blocks) + len(notes), 1 + bool(line.depth_mm)) * LINE + 3
        if self._turn_page_if_short_of(height, order):
            self._table_head()
        first = self.y + LINE
        for place, name in enumerate(names):
            paper.text(LEFT, first + place * LINE, name, 12, bold=True)
        for place, block in enumerate(blocks):
            y = first + place * LINE
            for x, edge in (ON, block.start), (OFF, block.stop):
                time, _space, turn = clock_time(self.schedule.day, edge).partition(" ")
                paper.text(x, y, time, 15, bold=True)
                paper.text(x + 14.5, y, f"{self.weekdays[edge]} {turn}".strip(), 8 if turn else 11)
            paper.text(HOURS, y, f"{len(block)} h", 12, align=1)
        for place, note in enumerate(notes, len(blocks)):
            paper.text(ON, first + place * LINE, note, 11)
        if line.depth_mm:
            paper.text(
                STRIP, first + LINE - 1, f"{figure(line.volume_m3)} m³ · {figure(round(line.depth_mm, 1))} mm", 10
            )
        for window in range(len(self.clocks) - 1):
            left, right = self._strip_x(window), self._strip_x(window + 1)
            paper.box(left, first - 3.8, right - left, 4.4, filled=bool(line.windows >> window & 1))
        self.y += height
        paper.rule(LEFT, RIGHT, self.y)

    def _strip_x(self, edge: int) -> float:
        return STRIP + (RIGHT - 1.5 - STRIP) * edge / (len(self.clocks) - 1)

    def _closing(self, order: ServiceOrder) -> None:
        totals = [
            (LEFT, _("Water"), f"{figure(order.volume_m3)} m³"),
            (ON, _("Energy"), f"{figure(order.energy_kwh)} kWh"),
            (OFF + 14, _("Estimated cost"), money(order.cost, self.schedule.currency)),
        ]
        for x, title, value in totals if order.hours else ():
            self.paper.text(x, self.y + 9, title, 10)
            self.paper.text(x, self.y + 15, value, 14, bold=True)
        for left, right, title in (LEFT, HOURS, _("Received by")), (STRIP, RIGHT, _("Date and time")):
            self.paper.rule(left, right, self.y + CLOSING - 8)
            self.paper.text(left, self.y + CLOSING - 4, title, 9)


def _when(clock: dt.datetime) -> str:
    return f"{in_words(clock, 'l')} {date_format(clock, 'SHORT_DATE_FORMAT')}, {clock:%H:%M}"
