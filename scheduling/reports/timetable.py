"""A schedule laid out for the Gantt: a column an hour, and a row a pump that opens into its sectors."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from django.utils.translation import gettext as _

from irrigation.district.operating_day import OperatingDay
from scheduling.models import Schedule, ServiceOrder
from scheduling.models.stored_lists import StoredCanal
from scheduling.orders.notes import line_notes
from scheduling.orders.restrictions import call_off_notes_on, restriction_notes_on
from scheduling.reports.pump_runs import PumpLines, lines_by_pump
from scheduling.reports.timetable_bars import Bar, bars_of, clock_text
from scheduling.reports.timetable_columns import Column, Window, canal_of, day_columns
from scheduling.solver.times import HOUR, Block, hours_rounded_up

SECTORS_A_PAGE = 100


class Extent(NamedTuple):
    """Percentages of a row. They are already text, because a template would write them with a decimal comma."""

    x: str
    width: str


class DrawnBar(NamedTuple):
    bar: Bar
    extent: Extent
    changeovers: list[str]  # percentages of the bar


class Row(NamedTuple):
    """A pump, or one sector."""

    pump: PumpLines
    bars: list[DrawnBar]
    notes: str
    shows_pin: bool
    is_in_pump: bool  # under the row of a pump that it shares
    is_timed: bool  # of a day whose pumps are planned as a whole

    @property
    def is_draggable(self) -> bool:
        return not (self.is_timed and self.is_in_pump)

    @property
    def form_path(self) -> str:
        """Below the day's address."""
        sector_path = f"sectors/{self.pump.sector_id}/"
        return f"{sector_path}pump/" if self.is_timed or self.pump.is_shared else sector_path


class RowGroup(NamedTuple):
    """A shared pump and then its sectors, or sectors that each have a pump of their own."""

    order: ServiceOrder
    rows: list[Row]
    is_first: bool  # of its order


class Stripe(NamedTuple):
    band: str
    extent: Extent


class HourLine(NamedTuple):
    x: str
    is_midnight: bool


class CalendarDate(NamedTuple):
    date: dt.date
    column_count: int


@dataclass(frozen=True)
class Timetable:
    day: OperatingDay
    columns: list[Column]
    canal: StoredCanal | None  # whose flows the columns give; None for the district's
    groups: list[RowGroup]

    @property
    def windows(self) -> list[Window]:
        return [window for column in self.columns for window in column.windows]

    @property
    def peak(self) -> Window:
        """The open window with the highest flow."""
        return max(self.windows, key=lambda window: (window.limit != 0, window.flow))

    @property
    def dates(self) -> list[CalendarDate]:
        dates = [column.clock.date() for column in self.columns]
        return [CalendarDate(date, dates.count(date)) for date in sorted(set(dates))]

    @property
    def bands(self) -> set[str]:
        return {window.band for window in self.windows}

    @property
    def stripes(self) -> list[Stripe]:
        """The stretches of one band, which lie behind every row."""
        stripes = []
        for band, windows in groupby(self.windows, lambda window: window.band):
            spans = [window.span for window in windows]
            stripes.append(Stripe(band, _extent(self.day, Block(spans[0].on, spans[-1].off))))
        return stripes

    @property
    def hour_lines(self) -> list[HourLine]:
        return [
            HourLine(_percent(hour, len(self.columns)), column.after_midnight)
            for hour, column in enumerate(self.columns)
        ]

    @property
    def edge_times(self) -> list[str]:
        """The clock at each window's start, and at the end of the last."""
        return [clock_text(self.day, edge * self.day.window_minutes) for edge in range(self.day.window_count + 1)]


def orders_a_page(schedule: Schedule) -> int:
    """Return how many of its orders hold about `SECTORS_A_PAGE` sectors."""
    order_count = max(1, schedule.orders.count())
    sectors_an_order = max(1, schedule.sector_count / order_count)
    return max(1, round(SECTORS_A_PAGE / sectors_an_order))


def timetable(
    schedule: Schedule, orders: Sequence[ServiceOrder], canal_id: int | None, is_timed: bool, now: dt.datetime
) -> Timetable:
    canal = canal_of(schedule, canal_id)
    groups = [group for order in orders for group in _row_groups(order, is_timed)]
    return Timetable(schedule.day, day_columns(schedule, canal, now), canal, groups)


def _row_groups(order: ServiceOrder, is_timed: bool) -> list[RowGroup]:
    """An order with no lines has one group with no rows."""
    grouped_rows: list[list[Row]] = []
    for is_shared, pumps in groupby(lines_by_pump(order.lines.all()), lambda pump: pump.is_shared):
        if is_shared:
            grouped_rows += [_shared_pump_rows(order, pump, is_timed) for pump in pumps]
        else:
            grouped_rows.append([_row(order, pump, is_timed) for pump in pumps])
    return [RowGroup(order, rows, is_first=index == 0) for index, rows in enumerate(grouped_rows or [[]])]


def _shared_pump_rows(order: ServiceOrder, pump: PumpLines, is_timed: bool) -> list[Row]:
    """A pin is shown once: on the pump if it holds all its sectors, or else on those that it holds."""
    rows = [_row(order, pump, is_timed)]
    for line in pump.lines:
        row = _row(order, PumpLines([line]), is_timed)
        rows.append(row._replace(is_in_pump=True, shows_pin=line.is_pinned and not pump.is_pinned))
    return rows


def _row(order: ServiceOrder, pump: PumpLines, is_timed: bool) -> Row:
    bars = _drawn_bars(order.schedule.day, pump)
    return Row(pump, bars, _notes(order, pump), shows_pin=pump.is_pinned, is_in_pump=False, is_timed=is_timed)


def _notes(order: ServiceOrder, pump: PumpLines) -> str:
    """A shared pump leaves the causes of a shortage to its sectors' rows."""
    if pump.is_shared and pump.runs:
        return ""
    notes = [_("Do not turn on.")] if pump.is_shared else line_notes(pump.lines[0])
    if pump.unserved_minutes and not pump.is_shared:
        notes += restriction_notes_on(order.schedule, order.canal_key, order.property_id)
    elif not pump.runs:
        notes += call_off_notes_on(order.schedule, order.canal_key, order.property_id)
    return " ".join(notes)


def _drawn_bars(day: OperatingDay, pump: PumpLines) -> list[DrawnBar]:
    drawn_bars = []
    for bar in bars_of(day, pump.runs):
        run = bar.block
        changeovers = [_percent(minute - run.on, run.minutes) for minute in pump.changeovers(run)]
        drawn_bars.append(DrawnBar(bar, _extent(day, run), changeovers))
    return drawn_bars


def _extent(day: OperatingDay, block: Block) -> Extent:
    row_minutes = hours_rounded_up(day.window_count * day.window_minutes) * HOUR
    return Extent(x=_percent(block.on, row_minutes), width=_percent(block.minutes, row_minutes))


def _percent(part: int, whole: int) -> str:
    return f"{100 * part / whole:.3f}%"
