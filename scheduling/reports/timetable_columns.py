"""The timetable's columns: one an hour, with the flow, limit and price of its one or two windows."""

import datetime as dt
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from irrigation.district.operating_day import HOUR
from scheduling.models import Schedule
from scheduling.models.stored_lists import StoredCanal
from scheduling.solver.times import Block


@dataclass(frozen=True)
class Window:
    clock: dt.datetime
    span: Block
    flow: float
    limit: float | None  # None for a canal with no capacity of its own
    energy_price: float
    band: str  # closed, cheap, middle or dear; empty where the price never changes
    flow_height: float  # these two are percentages of the chart
    limit_height: float

    @property
    def used_percent(self) -> str:
        return _used_percent(self.flow, self.limit)


@dataclass(frozen=True)
class Column:
    windows: list[Window]
    after_midnight: bool
    now_at: float | None  # how far into this hour the present is, as a percentage

    @property
    def clock(self) -> dt.datetime:
        return self.windows[0].clock

    @property
    def used_percents(self) -> list[str]:
        """One for the hour, or one a window where they differ."""
        return [percent for percent, _windows in groupby(window.used_percent for window in self.windows)]


class CanalLoad(NamedTuple):
    canal: StoredCanal
    used_percents: list[str]  # of its capacity in each window, or a dash where it has none


def canal_of(schedule: Schedule, canal_id: int | None) -> StoredCanal | None:
    return next((canal for canal in schedule.stored_canals if canal.id == canal_id), None)


def day_windows(schedule: Schedule, canal: StoredCanal | None = None) -> list[Window]:
    """With the flows of the canal or, if there is none, of the district."""
    day = schedule.day
    flows = canal.flows if canal else schedule.flows
    limits = canal.limits if canal else schedule.flow_limits
    height_per_m3h = 100 / max(filter(None, [*limits, *flows]), default=1)
    windows = []
    for number, (flow, limit, price) in enumerate(zip(flows, limits, schedule.energy_prices, strict=True)):
        is_closed = limit == 0 or schedule.flow_limits[number] == 0
        window = Window(
            clock=day.clock(number),
            span=Block(number * day.window_minutes, (number + 1) * day.window_minutes),
            flow=flow,
            limit=limit,
            energy_price=price,
            band="closed" if is_closed else _price_band(price, schedule.energy_prices),
            flow_height=flow * height_per_m3h,
            limit_height=(limit or 0) * height_per_m3h,
        )
        windows.append(window)
    return windows


def day_columns(schedule: Schedule, canal: StoredCanal | None, now: dt.datetime) -> list[Column]:
    day = schedule.day
    windows = day_windows(schedule, canal)
    columns = []
    for first in range(0, len(windows), day.windows_an_hour):
        hours_since = (now - day.edge(first)) / HOUR
        column = Column(
            windows=windows[first : first + day.windows_an_hour],
            after_midnight=first > 0 and windows[first].clock.date() != windows[first - 1].clock.date(),
            now_at=100 * hours_since if 0 <= hours_since < 1 else None,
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


def canal_loads(schedule: Schedule) -> list[CanalLoad]:
    """Return the load of each canal that has a capacity."""
    return [
        CanalLoad(canal, list(map(_used_percent, canal.flows, canal.limits)))
        for canal in schedule.stored_canals
        if any(limit is not None for limit in canal.limits)
    ]


def _used_percent(flow: float, limit: float | None) -> str:
    return str(round(100 * flow / limit)) if limit else "–"
