"""The whole Gantt on landscape A4, for the wall of the office."""

from collections.abc import Iterable

from django.utils.translation import get_language, ngettext
from django.utils.translation import gettext as _

from irrigation.district.models import District
from scheduling.models import OrderLine, Schedule, ServiceOrder
from scheduling.orders.notes import schedule_notes
from scheduling.orders.pdf_canvas import Paper
from scheduling.orders.restrictions import restriction_notes
from scheduling.orders.times import long_date
from scheduling.reports.timetable import canal_of, day_columns

LEFT, SECTOR, GRID, RIGHT, TOP, BOTTOM, ROW = 10, 52, 92, 287, 26, 196, 4.4
KEPT_TOGETHER = 8  # rows of one lot
CHEAP_GREY, GRID_GREY, BLOCK_GREY = 0.93, 0.75, 0.72


def timetable_pdf(
    district: District, schedule: Schedule, orders: Iterable[ServiceOrder], canal_id: int | None = None
) -> bytes:
    """The flows on top are the canal's, if one is given."""
    sheet = _Sheet(district, schedule, canal_id)
    sheet.print_restrictions(restriction_notes(schedule))
    for order in orders:
        sheet.print_lot(order)
    sheet.paper.end_page()
    return sheet.paper.content()


class _Sheet:
    def __init__(self, district: District, schedule: Schedule, canal_id: int | None) -> None:
        values = {"date": long_date(schedule.date), "version": schedule.version}
        self.title = _("Timetable of %(date)s, version %(version)s") % values
        self.paper = Paper(self.title, get_language(), is_landscape=True)
        self.district, self.notes = district, " ".join(schedule_notes(district, schedule))
        self.canal = canal_of(schedule, canal_id)
        self.columns = day_columns(schedule, self.canal, schedule.made_at)
        self.hours = [f"{schedule.day.clock(edge):%H}" for edge in range(len(self.columns) + 1)]
        self.width, self.page, self.y = (RIGHT - GRID) / len(self.columns), 0, 0.0
        self._begin_page()

    def print_restrictions(self, notes: list[str]) -> None:
        for line in (part for note in notes for part in self.paper.wrap(note, RIGHT - LEFT, 9, bold=True)):
            if self.y + ROW > BOTTOM:
                self.paper.end_page()
                self._begin_page()
            self.paper.shade(LEFT, self.y, RIGHT - LEFT, ROW, 1)
            self.paper.text(LEFT, self.y + 3.2, line, 9, bold=True)
            self.y += ROW

    def print_lot(self, order: ServiceOrder) -> None:
        paper, lines = self.paper, list(order.lines.all())
        for place in range(len(lines) or 1):
            if self.y + ROW * (1 if place else min(len(lines) or 1, KEPT_TOGETHER)) > BOTTOM:
                paper.end_page()
                self._begin_page()
            if place == 0 or self.y == TOP:
                paper.rule(LEFT, RIGHT, self.y)
                paper.text(LEFT, self.y + 3.2, paper.clip(order.property_name, SECTOR - LEFT - 4, 8, True), 8, True)
            elif place == 1:
                paper.text(LEFT, self.y + 3.2, paper.clip(order.farmer_name, SECTOR - LEFT - 4, 8), 8)
            if lines:
                self._sector(lines[place])
            else:
                paper.text(SECTOR, self.y + 3.2, _("No irrigation on this day."), 8)
            self.y += ROW

    def _sector(self, line: OrderLine) -> None:
        paper, y = self.paper, self.y
        hours = line.unserved_hours
        short = ngettext("%(hours)s h short", "%(hours)s h short", hours) % {"hours": hours} if hours else ""
        paper.text(SECTOR, y + 3.2, paper.clip(line.sector_name, GRID - SECTOR - 5 - paper.width(short, 7, True), 8), 8)
        if short:
            paper.text(GRID - 1, y + 3.2, short, 7, bold=True, align=1)
        for block in line.blocks():
            x, width = GRID + block.start * self.width + 0.3, len(block) * self.width - 0.6
            paper.shade(x, y + 0.7, width, 3, BLOCK_GREY)
            paper.box(x, y + 0.7, width, 3, filled=False)
            paper.text(x + width / 2, y + 3, f"{self.hours[block.start]}–{self.hours[block.stop]}", 7, True, 0.5)

    def _begin_page(self) -> None:
        paper, self.page, self.y = self.paper, self.page + 1, TOP
        paper.text(LEFT, 12, self.title, 12, bold=True)
        paper.text(RIGHT, 12, paper.clip(self.district.name, 120, 10), 10, align=1)
        flow = _("Flow, as %% of canal %(name)s") % self.canal if self.canal else _("Flow, as % of the outorga")
        paper.text(LEFT, 18.5, paper.clip(flow, GRID - LEFT - 4, 8), 8)
        paper.text(LEFT, TOP - 1.5, _("Lot"), 8, bold=True)
        paper.text(SECTOR, TOP - 1.5, _("Sector"), 8, bold=True)
        for window, column in enumerate(self.columns):
            x = GRID + window * self.width
            if column.band == "cheap":
                paper.shade(x, TOP - 5, self.width, BOTTOM - TOP + 5, CHEAP_GREY)
            paper.shade(x, TOP - 5, 0.15, BOTTOM - TOP + 5, 0 if column.after_midnight else GRID_GREY)
            paper.text(x + self.width / 2, 18.5, str(column.used_percent) if column.limit else "–", 8, align=0.5)
            paper.text(x + 0.8, TOP - 1.5, self.hours[window], 8, bold=True)
        paper.rule(LEFT, RIGHT, BOTTOM)
        paper.text(LEFT, BOTTOM + 5, self.notes, 8, bold=True)
        if any(column.band == "cheap" for column in self.columns):
            paper.shade(RIGHT - 50, BOTTOM + 2.4, 5, 3.2, CHEAP_GREY)
            paper.text(RIGHT - 43.5, BOTTOM + 5, _("Cheapest energy"), 8)
        paper.text(RIGHT, BOTTOM + 5, str(self.page), 8, align=1)
