"""What each sector is expected to ask on the days ahead.

A request must be answered at once, so each source is read once and in plain numbers, and like days share their sums.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache, cached_property
from typing import NamedTuple

from django.db.models import FloatField
from django.db.models.functions import Cast

from irrigation.district.models import DayDemand, District, Sector, WaterRequest, WeeklyDemand
from irrigation.district.planned_demand import minutes_after
from irrigation.district.reused_demand import latest_reusable_demand
from irrigation.spreadsheets.clock_ranges import MINUTES_A_DAY
from irrigation.spreadsheets.weekly_sheet import Period
from scheduling.solver.times import HOUR

LOOK_BACK = dt.timedelta(days=45)

Minutes = dict[int, int]  # by sector id
VolumeByCanal = dict[int | None, float]  # m³, without the branches'; None for sectors on no canal


class SectorInUse(NamedTuple):
    property_id: int
    canal_id: int | None
    pump: str
    flow_m3h: float
    priority: bool


class _Pattern(NamedTuple):
    """What the rows of a weekly demand have in common."""

    weekdays: int
    period: Period


class ExpectedDay(NamedTuple):
    sectors: Mapping[int, SectorInUse]
    usual: Minutes
    usual_m3: VolumeByCanal
    requested: Minutes  # in place of the usual
    promised: frozenset[int]

    def minutes(self, sector_id: int) -> int:
        return self.requested.get(sector_id, self.usual.get(sector_id, 0))

    def minutes_of(self, sector_ids: Iterable[int]) -> Minutes:
        return {sector_id: self.minutes(sector_id) for sector_id in sector_ids}

    def asks_the_same_as(self, other: "ExpectedDay") -> bool:
        return self.requested == other.requested and (self.usual is other.usual or self.usual == other.usual)

    def minutes_in_order(self, sector_ids: Iterable[int]) -> list[int]:
        minutes = self.usual | self.requested
        return [minutes.get(sector_id, 0) for sector_id in sector_ids]

    def volume_m3(self, sector_ids: Iterable[int]) -> float:
        return sum(self.sectors[sector_id].flow_m3h * self.minutes(sector_id) for sector_id in sector_ids) / HOUR

    def volume_by_canal(self) -> VolumeByCanal:
        volumes = defaultdict(float, self.usual_m3)
        for sector_id, minutes in self.requested.items():
            sector = self.sectors[sector_id]
            volumes[sector.canal_id] += sector.flow_m3h * (minutes - self.usual.get(sector_id, 0)) / HOUR
        return volumes


class ExpectedDemand:
    """The planned demand from `first` on. A day whose sheet or weather is to come is taken to be like the latest."""

    def __init__(self, district: District, first: dt.date) -> None:
        self.district = district
        self.first = first
        self.on = cache(self._on)
        self._usual = cache(self._read_usual)
        self._stored = cache(self._read_stored)
        self._like = cache(self._days_like)

    @cached_property
    def sectors(self) -> dict[int, SectorInUse]:
        """Those that are neither suspended nor retired, by id."""
        in_use = Sector.objects.filter(
            suspended=False, retired=False, property__suspended=False, property__retired=False
        )
        flow = Cast("flow_m3h", FloatField())
        rows = in_use.values_list("pk", "property", "property__canal", "pump", flow, "priority")
        return {row[0]: SectorInUse._make(row[1:]) for row in rows}

    @cached_property
    def sector_ids_by_property(self) -> dict[int, list[int]]:
        by_property = defaultdict(list)
        for sector_id, sector in self.sectors.items():
            by_property[sector.property_id].append(sector_id)
        return by_property

    @cached_property
    def accepted(self) -> list[WaterRequest]:
        requests = WaterRequest.objects.accepted_between(self.first, dt.date.max)
        return list(requests.select_related("property").order_by("pk"))

    def with_requests(self, day: ExpectedDay, requests: Iterable[WaterRequest]) -> ExpectedDay:
        after = day._replace(requested=dict(day.requested))
        promised = set(day.promised)
        for request in requests:
            for sector_id in self.sector_ids_by_property[request.property_id]:
                if request.sector_id in (None, sector_id):
                    asked = minutes_after(self.district, request, after.minutes(sector_id))
                    after.requested[sector_id] = self.district.planned_minutes(min(asked, MINUTES_A_DAY))
                    promised.update([sector_id] if request.minutes else [])
        return after._replace(promised=frozenset(promised))

    def _on(self, date: dt.date) -> ExpectedDay:
        """With the requests that are accepted so far."""
        own = self._days.get(date)
        if own and (own.has_a_sheet or own.reused_from):
            usual = self._usual((), frozenset(), frozenset(), own)
        else:
            valid = frozenset(pattern for pattern in self._weekly if pattern.period.overlaps(Period(date, date)))
            asking = frozenset(pattern for pattern in valid if pattern.weekdays >> date.weekday() & 1)
            latest = max((earlier for earlier in self._days if earlier < date), default=None)
            usual = self._usual(self._like(latest) if latest else (), valid, asking, own)
        requests = [request for request in self.accepted if request.applies_on(date)]
        return self.with_requests(ExpectedDay(self.sectors, *usual, {}, frozenset()), requests)

    @cached_property
    def _days(self) -> dict[dt.date, DayDemand]:
        return {day.date: day for day in DayDemand.objects.filter(date__gte=self.first - LOOK_BACK)}

    @cached_property
    def _weekly(self) -> dict[_Pattern, Minutes]:
        rows = defaultdict(list)
        of_the_days_ahead = WeeklyDemand.objects.overlapping(self.first, None)
        for row in of_the_days_ahead.values_list("weekdays", "valid_from", "valid_until", "sector", "minutes"):
            rows[row[:3]].append(row[3:])
        return {_Pattern(key[0], Period(*key[1:])): self._as_planned(alike) for key, alike in rows.items()}

    def _days_like(self, latest: dt.date) -> tuple[DayDemand, ...]:
        """The latest day has what the weather asks, and the one that the night would reuse has the rest."""
        reusable = latest_reusable_demand(latest + dt.timedelta(days=1), LOOK_BACK.days)
        return (self._days[latest], reusable) if reusable else (self._days[latest],)

    def _read_usual(
        self,
        like: tuple[DayDemand, ...],
        valid: frozenset[_Pattern],
        asking: frozenset[_Pattern],
        own: DayDemand | None,
    ) -> tuple[Minutes, VolumeByCanal]:
        minutes: Minutes = {}
        for day in like:
            minutes |= self._stored(day)
        for pattern in valid:
            minutes |= dict.fromkeys(self._weekly[pattern], 0)
        for pattern in asking:
            minutes |= self._weekly[pattern]
        minutes |= self._stored(own) if own else {}
        volumes: VolumeByCanal = defaultdict(float)
        for sector_id, length in minutes.items():
            sector = self.sectors[sector_id]
            volumes[sector.canal_id] += sector.flow_m3h * length / HOUR
        return minutes, volumes

    def _read_stored(self, day: DayDemand) -> Minutes:
        return self._as_planned(day.row_values("sector_id", "minutes"))

    def _as_planned(self, rows: Iterable[tuple[int, ...]]) -> Minutes:
        sectors = self.sectors
        step = 1 if self.district.is_by_the_minute else HOUR
        return {sector_id: minutes + -minutes % step for sector_id, minutes in rows if sector_id in sectors}
