"""The whole Gantt on landscape A4, for the wall of the office."""

from collections.abc import Iterable

from django.utils.translation import get_language, ngettext
from django.utils.translation import gettext as _

from irrigation.district.models import District
from scheduling.models import OrderLine, Schedule, ServiceOrder
from scheduling.orders.notes import schedule_notes
from scheduling.orders.pdf_canvas import PdfCanvas
from scheduling.orders.restrictions import restriction_notes
from scheduling.orders.times import long_date
from scheduling.reports.timetable import canal_of, day_columns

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
BLOCK_MARGIN = 0.3  # at each end
COLUMN_GAP = 4
GRID_LINE_WIDTH = 0.15
DISTRICT_NAME_WIDTH = 120

# In points:
TITLE_SIZE = 12
DISTRICT_NAME_SIZE = 10
RESTRICTION_SIZE = 9
TEXT_SIZE = 8
SMALL_SIZE = 7

BLACK = 0
BLOCK_GREY = 0.72
GRID_GREY = 0.75
CHEAP_GREY = 0.93
WHITE = 1

ALIGN_CENTRE = 0.5
ALIGN_RIGHT = 1

ROWS_KEPT_TOGETHER = 8  # of one property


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


class _TimetablePrinter:
    def __init__(self, district: District, schedule: Schedule, canal_id: int | None) -> None:
        values = {"date": long_date(schedule.date), "version": schedule.version}
        self.title = _("Timetable of %(date)s, version %(version)s") % values
        self.paper = PdfCanvas(self.title, get_language(), is_landscape=True)
        self.district = district
        self.notes = " ".join(schedule_notes(district, schedule))
        self.canal = canal_of(schedule, canal_id)
        self.columns = day_columns(schedule, self.canal, schedule.made_at)
        self.edge_hours = [f"{schedule.day.clock(edge):%H}" for edge in range(len(self.columns) + 1)]
        self.window_width = (RIGHT - GRID_LEFT) / len(self.columns)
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
        lines = list(order.lines.all())
        if not lines:
            self._print_order_without_lines(order)
            return
        self._make_room(row_count=min(len(lines), ROWS_KEPT_TOGETHER))
        for index, line in enumerate(lines):
            self._make_room(row_count=1)
            if index == 0 or self.row_top == ROWS_TOP:
                self._print_property_name(order)
            elif index == 1:
                self._print_in_first_column(order.farmer_name, bold=False)
            self._print_sector_name(line)
            for block in line.blocks():
                self._print_block(block)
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

    def _print_sector_name(self, line: OrderLine) -> None:
        """Its unserved hours stand at the right of the same column."""
        paper = self.paper
        baseline = self.row_top + ROW_BASELINE
        right = GRID_LEFT - 1
        shortage = ""
        if hours := line.unserved_hours:
            shortage = ngettext("%(hours)s h short", "%(hours)s h short", hours) % {"hours": hours}
        name_width = right - SECTOR_LEFT - COLUMN_GAP - paper.width(shortage, SMALL_SIZE, bold=True)
        paper.text(SECTOR_LEFT, baseline, paper.clip(line.sector_name, name_width, TEXT_SIZE), TEXT_SIZE)
        if shortage:
            paper.text(right, baseline, shortage, SMALL_SIZE, bold=True, align=ALIGN_RIGHT)

    def _print_block(self, block: range) -> None:
        paper = self.paper
        left = GRID_LEFT + block.start * self.window_width + BLOCK_MARGIN
        width = len(block) * self.window_width - 2 * BLOCK_MARGIN
        top = self.row_top + BLOCK_TOP
        label = f"{self.edge_hours[block.start]}–{self.edge_hours[block.stop]}"
        paper.shade(left, top, width, BLOCK_HEIGHT, BLOCK_GREY)
        paper.box(left, top, width, BLOCK_HEIGHT, filled=False)
        paper.text(left + width / 2, self.row_top + BLOCK_BASELINE, label, SMALL_SIZE, bold=True, align=ALIGN_CENTRE)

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
        for window, column in enumerate(self.columns):
            left = GRID_LEFT + window * self.window_width
            used_percent = str(column.used_percent) if column.limit else "–"
            if column.band == "cheap":
                paper.shade(left, GRID_TOP, self.window_width, height, CHEAP_GREY)
            paper.shade(left, GRID_TOP, GRID_LINE_WIDTH, height, BLACK if column.after_midnight else GRID_GREY)
            paper.text(left + self.window_width / 2, FLOW_BASELINE, used_percent, TEXT_SIZE, align=ALIGN_CENTRE)
            paper.text(left + 0.8, HEADING_BASELINE, self.edge_hours[window], TEXT_SIZE, bold=True)

    def _print_footer(self) -> None:
        paper = self.paper
        paper.rule(LEFT, RIGHT, ROWS_BOTTOM)
        paper.text(LEFT, FOOTER_BASELINE, self.notes, TEXT_SIZE, bold=True)
        if any(column.band == "cheap" for column in self.columns):
            legend_left = RIGHT - 50
            paper.shade(legend_left, ROWS_BOTTOM + 2.4, width=5, height=3.2, grey=CHEAP_GREY)
            paper.text(legend_left + 6.5, FOOTER_BASELINE, _("Cheapest energy"), TEXT_SIZE)
        paper.text(RIGHT, FOOTER_BASELINE, str(self.page_number), TEXT_SIZE, align=ALIGN_RIGHT)
