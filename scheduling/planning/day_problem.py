"""Turn what the district knows about a date into the solver's Problem."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, field, replace
from decimal import Decimal

from irrigation.district.day_demand import StoredDemand
from irrigation.district.models import District
from irrigation.district.operating_day import DAY, OperatingDay
from irrigation.district.planned_demand import promised_sector_ids
from irrigation.district.rules.day_rules import DayRules, SectorRules, sector_rules
from irrigation.district.rules.prices import DEFAULT_TARIFF
from irrigation.district.rules.pump_rules import PumpRules, pump_rules
from irrigation.spreadsheets.registered_names import sector_label
from scheduling.models import Schedule
from scheduling.planning.day_pumps import (
    RulesBySector,
    in_register_order,
    pump_id,
    solver_pumps,
    with_pumps_as_begun,
    without_rules,
)
from scheduling.planning.hours_a_day import windows_to_open
from scheduling.planning.placements import NOTHING_BEGUN, Past, Placements
from scheduling.planning.quota_shares import Claim
from scheduling.planning.quotas import cut_to_quotas, quotas_left
from scheduling.planning.volume_left import day_allowance
from scheduling.solver import Canal, Problem, Sector
from scheduling.solver.past import with_past
from scheduling.solver.timed.commitments import with_timed_past
from scheduling.solver.times import Block, before, hours_rounded_up, minutes_of
from scheduling.solver.usage import Obstacle, Windows
from scheduling.solver.window_masks import windows_in


@dataclass(frozen=True)
class DayProblem:
    """The solver's problem, with the records that it stands for."""

    rules: DayRules
    problem: Problem
    demand: list[StoredDemand]  # in step with the problem's sectors
    sector_rules: dict[int, SectorRules]
    pump_rules: RulesBySector
    begun: int  # windows that can no longer be given
    is_paced: bool = False  # its volume limit is the outorga's pace
    quotas_left: Mapping[int, Decimal] = field(default_factory=dict)  # m³, by property id
    asked_before_quota: Mapping[int, int] = field(default_factory=dict)  # minutes, by the id of each sector that it cut

    @property
    def day(self) -> OperatingDay:
        return self.rules.day

    def pairs(self) -> Iterable[tuple[StoredDemand, Sector]]:
        return zip(self.demand, self.problem.sectors, strict=True)

    def over_quota_minutes(self, demand: StoredDemand, sector: Sector) -> int:
        return max(self.asked_before_quota.get(demand.sector_id, 0) - sector.asked_minutes(), 0)

    def as_told(self, obstacle: Obstacle) -> Obstacle:
        """To the solver, the pace is a volume limit like any other."""
        return Obstacle("pace") if self.is_paced and obstacle.rule == "volume" else obstacle

    def windows_of(self, placements: Placements) -> dict[str, list[int]]:
        return {
            sector.id: windows_in(placements[demand.sector_id].mask)
            for demand, sector in self.pairs()
            if demand.sector_id in placements
        }

    def times_of(self, placements: Placements) -> dict[str, list[Block]]:
        return {
            sector.id: list(placements[demand.sector_id].blocks)
            for demand, sector in self.pairs()
            if demand.sector_id in placements
        }

    @property
    def minutes_begun(self) -> int:
        return self.begun * self.day.window_minutes

    def past_of(self, windows: Windows) -> dict[str, list[int]]:
        return {name: [window for window in given if window < self.begun] for name, given in windows.items()}

    def with_pins(self, pins: Windows) -> "DayProblem":
        """With these sectors allowed in no other windows. A timed problem's pins are commitments instead."""
        if not pins or self.problem.is_timed:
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
    placed: Placements | None = None,
) -> DayProblem:
    """Where the outorga allows only some hours a day, `kept_open` are the first choice for those that are left.

    What an operator has `placed` has the first call on its property's quota.
    """
    started = past.started_sectors()
    asking = {row.sector_id for row in demand}
    demand = demand + [placement.demand._replace(minutes=0) for pk, placement in started.items() if pk not in asking]
    closed = _planned_by_neighbours(rules.day) | past.closed_windows()
    pumps = _pump_rules(district, rules, past)
    demand = in_register_order(demand, pumps)

    if hours := rules.limits.hours_a_day:
        all_open = _day_problem(district, without_hours_a_day(rules), demand, pumps, closed, past.begun)
        all_open = _within_quotas(all_open, started, placed or {})
        ran = all_open.past_of(all_open.windows_of(started))
        opened = windows_to_open(hours, all_open.problem, ran, past.begun, kept_open)
        rules = rules._replace(limits=rules.limits._replace(flows=hours.flows_if_open(opened)))

    day_problem = _day_problem(district, rules, demand, pumps, closed, past.begun)
    day_problem = _within_quotas(day_problem, started, placed or {})
    if not started:
        return day_problem
    if day_problem.problem.is_timed:
        problem = with_timed_past(day_problem.problem, day_problem.times_of(past.issued), past.begun)
    else:
        problem = with_past(day_problem.problem, day_problem.windows_of(started), past.begun)
    return replace(day_problem, problem=problem)


def _within_quotas(day_problem: DayProblem, started: Placements, placed: Placements) -> DayProblem:
    """With each sector asking for no more than its share of what is left of its property's quota."""
    day = day_problem.day
    left_m3 = quotas_left(day.date, day_problem.rules.property_ids)
    claims: dict[int, dict[int, Claim]] = defaultdict(dict)
    for demand, sector in day_problem.pairs():
        if demand.property_id in left_m3:
            pk = demand.sector_id
            ran = minutes_of(before(started[pk].blocks, day_problem.minutes_begun)) if pk in started else 0
            kept = minutes_of(placed[pk].blocks) if pk in placed else 0
            claims[demand.property_id][pk] = Claim(demand.flow_m3h, sector.asked_minutes(), sector.priority, ran, kept)
    cut = cut_to_quotas(claims, left_m3, day.step_minutes)
    if not cut:
        return replace(day_problem, quotas_left=left_m3)

    sectors, asked = [], {}
    for demand, sector in day_problem.pairs():
        if (minutes := cut.get(demand.sector_id)) is None:
            sectors.append(sector)
            continue
        asked[demand.sector_id] = sector.asked_minutes()
        exact_minutes = minutes if day.is_by_the_minute else None
        sectors.append(replace(sector, hours=hours_rounded_up(minutes), minutes=exact_minutes))
    problem = replace(day_problem.problem, sectors=sectors)
    return replace(day_problem, problem=problem, quotas_left=left_m3, asked_before_quota=asked)


def _pump_rules(district: District, rules: DayRules, past: Past) -> RulesBySector:
    pumps = pump_rules(district, rules.day, rules.sectors())
    if rules.ignores_pump_rules:
        return without_rules(pumps)
    is_timed = rules.day.is_by_the_minute or any(pump.has_any() for pump in pumps.values())
    return with_pumps_as_begun(pumps, past) if is_timed else pumps


def without_hours_a_day(rules: DayRules) -> DayRules:
    """With every window open that the outorga's hours a day could be spent on."""
    hours = rules.limits.hours_a_day
    assert hours
    return rules._replace(
        limits=rules.limits._replace(flows=hours.flows_if_open(hours.prices.keys()), hours_a_day=None)
    )


def _day_problem(
    district: District, rules: DayRules, demand: list[StoredDemand], pumps: RulesBySector, closed: Set[int], begun: int
) -> DayProblem:
    limits = rules.limits
    rules_by_sector = sector_rules(district, rules, rules.sectors())
    for sector_id in promised_sector_ids(rules.day.date) & rules_by_sector.keys():
        rules_by_sector[sector_id] = rules_by_sector[sector_id]._replace(priority=True)
    canal_names = {canal.id: canal.name for canal in limits.canals}
    energy_prices = {name: [float(price.energy) for price in prices] for name, prices in rules.prices.items()}
    volume_m3, is_paced = day_allowance(rules.day.date, limits)
    problem = Problem(
        energy_price=energy_prices[DEFAULT_TARIFF],
        water_price=[float(price.water) for price in rules.prices[DEFAULT_TARIFF]],
        flow_limit=[0.0 if window in closed else float(flow) for window, flow in enumerate(limits.flows)],
        sectors=[
            _sector(name, row, rules_by_sector[row.sector_id], pumps[row.sector_id], canal_names, rules.day)
            for name, row in zip(_sector_ids(demand), demand, strict=True)
        ],
        volume_limit=None if volume_m3 is None else float(volume_m3),
        tariffs={name: prices for name, prices in energy_prices.items() if name != DEFAULT_TARIFF},
        canals=[
            Canal(canal.name, canal_names.get(canal.parent_id or 0), list(map(float, canal.flows)))
            for canal in limits.canals
        ],
        window_minutes=rules.day.window_minutes,
        pumps=solver_pumps(demand, pumps),
    )
    return DayProblem(rules, problem, demand, rules_by_sector, pumps, begun, is_paced)


def _sector(
    name: str,
    demand: StoredDemand,
    rules: SectorRules,
    pump: PumpRules,
    canal_names: Mapping[int, str],
    day: OperatingDay,
) -> Sector:
    day_minutes = day.window_count * day.window_minutes  # all day is 23 hours when the clocks go forward
    minutes = 0 if rules.is_off else min(demand.minutes, day_minutes)
    most_blocks = [rules.max_blocks] if pump.name else [rules.max_blocks, pump.max_starts]
    return Sector(
        id=name,
        property=demand.property,
        flow=float(demand.flow_m3h),
        power=float(demand.power_kw),
        hours=hours_rounded_up(minutes),
        minutes=minutes if day.is_by_the_minute else None,
        tariff=rules.tariff or None,
        canal=canal_names.get(rules.canal_id or 0),
        pump=pump_id(pump),
        allowed=rules.allowed,
        max_blocks=min(filter(None, most_blocks), default=None),
        priority=rules.priority,
    )


def _planned_by_neighbours(day: OperatingDay) -> set[int]:
    """The windows that the day before or after holds too, just after the starting hour or time zone was changed."""
    neighbours = Schedule.objects.filter(is_current=True, date__in=[day.date - DAY, day.date + DAY])
    return {
        window
        for neighbour in neighbours.only("date", "starts_at", "time_zone", "window_minutes", "flows")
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
