"""Turn what the district knows about a date into the solver's Problem."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Sum

from irrigation.district import models
from irrigation.district.day_demand import StoredDemand
from irrigation.district.models import District
from irrigation.district.operating_day import DAY, OperatingDay
from irrigation.district.rules.day_rules import DayRules, SectorRules, sector_rules
from irrigation.district.rules.limits import Limits
from irrigation.district.rules.prices import DEFAULT
from irrigation.spreadsheets.registered_names import sector_label
from scheduling.models import Schedule
from scheduling.planning.placements import Placed
from scheduling.solver import Canal, Problem, Sector
from scheduling.solver.past import with_past
from scheduling.solver.usage import Usage, Windows
from scheduling.solver.window_masks import windows_in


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


class Past(NamedTuple):
    """The windows that can no longer be given, and what the current version, if there is one, had in them."""

    begun: int = 0
    placed: Mapping[int, Placed] = {}
    flow_limits: Sequence[float] = ()

    def ran(self) -> dict[int, Placed]:
        return {pk: placed for pk, placed in self.placed.items() if placed.mask % (1 << self.begun)}

    def drawn_windows(self) -> set[int]:
        return {window for window in windows_of_any(self.placed.values()) if window < self.begun}

    def closed_windows(self) -> set[int]:
        return {window for window in range(self.begun) if not (self.flow_limits and self.flow_limits[window])}


NOTHING_BEGUN = Past()


def windows_of_any(placements: Iterable[Placed]) -> set[int]:
    return {window for mask in {placed.mask for placed in placements} for window in windows_in(mask)}


def build_day_problem(
    district: District,
    rules: DayRules,
    demand: list[StoredDemand],
    past: Past = NOTHING_BEGUN,
    kept_open: Set[int] = frozenset(),
) -> DayProblem:
    """Where the outorga allows only some hours a day, `kept_open` are the first choice for those that are left."""
    asked, ran = {row.sector_id for row in demand}, past.ran()
    demand = demand + [placed.demand._replace(hours=0) for pk, placed in ran.items() if pk not in asked]
    closed = _planned_by_neighbours(rules.day) | past.closed_windows()
    if hours := rules.limits.hours_a_day:
        ahead = set(range(past.begun, rules.day.window_count)) - closed
        usable = _usable_windows(_day_problem(district, without_hours_a_day(rules), demand, closed, past.begun))
        chosen = hours.cheapest(ahead & usable, past.drawn_windows(), kept_open)
        rules = rules._replace(limits=rules.limits._replace(flows=hours.opening(hours.cheapest(ahead, chosen))))
    built = _day_problem(district, rules, demand, closed, past.begun)
    return replace(built, problem=with_past(built.problem, built.windows_of(ran), past.begun)) if ran else built


def without_hours_a_day(rules: DayRules) -> DayRules:
    """With every window open that the outorga's hours a day could be spent on."""
    hours = rules.limits.hours_a_day
    assert hours
    return rules._replace(limits=rules.limits._replace(flows=hours.opening(hours.prices.keys()), hours_a_day=None))


def _day_problem(
    district: District, rules: DayRules, demand: list[StoredDemand], closed: Set[int], begun: int
) -> DayProblem:
    day, limits = rules.day, rules.limits
    sectors = sector_rules(district, rules, models.Sector.objects.all())
    canals = {canal.id: canal.name for canal in limits.canals}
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
    return DayProblem(rules, problem, demand, sectors, begun)


def _usable_windows(day_problem: DayProblem) -> set[int]:
    """Those in which some sector that asks for water could run."""
    usage, asking = Usage(day_problem.problem, {}), [sector for sector in day_problem.problem.sectors if sector.hours]
    return {
        window
        for window, limit in enumerate(day_problem.problem.flow_limit)
        if limit and any(usage.alone_obstacle(sector, window) is None for sector in asking)
    }


def volume_left(date: dt.date, limits: Limits) -> Decimal | None:
    """The least of the day's volume, and of what the other days' current versions leave of the month's and year's.

    Water that was given under an earlier outorga counts against a revised one.
    """
    others = Schedule.objects.filter(is_current=True, date__year=date.year).exclude(date=date)
    left = [] if limits.daily_m3 is None else [limits.daily_m3]
    for granted, days in (limits.monthly_m3, others.filter(date__month=date.month)), (limits.yearly_m3, others):
        if granted is not None:
            left.append(max(granted - round(days.aggregate(used=Sum("volume_m3"))["used"] or 0, 3), Decimal(0)))
    return min(left, default=None)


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


def _sector_ids(rows: list[StoredDemand]) -> list[str]:
    """Readable, and unique even where names hold the slash that joins them."""
    ids: dict[str, None] = {}
    for row in rows:
        name = sector_label(row.property, row.sector)
        while name in ids:
            name += f" #{row.sector_id}"
        ids[name] = None
    return list(ids)
