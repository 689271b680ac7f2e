"""The second step of storing a plan: say what each sector gets, what that costs, and why it lacks any hours."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from irrigation.district.day_demand import StoredDemand
from irrigation.district.rules.prices import Prices
from scheduling.models.stored_lists import QUOTA
from scheduling.planning.candidate import Candidate
from scheduling.planning.day_problem import DayProblem
from scheduling.schedules.power_cuts import PowerCuts
from scheduling.solver import Sector, fairness
from scheduling.solver.causes import causes
from scheduling.solver.timed.causes import pump_causes
from scheduling.solver.timed.usage import TimedUsage
from scheduling.solver.times import HOUR, Block, minutes_by_window, minutes_of, windows_touched
from scheduling.solver.usage import Loads, Obstacle, Usage
from scheduling.solver.window_masks import mask_of

CausesBySector = dict[str, dict[Obstacle, int]]
OVER_QUOTA = Obstacle(QUOTA)


class SectorLine(NamedTuple):
    demand: StoredDemand
    pump_name: str
    blocks: tuple[Block, ...]
    mask: int  # the windows that they touch
    causes: dict[Obstacle, int]  # the minutes that it lacks
    cost: Decimal
    cheap_minutes: int
    is_suspended: bool
    is_pinned: bool

    @property
    def minutes(self) -> int:
        return minutes_of(self.blocks)

    @property
    def unserved_minutes(self) -> int:
        """What is over the quota was never due, so it is not unserved."""
        return sum(self.causes.values()) - self.causes.get(OVER_QUOTA, 0)


class ExplainedPlan(NamedTuple):
    day_problem: DayProblem
    loads: Loads
    # By property id:
    lines: dict[int, list[SectorLine]]
    discounts: dict[int, float]


class _Running(NamedTuple):
    """What some blocks come to on one tariff. The prices are summed over their minutes."""

    mask: int
    energy_price: Decimal
    water_price: Decimal
    cheap_minutes: int  # in the tariff's cheapest windows


def explain_plan(candidate: Candidate) -> ExplainedPlan:
    day_problem, times = candidate.day_problem, candidate.times
    loads, causes_by_sector = _timed_causes(candidate) if day_problem.problem.is_timed else _hourly_causes(candidate)
    power_cuts = PowerCuts(day_problem)
    cheapest = {tariff: _cheapest_windows(prices) for tariff, prices in day_problem.rules.prices.items()}

    @cache
    def running_on(tariff: str, blocks: tuple[Block, ...]) -> _Running:
        return _running(day_problem.rules.prices[tariff], cheapest[tariff], blocks, day_problem.day.window_minutes)

    lines = defaultdict(list)
    for demand, sector in day_problem.pairs():
        rules = day_problem.sector_rules[demand.sector_id]
        blocks = tuple(times.get(sector.id, ()))
        running = running_on(rules.tariff, blocks)
        in_the_plan = power_cuts.blamed(causes_by_sector.get(sector.id, {}))
        line = SectorLine(
            demand=demand,
            pump_name=day_problem.pump_rules[demand.sector_id].name,
            blocks=blocks,
            mask=running.mask,
            causes=_with_quota_and_pace(day_problem, demand, sector, in_the_plan),
            cost=(demand.power_kw * running.energy_price + demand.flow_m3h * running.water_price) / HOUR,
            cheap_minutes=running.cheap_minutes,
            is_suspended=rules.is_off,
            is_pinned=demand.sector_id in candidate.pinned,
        )
        lines[demand.property_id].append(line)
    discounts = fairness.discounts(day_problem.problem, times)
    by_property_id = {demand.property_id: discounts[demand.property] for demand in day_problem.demand}
    return ExplainedPlan(day_problem, loads, dict(lines), by_property_id)


def _with_quota_and_pace(
    day_problem: DayProblem, demand: StoredDemand, sector: Sector, in_the_plan: dict[Obstacle, int]
) -> dict[Obstacle, int]:
    minutes_by_cause = {day_problem.as_told(cause): minutes for cause, minutes in in_the_plan.items()}
    if over_quota := day_problem.over_quota_minutes(demand, sector):
        minutes_by_cause[OVER_QUOTA] = over_quota
    return minutes_by_cause


def _timed_causes(candidate: Candidate) -> tuple[Loads, CausesBySector]:
    usage = TimedUsage(candidate.problem, candidate.times)
    if candidate.rest:
        candidate.rest.add_to(usage)
    by_sector: CausesBySector = {}
    for pump in usage.pumps:
        by_sector |= pump_causes(usage, pump, candidate.day_problem.begun)
    return usage, by_sector


def _hourly_causes(candidate: Candidate) -> tuple[Loads, CausesBySector]:
    day_problem = candidate.day_problem
    usage = Usage(day_problem.problem, candidate.plan.windows)
    if candidate.rest:
        candidate.rest.add_to(usage)
    by_sector = {}
    for demand, sector in day_problem.pairs():
        allowed = day_problem.sector_rules[demand.sector_id].allowed
        # A pin is a choice and not a rule, so it is no cause.
        unpinned = sector if sector.allowed is allowed else replace(sector, allowed=allowed)
        by_sector[sector.id] = {
            cause: hours * HOUR for cause, hours in causes(usage, unpinned, day_problem.begun).items()
        }
    return usage, by_sector


def _cheapest_windows(prices: list[Prices]) -> set[int]:
    """None, on a tariff that has one price all day."""
    bands = {price.energy - price.flag for price in prices if not price.is_closed}
    if len(bands) <= 1:
        return set()
    return {window for window, price in enumerate(prices) if price.energy - price.flag == min(bands)}


def _running(prices: list[Prices], cheapest: set[int], blocks: tuple[Block, ...], window_minutes: int) -> _Running:
    spans = list(minutes_by_window(blocks, window_minutes))
    return _Running(
        mask=mask_of(windows_touched(blocks, window_minutes)),
        energy_price=sum((prices[window].energy * minutes for window, minutes in spans), Decimal(0)),
        water_price=sum((prices[window].water * minutes for window, minutes in spans), Decimal(0)),
        cheap_minutes=sum(minutes for window, minutes in spans if window in cheapest),
    )
