"""A schedule laid out for the Gantt: a column a window, a row a sector."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet

from irrigation.district.models.records import name_key
from irrigation.district.operating_day import HOUR
from irrigation.spreadsheets.headers import fold
from scheduling.models import OrderLine, Schedule, ServiceOrder
from scheduling.orders.notes import line_notes
from scheduling.orders.recipients import handed_over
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
    def used_percent(self) -> int:
        return round(100 * self.flow / self.limit) if self.limit else 0


class Block(NamedTuple):
    windows: range
    on: str
    off: str


class Row(NamedTuple):
    line: OrderLine
    cells: list[Block | None]  # None is an empty window
    notes: str


class Selection(NamedTuple):
    search: str = ""
    canal: int | None = None
    only_short: bool = False
    changed_after: int | None = None  # a version


@dataclass(frozen=True)
class Timetable:
    columns: list[Column]
    canal: dict[str, Any] | None
    groups: list[tuple[ServiceOrder, list[Row]]]

    @property
    def peak(self) -> Column:
        return max(self.columns, key=lambda column: (column.limit != 0, column.flow))

    @property
    def dates(self) -> list[tuple[dt.date, int]]:
        """Each calendar date of the day, and how many columns it has."""
        dates = [column.clock.date() for column in self.columns]
        return [(date, dates.count(date)) for date in sorted(set(dates))]

    @property
    def bands(self) -> set[str]:
        return {column.band for column in self.columns}


def selected_orders(schedule: Schedule, selection: Selection) -> QuerySet[ServiceOrder]:
    """A canal takes in its branches. A number is searched for whole, so `Lote 1` is not `Lote 12`."""
    orders, words = schedule.orders.prefetch_related("lines"), fold(selection.search)
    if selection.search:
        whole = " " * words[:1].isdigit() + words + " " * words[-1:].isdigit()
        bought = handed_over(schedule).filter(property__farmer__key__contains=name_key(selection.search))
        orders = orders.filter(Q(search_text__contains=whole) | Q(pk__in=bought)) if words else orders.none()
    if selection.canal is not None:
        found = {selection.canal}
        while more := {each["id"] for each in schedule.canals if each["parent"] in found} - found:
            found |= more
        orders = orders.filter(canal_key__in=found)
    if selection.changed_after is not None:
        orders = orders.filter(since_version__gt=selection.changed_after)
    return orders.filter(unserved_hours__gt=0) if selection.only_short else orders


def canal_of(schedule: Schedule, canal_id: int | None) -> dict[str, Any] | None:
    return next((each for each in schedule.canals if each["id"] == canal_id), None)


def timetable(schedule: Schedule, orders: Sequence[ServiceOrder], canal_id: int | None, now: dt.datetime) -> Timetable:
    canal = canal_of(schedule, canal_id)
    clocks = [f"{schedule.day.clock(edge):%H:%M}" for edge in range(schedule.day.window_count + 1)]
    groups = [(order, [_row(order, line, clocks) for line in order.lines.all()]) for order in orders]
    return Timetable(day_columns(schedule, canal, now), canal, groups)


def day_columns(schedule: Schedule, canal: dict[str, Any] | None, now: dt.datetime) -> list[Column]:
    day, prices = schedule.day, schedule.energy_prices
    flows, limits = (canal["flows"], canal["limits"]) if canal else (schedule.flows, schedule.flow_limits)
    bands = {max(prices): "dear", min(prices): "cheap"} if len(set(prices)) > 1 else {prices[0]: ""}
    scale = 100 / max(filter(None, [*limits, *flows]), default=1)
    return [
        Column(
            clock=day.clock(window),
            flow=flow,
            limit=limit,
            energy_price=price,
            band="closed" if 0 in (limit, schedule.flow_limits[window]) else bands.get(price, "middle"),
            flow_height=flow * scale,
            limit_height=(limit or 0) * scale,
            after_midnight=window > 0 and day.clock(window).date() != day.clock(window - 1).date(),
            now_at=100 * into if 0 <= (into := (now - day.edge(window)) / HOUR) < 1 else None,
        )
        for window, (flow, limit, price) in enumerate(zip(flows, limits, prices, strict=True))
    ]


def canal_loads(schedule: Schedule) -> list[tuple[dict[str, Any], list[str]]]:
    """Each canal with a capacity, and the per cent of it that is used in each window."""
    return [
        (canal, [str(round(100 * flow / limit)) if limit else "–" for flow, limit in pairs])
        for canal in schedule.canals
        if any(limit is not None for limit in canal["limits"])
        for pairs in [zip(canal["flows"], canal["limits"], strict=True)]
    ]


def _row(order: ServiceOrder, line: OrderLine, clocks: list[str]) -> Row:
    cells: list[Block | None] = []
    edge = 0
    for block in line.blocks():
        cells += [*[None] * (block.start - edge), Block(block, clocks[block.start], clocks[block.stop])]
        edge = block.stop
    restrictions = restriction_notes_on(order.schedule, order.canal_key) if line.unserved_hours else []
    return Row(line, cells + [None] * (len(clocks) - 1 - edge), " ".join(line_notes(line) + restrictions))
