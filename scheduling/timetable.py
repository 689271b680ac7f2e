"""A schedule laid out for the Gantt: a column a window, a row a sector."""

import datetime as dt
from dataclasses import dataclass
from typing import NamedTuple

from django.core.paginator import Page, Paginator

from irrigation.district.days import HOUR
from irrigation.tables.headers import fold
from scheduling.models import OrderLine, Schedule, ServiceOrder

ROWS_A_PAGE = 100


@dataclass(frozen=True)
class Column:
    clock: dt.datetime
    flow: float
    limit: float
    energy_price: float
    band: str  # closed, cheap, middle or dear; empty where the price never changes
    flow_height: float  # these two are percentages of the chart
    limit_height: float
    after_midnight: bool
    now_at: float | None  # how far into this window the present is, as a percentage

    @property
    def used_percent(self) -> int:
        return round(100 * self.flow / self.limit) if self.limit else 0


class Cell(NamedTuple):
    """A window. The first of a block holds the whole block, which is drawn across the cells after it."""

    column: Column
    span: int = 1
    off: dt.datetime | None = None


class Row(NamedTuple):
    line: OrderLine
    cells: list[Cell]


@dataclass(frozen=True)
class Timetable:
    columns: list[Column]
    page: "Page[ServiceOrder]"
    groups: list[tuple[ServiceOrder, list[Row]]]

    @property
    def peak(self) -> Column:
        return max(self.columns, key=lambda column: (column.limit > 0, column.flow))

    @property
    def dates(self) -> list[tuple[dt.date, int]]:
        """Each calendar date of the day, and how many columns it has."""
        dates = [column.clock.date() for column in self.columns]
        return [(date, dates.count(date)) for date in sorted(set(dates))]

    @property
    def bands(self) -> set[str]:
        return {column.band for column in self.columns}


def timetable(schedule: Schedule, search: str, page_number: str, now: dt.datetime) -> Timetable:
    columns = day_columns(schedule, now)
    orders = schedule.orders.prefetch_related("lines")
    sectors_an_order = max(1, schedule.sector_count / max(1, orders.count()))
    if search:
        orders = orders.filter(search_text__contains=fold(search)) if fold(search) else orders.none()
    page = Paginator(orders, max(1, round(ROWS_A_PAGE / sectors_an_order))).get_page(page_number)
    groups = [(order, [Row(line, _cells(schedule, line, columns)) for line in order.lines.all()]) for order in page]
    return Timetable(columns, page, groups)


def day_columns(schedule: Schedule, now: dt.datetime) -> list[Column]:
    day, prices = schedule.day, schedule.energy_prices
    bands = {max(prices): "dear", min(prices): "cheap"} if len(set(prices)) > 1 else {prices[0]: ""}
    scale = 100 / (max(schedule.flow_limits) or 1)
    return [
        Column(
            clock=day.clock(window),
            flow=flow,
            limit=limit,
            energy_price=price,
            band=bands.get(price, "middle") if limit else "closed",
            flow_height=flow * scale,
            limit_height=limit * scale,
            after_midnight=window > 0 and day.clock(window).date() != day.clock(window - 1).date(),
            now_at=100 * into if 0 <= (into := (now - day.edge(window)) / HOUR) < 1 else None,
        )
        for window, (flow, limit, price) in enumerate(zip(schedule.flows, schedule.flow_limits, prices, strict=True))
    ]


def _cells(schedule: Schedule, line: OrderLine, columns: list[Column]) -> list[Cell]:
    cells = [Cell(column) for column in columns]
    for block in line.blocks():
        cells[block.start] = Cell(columns[block.start], len(block), schedule.day.clock(block.stop))
    return cells if line.windows else []
