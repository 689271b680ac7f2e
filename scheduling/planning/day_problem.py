"""Turn what the district knows about a date into the solver's Problem."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, replace

from irrigation.district import models
from irrigation.district.day_demand import StoredDemand
from irrigation.district.models import District
from irrigation.district.operating_day import DAY, OperatingDay
from irrigation.district.rules.day_rules import DayRules, SectorRules, sector_rules
from irrigation.district.rules.prices import DEFAULT_TARIFF
from irrigation.spreadsheets.registered_names import sector_label
from scheduling.models import Schedule
from scheduling.planning.hours_a_day import windows_to_open
from scheduling.planning.placements import NOTHING_BEGUN, Past, Placements
from scheduling.planning.volume_left import volume_left
from scheduling.solver import Canal, Problem, Sector
from scheduling.solver.past import with_past
from scheduling.solver.usage import Windows
from scheduling.solver.window_masks import windows_in


@dataclass(frozen=True)
class DayProblem:
    """The solver's problem, with the records that it stands for."""

    rules: DayRules
    problem: Problem
    demand: list[StoredDemand]  # in step with the problem's sectors
    sector_rules: dict[int, SectorRules]
    begun: int  # windows that can no longer be given

    @property
    def day(self) -> OperatingDay:
        return self.rules.day

    def pairs(self) -> Iterable[tuple[StoredDemand, Sector]]:
        return zip(self.demand, self.problem.sectors, strict=True)

    def windows_of(self, placements: Placements) -> dict[str, list[int]]:
        return {
            sector.id: windows_in(placements[demand.sector_id].mask)
            for demand, sector in self.pairs()
            if demand.sector_id in placements
        }

    def past_of(self, windows: Windows) -> dict[str, list[int]]:
        return {name: [window for window in given if window < self.begun] for name, given in windows.items()}

    def with_pins(self, pins: Windows) -> "DayProblem":
        """With these sectors allowed in no other windows."""
        if not pins:
            return self
        sectors = [
            replace(sector, allowed=pins[sector.id]) if sector.id in pins else sector for sector in self.problem.sectors
        ]
        return replace(self, problem=replace(self.problem, sectors=sectors))


def build_day_problem(
    district: District,
    rules: DayRules,
    demand: list[StoredDemand],
    past: Past = NOTHING_BEGUN,
    kept_open: Set[int] = frozenset(),
) -> DayProblem:
    """Where the outorga allows only some hours a day, `kept_open` are the first choice for those that are left."""
    started = past.started_sectors()
    asking = {row.sector_id for row in demand}
    demand = demand + [placement.demand._replace(hours=0) for pk, placement in started.items() if pk not in asking]
    closed = _planned_by_neighbours(rules.day) | past.closed_windows()

    if hours := rules.limits.hours_a_day:
        all_open = _day_problem(district, without_hours_a_day(rules), demand, closed, past.begun)
        ran = all_open.past_of(all_open.windows_of(started))
        opened = windows_to_open(hours, all_open.problem, ran, past.begun, kept_open)
        rules = rules._replace(limits=rules.limits._replace(flows=hours.flows_if_open(opened)))

    day_problem = _day_problem(district, rules, demand, closed, past.begun)
    if not started:
        return day_problem
    return replace(day_problem, problem=with_past(day_problem.problem, day_problem.windows_of(started), past.begun))


def without_hours_a_day(rules: DayRules) -> DayRules:
    """With every window open that the outorga's hours a day could be spent on."""
    hours = rules.limits.hours_a_day
    assert hours
    return rules._replace(
        limits=rules.limits._replace(flows=hours.flows_if_open(hours.prices.keys()), hours_a_day=None)
    )


def _day_problem(
    district: District, rules: DayRules, demand: list[StoredDemand], closed: Set[int], begun: int
) -> DayProblem:
    limits = rules.limits
    rules_by_sector = sector_rules(district, rules, models.Sector.objects.all())
    canal_names = {canal.id: canal.name for canal in limits.canals}
    energy_prices = {name: [float(price.energy) for price in prices] for name, prices in rules.prices.items()}
    volume_m3 = volume_left(rules.day.date, limits)
    problem = Problem(
        energy_price=energy_prices[DEFAULT_TARIFF],
        water_price=[float(price.water) for price in rules.prices[DEFAULT_TARIFF]],
        flow_limit=[0.0 if window in closed else float(flow) for window, flow in enumerate(limits.flows)],
        sectors=[
            _sector(name, row, rules_by_sector[row.sector_id], canal_names, rules.day)
            for name, row in zip(_sector_ids(demand), demand, strict=True)
        ],
        volume_limit=None if volume_m3 is None else float(volume_m3),
        tariffs={name: prices for name, prices in energy_prices.items() if name != DEFAULT_TARIFF},
        canals=[
            Canal(canal.name, canal_names.get(canal.parent_id or 0), list(map(float, canal.flows)))
            for canal in limits.canals
        ],
    )
    return DayProblem(rules, problem, demand, rules_by_sector, begun)


def _sector(
    name: str, demand: StoredDemand, rules: SectorRules, canal_names: Mapping[int, str], day: OperatingDay
) -> Sector:
    hours = min(demand.hours, day.window_count)  # all day is 23 hours when the clocks go forward
    return Sector(
        id=name,
        property=demand.property,
        flow=float(demand.flow_m3h),
        power=float(demand.power_kw),
        hours=0 if rules.is_off else hours,
        tariff=rules.tariff or None,
        canal=canal_names.get(rules.canal_id or 0),
        pump=f"{rules.pump} #{rules.property_id}" if rules.pump else None,
        allowed=rules.allowed,
        max_blocks=rules.max_blocks,
    )


def _planned_by_neighbours(day: OperatingDay) -> set[int]:
    """The windows that the day before or after holds too, just after the starting hour or time zone was changed."""
    neighbours = Schedule.objects.filter(is_current=True, date__in=[day.date - DAY, day.date + DAY])
    return {
        window
        for neighbour in neighbours.only("date", "starts_at", "time_zone", "flows")
        for window in range(day.window_count)
        if neighbour.day.starts_at < day.edge(window + 1) and day.edge(window) < neighbour.day.ends_at
    }


def _sector_ids(demand: list[StoredDemand]) -> list[str]:
    """Readable, and unique even where names hold the slash that joins them."""
    ids: dict[str, None] = {}
    for row in demand:
        name = sector_label(row.property, row.sector)
        while name in ids:
            name += f" #{row.sector_id}"
        ids[name] = None
    return list(ids)
