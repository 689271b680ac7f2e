"""The whole Gantt on landscape A4, for the wall of the office."""

from collections.abc import Iterable

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from irrigation.district.models import District
from scheduling.models import Schedule, ServiceOrder
from scheduling.orders.paper import Paper
from scheduling.orders.wording import long_date

LEFT, SECTOR, GRID, RIGHT, TOP, BOTTOM, ROW = 10, 58, 92, 287, 26, 198, 4.4


def timetable_pdf(district: District, schedule: Schedule, orders: Iterable[ServiceOrder]) -> bytes:
    title = _("Timetable of %(date)s, version %(version)s") % {
        "date": long_date(schedule.date),
        "version": schedule.version,
    }
    paper, day = Paper(title, get_language(), is_landscape=True), schedule.day
    width, y = (RIGHT - GRID) / day.window_count, float(TOP)
    hours = [f"{day.clock(window):%H}" for window in range(day.window_count)]

    def begin_page() -> None:
        paper.text(LEFT, 12, title, 12, bold=True)
        paper.text(RIGHT, 12, paper.wrap(district.name, 120, 10)[0], 10, align=1)
        paper.text(LEFT, 18.5, _("Flow, as % of the outorga"), 8)
        for window, (flow, limit) in enumerate(zip(schedule.flows, schedule.flow_limits, strict=True)):
            x = GRID + window * width
            paper.text(x + width / 2, 18.5, str(round(100 * flow / limit)) if limit else "–", 8, align=0.5)
            paper.text(x + 0.6, TOP - 1.5, hours[window], 8, bold=True)
            paper.box(x, TOP, width, BOTTOM - TOP, filled=False, weight=0.1)

    begin_page()
    for order in orders:
        lines = list(order.lines.all())
        for place, line in enumerate(lines):
            if y + ROW * (1 if place else min(len(lines), 8)) > BOTTOM:
                paper.end_page()
                begin_page()
                y = TOP
            if place == 0 or y == TOP:
                paper.rule(LEFT, RIGHT, y)
                paper.text(LEFT, y + 3.2, paper.wrap(order.property_name, SECTOR - LEFT - 2, 8, True)[0], 8, bold=True)
            paper.text(SECTOR, y + 3.2, paper.wrap(line.sector_name, GRID - SECTOR - 2, 8)[0], 8)
            for block in line.blocks():
                paper.box(GRID + block.start * width + 0.3, y + 1.2, len(block) * width - 0.6, 2, filled=True)
            y += ROW
    paper.end_page()
    return paper.content()
