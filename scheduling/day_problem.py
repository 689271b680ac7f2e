"""Turn what the district knows about a date into the solver's Problem."""

import datetime as dt
import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from django.db.models import Sum

from irrigation.district import models
from irrigation.district.days import DAY, OperatingDay
from irrigation.district.demand import StoredDemand
from irrigation.district.limits import Limits, hours_a_day
from irrigation.district.models import DayDemand, District
from irrigation.district.prices import DEFAULT
from irrigation.district.rules import DayRules, SectorRules, sector_rules
from irrigation.tables.directory import sector_label
from scheduling.models import Schedule
from scheduling.models.schedules import windows_in
from scheduling.solver import Canal, Problem, Sector
from scheduling.solver.replan import with_past
from scheduling.solver.usage import Windows
from scheduling.versions import Placed

Inputs = dict[str, str]


@dataclass(frozen=True)
class DayProblem:
    rules: DayRules
    problem: Problem
    demand: list[StoredDemand]  # in step with the problem's sectors
    sectors: dict[int, SectorRules]
    begun: int  # windows that can no longer be given

    @property
    def day(self) -> OperatingDay:
        return self.rules.day

    def pairs(self) -> Iterable[tuple[StoredDemand, Sector]]:
        return zip(self.demand, self.problem.sectors, strict=True)

    def windows_of(self, placed: Mapping[int, Placed]) -> dict[str, list[int]]:
        return {
            each.id: windows_in(placed[row.sector_id].mask) for row, each in self.pairs() if row.sector_id in placed
        }

    def past_of(self, windows: Windows) -> dict[str, list[int]]:
        return {name: [window for window in own if window < self.begun] for name, own in windows.items()}

    def holding(self, pins: Windows) -> "DayProblem":
        """With these sectors allowed in no other windows."""
        sectors = [replace(each, allowed=pins[each.id]) if each.id in pins else each for each in self.problem.sectors]
        return replace(self, problem=replace(self.problem, sectors=sectors)) if pins else self


def build_day_problem(
    district: District,
    rules: DayRules,
    demand: list[StoredDemand],
    begun: int = 0,
    issued: Mapping[int, Placed] | None = None,
) -> DayProblem:
    """The first `begun` windows hold what the `issued` version put there or, with none, are closed."""
    day, limits, asked = rules.day, rules.limits, {row.sector_id for row in demand}
    ran = {pk: each for pk, each in (issued or {}).items() if each.mask % (1 << begun)}
    demand = demand + [each.demand._replace(hours=0) for pk, each in ran.items() if pk not in asked]
    sectors = sector_rules(district, rules, models.Sector.objects.all())
    canals = {canal.id: canal.name for canal in limits.canals}
    closed = _planned_by_neighbours(day) | set(range(0 if issued else begun))
    closed |= _beyond_the_hours_a_day(rules, begun, ran.values()) if ran else set()
    left = volume_left(day.date, limits)
    problem = Problem(
        energy_price=[float(each.energy) for each in rules.prices[DEFAULT]],
        water_price=[float(each.water) for each in rules.prices[DEFAULT]],
        flow_limit=[0.0 if window in closed else float(flow) for window, flow in enumerate(limits.flows)],
        sectors=[
            _sector(name, row, sectors[row.sector_id], canals, day)
            for name, row in zip(_sector_ids(demand), demand, strict=True)
        ],
        volume_limit=None if left is None else float(left),
        tariffs={name: [float(each.energy) for each in own] for name, own in rules.prices.items() if name != DEFAULT},
        canals=[
            Canal(each.name, canals.get(each.parent_id or 0), list(map(float, each.flows))) for each in limits.canals
        ],
    )
    task = DayProblem(rules, problem, demand, sectors, begun)
    return replace(task, problem=with_past(problem, task.windows_of(ran), begun)) if ran else task


def volume_left(date: dt.date, limits: Limits) -> Decimal | None:
    """The least of the day's volume, and of what the other days' current versions leave of the month's and year's."""
    others = Schedule.objects.filter(is_current=True, date__year=date.year).exclude(date=date)
    others = others.filter(date__gte=limits.valid_from or dt.date.min)
    left = [] if limits.daily_m3 is None else [limits.daily_m3]
    for granted, days in (limits.monthly_m3, others.filter(date__month=date.month)), (limits.yearly_m3, others):
        if granted is not None:
            left.append(max(granted - round(days.aggregate(used=Sum("volume_m3"))["used"] or 0, 3), Decimal(0)))
    return min(left, default=None)


def day_inputs(district: District, rules: DayRules) -> Inputs:
    """A digest of each kind of thing that a day is planned from, to tell later which of them changed."""
    demand = DayDemand.objects.filter(date=rules.day.date).first()
    asking = models.Sector.objects.filter(demands__day=demand) if demand else models.Sector.objects.none()
    found = {
        "demand": demand and demand.digest,
        "prices": sorted(rules.prices.items()),
        "limits": _plain(rules.limits._replace(canals=[each._replace(name="") for each in rules.limits.canals])),
        "register": list(map(tuple, sector_rules(district, rules, asking).values())),
    }
    return {kind: hashlib.sha256(repr(value).encode()).hexdigest()[:16] for kind, value in found.items()}


def _plain(value: object) -> object:
    """Equal decimals can be written differently."""
    if isinstance(value, (list, tuple)):
        return (
            sorted(map(_plain, value), key=repr)
            if value and hasattr(value[0], "parent_id")
            else list(map(_plain, value))
        )
    return float(value) if isinstance(value, Decimal) else value


def _sector(name: str, row: StoredDemand, own: SectorRules, canals: Mapping[int, str], day: OperatingDay) -> Sector:
    return Sector(
        name,
        row.property,
        float(row.flow_m3h),
        float(row.power_kw),
        0 if own.is_off else min(row.hours, day.window_count),  # all day is 23 hours when the clocks go forward
        tariff=own.tariff or None,
        canal=canals.get(own.canal_id or 0),
        pump=f"{own.pump} #{own.property_id}" if own.pump else None,
        allowed=own.allowed,
        max_blocks=own.max_blocks,
    )


def _planned_by_neighbours(day: OperatingDay) -> set[int]:
    """There are some only just after the district's starting hour or time zone was changed."""
    beside = Schedule.objects.filter(is_current=True, date__in=[day.date - DAY, day.date + DAY])
    return {
        window
        for other in beside.only("date", "starts_at", "time_zone", "flows")
        for window in range(day.window_count)
        if other.day.starts_at < day.edge(window + 1) and day.edge(window) < other.day.ends_at
    }


def _beyond_the_hours_a_day(rules: DayRules, begun: int, ran: Iterable[Placed]) -> set[int]:
    """The open windows may have moved since the day began. Those already drawn on count, and the dearest close."""
    spent = {window for each in ran for window in windows_in(each.mask) if window < begun}
    ahead = [window for window, flow in enumerate(rules.limits.flows) if flow and window >= begun]
    ahead.sort(key=lambda window: rules.prices[DEFAULT][window].energy)
    return set(ahead[max(hours_a_day(rules.day) - len(spent), 0) :])


def _sector_ids(rows: list[StoredDemand]) -> list[str]:
    """Readable, and unique even where names hold the slash that joins them."""
    ids: dict[str, None] = {}
    for row in rows:
        name = sector_label(row.property, row.sector)
        while name in ids:
            name += f" #{row.sector_id}"
        ids[name] = None
    return list(ids)
