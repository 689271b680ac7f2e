"""Service orders as PDF, in black and white. Each starts a page, and continues on another if it must."""

import datetime as dt
from collections.abc import Iterable

from django.utils.formats import date_format
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from irrigation.district.models import District
from scheduling.models import OrderLine, Schedule, ServiceOrder
from scheduling.orders.paper import Paper
from scheduling.templatetags.figures import figure, in_words, money

LEFT, RIGHT, TOP, BOTTOM = 16, 194, 20, 274
ON, OFF, HOURS, STRIP = 56, 86, 124, 130  # where the table's columns are
LINE = 6.5
CLOSING = 46  # the height of the totals and the receipt


def orders_pdf(district: District, schedule: Schedule, orders: Iterable[ServiceOrder]) -> bytes:
    paper = Paper(_("Service orders of %(date)s") % {"date": schedule.date}, get_language())
    printer = _Printer(paper, district, schedule)
    for order in orders:
        printer.print_order(order)
    return paper.content()


class _Printer:
    def __init__(self, paper: Paper, district: District, schedule: Schedule) -> None:
        self.paper, self.district, self.schedule = paper, district, schedule
        self.clocks = [schedule.day.clock(edge) for edge in range(schedule.day.window_count + 1)]
        self.weekdays = [in_words(clock, "D") for clock in self.clocks]
        self.period = _("From %(start)s to %(end)s") % {"start": _when(self.clocks[0]), "end": _when(self.clocks[-1])}
        self.issued = _("Version %(version)s, issued on %(when)s. It replaces any earlier version for this day.") % {
            "version": schedule.version,
            "when": _when(schedule.issued_at.astimezone(schedule.day.zone)),
        }
        self.y = 0.0

    def print_order(self, order: ServiceOrder) -> None:
        self._begin_page(order, continued=False)
        if order.hours or order.unserved_hours:
            self._table_head()
            for line in order.lines.all():
                self._sector(order, line)
        else:
            self.y += 14
            self.paper.text(LEFT, self.y, _("No irrigation on this day."), 20, bold=True)
            self.y += 4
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
        if self.district.sample:
            self._paragraph(_("DEMONSTRATION: this is not a real order."), 11, bold=True)
        self.y += 3
        paper.rule(LEFT, RIGHT, self.y, 1.2)
        self.y += 2
        self._paragraph(order.property_name, 22, bold=True)
        if order.farmer_name:
            self._paragraph(order.farmer_name, 14)
        self.y += 1
        self._paragraph(self.period, 11)
        paper.text(LEFT, BOTTOM + 9, self.issued, 9)

    def _turn_page_if_short_of(self, height: float, order: ServiceOrder) -> bool:
        if self.y + height <= BOTTOM:
            return False
        self.paper.text(RIGHT, BOTTOM + 9, _("Continues overleaf"), 9, bold=True, align=1)
        self.paper.end_page()
        self._begin_page(order, continued=True)
        return True

    def _paragraph(self, text: str, size: float, bold: bool = False) -> None:
        for part in self.paper.wrap(text, RIGHT - LEFT, size, bold):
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
        notes = [] if blocks else [_("Do not turn on.")]
        if line.unserved_hours:
            notes.append(_("%(hours)s h could not be served.") % {"hours": line.unserved_hours})
        height = max(len(names), len(blocks) + len(notes)) * LINE + 3
        if self._turn_page_if_short_of(height, order):
            self._table_head()
        first = self.y + LINE
        for place, name in enumerate(names):
            paper.text(LEFT, first + place * LINE, name, 12, bold=True)
        for place, block in enumerate(blocks):
            y = first + place * LINE
            for x, edge in (ON, block.start), (OFF, block.stop):
                paper.text(x, y, f"{self.clocks[edge]:%H:%M}", 15, bold=True)
                paper.text(x + 14.5, y, self.weekdays[edge], 11)
            paper.text(HOURS, y, f"{len(block)} h", 12, align=1)
        for place, note in enumerate(notes, len(blocks)):
            paper.text(ON, first + place * LINE, note, 12)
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
