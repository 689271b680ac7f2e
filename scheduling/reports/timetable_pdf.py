"""The whole Gantt on landscape A4, for the wall of the office."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from irrigation.district.models import District
from irrigation.formatting.durations import duration
from scheduling.models import Schedule, ServiceOrder
from scheduling.orders.notes import schedule_notes
from scheduling.orders.pdf_canvas import ALIGN_CENTRE, ALIGN_RIGHT, PdfCanvas
from scheduling.orders.restrictions import restriction_notes
from scheduling.orders.times import long_date
from scheduling.reports.pump_runs import PumpLines, lines_by_pump
from scheduling.reports.timetable_bars import Bar, bars_of
from scheduling.reports.timetable_columns import Column, canal_of, day_columns
from scheduling.solver.times import HOUR

# In millimetres from the page's left edge:
LEFT = 10
SECTOR_LEFT = 52
GRID_LEFT = 92
RIGHT = 287

# In millimetres from its top edge:
TITLE_BASELINE = 12
FLOW_BASELINE = 18.5
GRID_TOP = 21
HEADING_BASELINE = 24.5
ROWS_TOP = 26
ROWS_BOTTOM = 196
FOOTER_BASELINE = 201

# In millimetres:
ROW_HEIGHT = 4.4
ROW_BASELINE = 3.2  # below the row's top
BLOCK_TOP = 0.7  # below the row's top
BLOCK_BASELINE = 3  # below the row's top
BLOCK_HEIGHT = 3
LABEL_GAP = 0.6  # between a short bar and its times
SECTOR_INDENT = 3  # under its pump
COLUMN_GAP = 4
GRID_LINE_WIDTH = 0.15
DISTRICT_NAME_WIDTH = 120
LEGEND_WIDTH = 25  # of each entry but the last

# In points:
TITLE_SIZE = 12
DISTRICT_NAME_SIZE = 10
RESTRICTION_SIZE = 9
TEXT_SIZE = 8
SMALL_SIZE = 7
HALF_HOUR_SIZE = 6

BLACK = 0
BLOCK_GREY = 0.72
GRID_GREY = 0.75
WHITE = 1
BAND_GREYS = {"cheap": 0.93, "closed": 0.82}

ROWS_KEPT_TOGETHER = 8  # of one property


class _Row(NamedTuple):
    pump: PumpLines
    is_in_pump: bool  # a sector under the row of the pump that it shares


def timetable_pdf(
    district: District, schedule: Schedule, orders: Iterable[ServiceOrder], canal_id: int | None = None
) -> bytes:
    """The flows on top are the canal's, if one is given."""
    printer = _TimetablePrinter(district, schedule, canal_id)
    printer.begin_page()
    for note in restriction_notes(schedule):
        printer.print_restriction(note)
    for order in orders:
        printer.print_order(order)
    printer.paper.end_page()
    return printer.paper.content()


def _rows_of(order: ServiceOrder) -> Iterator[_Row]:
    for pump in lines_by_pump(order.lines.all()):
        yield _Row(pump, is_in_pump=False)
        if pump.is_shared:
            yield from (_Row(PumpLines([line]), is_in_pump=True) for line in pump.lines)


class _TimetablePrinter:
    def __init__(self, district: District, schedule: Schedule, canal_id: int | None) -> None:
        values = {"date": long_date(schedule.date), "version": schedule.version}
        self.title = _("Timetable of %(date)s, version %(version)s") % values
        self.paper = PdfCanvas(self.title, get_language(), is_landscape=True)
        self.district = district
        self.notes = " ".join(schedule_notes(district, schedule))
        self.canal = canal_of(schedule, canal_id)
        self.columns = day_columns(schedule, self.canal, schedule.made_at)
        self.day = schedule.day
        self.minute_width = (RIGHT - GRID_LEFT) / (len(self.columns) * HOUR)
        self.page_number = 0
        self.row_top: float = ROWS_TOP

    def begin_page(self) -> None:
        self.page_number += 1
        self.row_top = ROWS_TOP
        self._print_header()
        self._print_grid()
        self._print_footer()

    def print_restriction(self, note: str) -> None:
        for text_line in self.paper.wrap(note, RIGHT - LEFT, RESTRICTION_SIZE, bold=True):
            self._make_room(row_count=1)
            self.paper.shade(LEFT, self.row_top, RIGHT - LEFT, ROW_HEIGHT, WHITE)
            self.paper.text(LEFT, self.row_top + ROW_BASELINE, text_line, RESTRICTION_SIZE, bold=True)
            self.row_top += ROW_HEIGHT

    def print_order(self, order: ServiceOrder) -> None:
        rows = list(_rows_of(order))
        if not rows:
            self._print_order_without_lines(order)
            return
        self._make_room(row_count=min(len(rows), ROWS_KEPT_TOGETHER))
        for index, row in enumerate(rows):
            self._make_room(row_count=1)
            if index == 0 or self.row_top == ROWS_TOP:
                self._print_property_name(order)
            elif index == 1:
                self._print_in_first_column(order.farmer_name, bold=False)
            self._print_row_name(row)
            self._print_bars(row)
            self.row_top += ROW_HEIGHT

    def _print_order_without_lines(self, order: ServiceOrder) -> None:
        self._make_room(row_count=1)
        self._print_property_name(order)
        self.paper.text(SECTOR_LEFT, self.row_top + ROW_BASELINE, _("No irrigation on this day."), TEXT_SIZE)
        self.row_top += ROW_HEIGHT

    def _make_room(self, row_count: int) -> None:
        """Turn the page unless this many rows still fit on it."""
        if self.row_top + ROW_HEIGHT * row_count > ROWS_BOTTOM:
            self.paper.end_page()
            self.begin_page()

    def _print_property_name(self, order: ServiceOrder) -> None:
        self.paper.rule(LEFT, RIGHT, self.row_top)
        self._print_in_first_column(order.property_name, bold=True)

    def _print_in_first_column(self, name: str, bold: bool) -> None:
        clipped = self.paper.clip(name, SECTOR_LEFT - LEFT - COLUMN_GAP, TEXT_SIZE, bold)
        self.paper.text(LEFT, self.row_top + ROW_BASELINE, clipped, TEXT_SIZE, bold)

    def _print_row_name(self, row: _Row) -> None:
        """Its unserved time stands at the right of the same column."""
        paper = self.paper
        baseline = self.row_top + ROW_BASELINE
        left = SECTOR_LEFT + SECTOR_INDENT if row.is_in_pump else SECTOR_LEFT
        right = GRID_LEFT - 1
        shortage = ""
        if row.pump.unserved_minutes and not row.pump.is_shared:
            shortage = _("%(duration)s short") % {"duration": duration(row.pump.unserved_minutes)}
        name_width = right - left - COLUMN_GAP - paper.width(shortage, SMALL_SIZE, bold=True)
        name = paper.clip(row.pump.name, name_width, TEXT_SIZE, bold=row.pump.is_shared)
        paper.text(left, baseline, name, TEXT_SIZE, bold=row.pump.is_shared)
        if shortage:
            paper.text(right, baseline, shortage, SMALL_SIZE, bold=True, align=ALIGN_RIGHT)

    def _print_bars(self, row: _Row) -> None:
        bars = bars_of(self.day, row.pump.runs)
        is_crowded = any(bar.label_place == "nowhere" for bar in bars)
        for bar in bars:
            self._print_bar(row, bar)
            if bar.label_place == "inside" or not is_crowded:
                self._print_bar_label(bar)
        if is_crowded:
            self._print_in_widest_gap(bars, ", ".join(bar.times for bar in bars if bar.label_place != "inside"))

    def _print_in_widest_gap(self, bars: list[Bar], text: str) -> None:
        """At the end of the gap, unless it is the row's last, so that the text stands beside a bar."""
        lefts = [GRID_LEFT, *(self._x(bar.block.off) for bar in bars)]
        rights = [*(self._x(bar.block.on) for bar in bars), RIGHT]
        left, right = max(zip(lefts, rights, strict=True), key=lambda gap: gap[1] - gap[0])
        text = self.paper.clip(text, right - left - COLUMN_GAP, SMALL_SIZE, bold=True)
        baseline = self.row_top + BLOCK_BASELINE
        if right == RIGHT:
            self.paper.text(left + LABEL_GAP, baseline, text, SMALL_SIZE, bold=True)
        else:
            self.paper.text(right - LABEL_GAP, baseline, text, SMALL_SIZE, bold=True, align=ALIGN_RIGHT)

    def _print_bar(self, row: _Row, bar: Bar) -> None:
        """A pump's bar is grey, and those of the sectors under it are white."""
        left = self._x(bar.block.on)
        width = bar.block.minutes * self.minute_width
        top = self.row_top + BLOCK_TOP
        self.paper.shade(left, top, width, BLOCK_HEIGHT, WHITE if row.is_in_pump else BLOCK_GREY)
        self.paper.box(left, top, width, BLOCK_HEIGHT, filled=False)

    def _print_bar_label(self, bar: Bar) -> None:
        left, right = self._x(bar.block.on), self._x(bar.block.off)
        baseline = self.row_top + BLOCK_BASELINE
        label = bar.label if self.day.is_by_the_minute else bar.hours
        if bar.label_place == "inside":
            self.paper.text((left + right) / 2, baseline, label, SMALL_SIZE, bold=True, align=ALIGN_CENTRE)
        elif bar.label_place == "before":
            self.paper.text(left - LABEL_GAP, baseline, label, SMALL_SIZE, bold=True, align=ALIGN_RIGHT)
        elif bar.label_place == "after":
            self.paper.text(right + LABEL_GAP, baseline, label, SMALL_SIZE, bold=True)

    def _x(self, minute: int) -> float:
        return GRID_LEFT + minute * self.minute_width

    def _print_header(self) -> None:
        paper = self.paper
        district_name = paper.clip(self.district.name, DISTRICT_NAME_WIDTH, DISTRICT_NAME_SIZE)
        flow_title = _("Flow, as % of the outorga")
        if self.canal:
            flow_title = _("Flow, as %% of canal %(name)s") % {"name": self.canal.name}
        paper.text(LEFT, TITLE_BASELINE, self.title, TITLE_SIZE, bold=True)
        paper.text(RIGHT, TITLE_BASELINE, district_name, DISTRICT_NAME_SIZE, align=ALIGN_RIGHT)
        paper.text(LEFT, FLOW_BASELINE, paper.clip(flow_title, GRID_LEFT - LEFT - COLUMN_GAP, TEXT_SIZE), TEXT_SIZE)
        paper.text(LEFT, HEADING_BASELINE, _("Lot"), TEXT_SIZE, bold=True)
        paper.text(SECTOR_LEFT, HEADING_BASELINE, _("Sector"), TEXT_SIZE, bold=True)

    def _print_grid(self) -> None:
        paper = self.paper
        height = ROWS_BOTTOM - GRID_TOP
        for column in self.columns:
            left = self._x(column.windows[0].span.on)
            for window in column.windows:
                if window.band in BAND_GREYS:
                    width = window.span.minutes * self.minute_width
                    paper.shade(self._x(window.span.on), GRID_TOP, width, height, BAND_GREYS[window.band])
            paper.shade(left, GRID_TOP, GRID_LINE_WIDTH, height, BLACK if column.after_midnight else GRID_GREY)
            paper.text(left + 0.8, HEADING_BASELINE, f"{column.clock:%H}", TEXT_SIZE, bold=True)
            self._print_used_percents(column, left)

    def _print_used_percents(self, column: Column, left: float) -> None:
        percents = column.used_percents
        width = HOUR * self.minute_width / len(percents)
        size = TEXT_SIZE if len(percents) == 1 else HALF_HOUR_SIZE
        for index, percent in enumerate(percents):
            self.paper.text(left + (index + 0.5) * width, FLOW_BASELINE, percent, size, align=ALIGN_CENTRE)

    def _print_footer(self) -> None:
        paper = self.paper
        paper.rule(LEFT, RIGHT, ROWS_BOTTOM)
        paper.text(LEFT, FOOTER_BASELINE, self.notes, TEXT_SIZE, bold=True)
        bands = {window.band for column in self.columns for window in column.windows}
        legend_left = RIGHT - 50
        for band, label in (("cheap", _("Cheapest energy")), ("closed", _("Closed"))):
            if band in bands:
                paper.shade(legend_left, ROWS_BOTTOM + 2.4, width=5, height=3.2, grey=BAND_GREYS[band])
                paper.text(legend_left + 6.5, FOOTER_BASELINE, label, TEXT_SIZE)
                legend_left -= LEGEND_WIDTH
        paper.text(RIGHT, FOOTER_BASELINE, str(self.page_number), TEXT_SIZE, align=ALIGN_RIGHT)
