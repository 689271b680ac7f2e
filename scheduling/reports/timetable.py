"""A schedule laid out for the Gantt: a column a window, a row a sector."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from irrigation.district.operating_day import HOUR, OperatingDay
from scheduling.models import OrderLine, Schedule, ServiceOrder
from scheduling.models.stored_lists import StoredCanal
from scheduling.orders.notes import line_notes
from scheduling.orders.restrictions import restriction_notes_on

ROWS_A_PAGE = 100


@dataclass(frozen=True)
class Column:
    clock: dt.datetime
    flow: float
    limit: float | None  # None for a canal with no capacity of its own
    energy_price: float
    band: str  # closed, cheap, middle or dear; empty where the price never changes
    flow_height: float  # these two are percentages of the chart
    limit_height: float
    after_midnight: bool
    now_at: float | None  # how far into this window the present is, as a percentage

    @property
    def used_percent(self) -> int | None:
        return _used_percent(self.flow, self.limit)


class Block(NamedTuple):
    windows: range
    on: str  # these two are times of the clock
    off: str

    @property
    def label(self) -> str:
        """A block of one window has room only for the hours."""
        if len(self.windows) > 1:
            return f"{self.on}–{self.off}"
        return f"{self.on[:2]}–{self.off[:2]}"


class SectorRow(NamedTuple):
    line: OrderLine
    cells: list[Block | None]  # None is an empty window
    notes: str


class OrderRows(NamedTuple):
    order: ServiceOrder
    rows: list[SectorRow]


class CalendarDate(NamedTuple):
    date: dt.date
    column_count: int


class CanalLoad(NamedTuple):
    canal: StoredCanal
    used_percents: list[str]  # of its capacity in each window, or a dash where it has none


@dataclass(frozen=True)
class Timetable:
    columns: list[Column]
    canal: StoredCanal | None  # whose flows the columns give; None for the district's
    groups: list[OrderRows]

    @property
    def peak(self) -> Column:
        """The open window with the highest flow."""
        return max(self.columns, key=lambda column: (column.limit != 0, column.flow))

    @property
    def dates(self) -> list[CalendarDate]:
        dates = [column.clock.date() for column in self.columns]
        return [CalendarDate(date, dates.count(date)) for date in sorted(set(dates))]

    @property
    def bands(self) -> set[str]:
        return {column.band for column in self.columns}


def orders_a_page(schedule: Schedule) -> int:
    """Return how many of its orders make about `ROWS_A_PAGE` rows."""
    order_count = max(1, schedule.orders.count())
    rows_an_order = max(1, schedule.sector_count / order_count)
    return max(1, round(ROWS_A_PAGE / rows_an_order))


def canal_of(schedule: Schedule, canal_id: int | None) -> StoredCanal | None:
    return next((canal for canal in schedule.stored_canals if canal.id == canal_id), None)


def timetable(schedule: Schedule, orders: Sequence[ServiceOrder], canal_id: int | None, now: dt.datetime) -> Timetable:
    canal = canal_of(schedule, canal_id)
    edge_times = [f"{schedule.day.clock(edge):%H:%M}" for edge in range(schedule.day.window_count + 1)]
    groups = []
    for order in orders:
        rows = [SectorRow(line, _cells(line, edge_times), _notes(order, line)) for line in order.lines.all()]
        groups.append(OrderRows(order, rows))
    return Timetable(day_columns(schedule, canal, now), canal, groups)


def _cells(line: OrderLine, edge_times: list[str]) -> list[Block | None]:
    window_count = len(edge_times) - 1
    cells: list[Block | None] = []
    next_window = 0
    for windows in line.blocks():
        cells += [None] * (windows.start - next_window)
        cells.append(Block(windows, on=edge_times[windows.start], off=edge_times[windows.stop]))
        next_window = windows.stop
    cells += [None] * (window_count - next_window)
    return cells


def _notes(order: ServiceOrder, line: OrderLine) -> str:
    restrictions = restriction_notes_on(order.schedule, order.canal_key) if line.unserved_hours else []
    return " ".join(line_notes(line) + restrictions)


def day_columns(schedule: Schedule, canal: StoredCanal | None, now: dt.datetime) -> list[Column]:
    """Return a column a window, with the flows of the canal or, if there is none, of the district."""
    day = schedule.day
    flows = canal.flows if canal else schedule.flows
    limits = canal.limits if canal else schedule.flow_limits
    height_per_m3h = 100 / max(filter(None, [*limits, *flows]), default=1)
    columns = []
    for window, (flow, limit, price) in enumerate(zip(flows, limits, schedule.energy_prices, strict=True)):
        is_closed = limit == 0 or schedule.flow_limits[window] == 0
        column = Column(
            clock=day.clock(window),
            flow=flow,
            limit=limit,
            energy_price=price,
            band="closed" if is_closed else _price_band(price, schedule.energy_prices),
            flow_height=flow * height_per_m3h,
            limit_height=(limit or 0) * height_per_m3h,
            after_midnight=window > 0 and day.clock(window).date() != day.clock(window - 1).date(),
            now_at=_percent_into_window(day, window, now),
        )
        columns.append(column)
    return columns


def _price_band(price: float, prices: list[float]) -> str:
    if min(prices) == max(prices):
        return ""
    if price == min(prices):
        return "cheap"
    if price == max(prices):
        return "dear"
    return "middle"


def _percent_into_window(day: OperatingDay, window: int, now: dt.datetime) -> float | None:
    fraction = (now - day.edge(window)) / HOUR
    return 100 * fraction if 0 <= fraction < 1 else None


def canal_loads(schedule: Schedule) -> list[CanalLoad]:
    """Return the load of each canal that has a capacity."""
    loads = []
    for canal in schedule.stored_canals:
        if all(limit is None for limit in canal.limits):
            continue
        percents = map(_used_percent, canal.flows, canal.limits)
        loads.append(CanalLoad(canal, ["–" if percent is None else str(percent) for percent in percents]))
    return loads


def _used_percent(flow: float, limit: float | None) -> int | None:
    return round(100 * flow / limit) if limit else None
