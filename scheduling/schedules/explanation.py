"""The second step of storing a plan: say what each sector gets, what that costs, and why it lacks any hours."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from irrigation.district.day_demand import StoredDemand
from irrigation.district.rules.prices import Prices
from scheduling.planning.candidate import Candidate
from scheduling.planning.day_problem import DayProblem
from scheduling.solver import fairness
from scheduling.solver.causes import causes
from scheduling.solver.usage import Obstacle, Usage
from scheduling.solver.window_masks import mask_of, windows_in


class SectorLine(NamedTuple):
    demand: StoredDemand
    mask: int
    causes: dict[Obstacle, int]  # unserved hours
    cost: Decimal
    cheap_hours: int
    is_suspended: bool
    is_pinned: bool

    @property
    def hours(self) -> int:
        return self.mask.bit_count()

    @property
    def unserved_hours(self) -> int:
        return sum(self.causes.values())


class ExplainedPlan(NamedTuple):
    day_problem: DayProblem
    usage: Usage
    # By property id:
    lines: dict[int, list[SectorLine]]
    discounts: dict[int, float]


class _UnitCost(NamedTuple):
    """Of running in a set of windows."""

    per_kw: Decimal
    per_m3h: Decimal
    cheap_hours: int  # how many of them are among the tariff's cheapest


def explain_plan(candidate: Candidate) -> ExplainedPlan:
    day_problem, windows = candidate.day_problem, candidate.plan.windows
    usage = Usage(day_problem.problem, windows)

    @cache
    def unit_cost(tariff: str, mask: int) -> _UnitCost:
        return _unit_cost(day_problem.rules.prices[tariff], mask)

    lines = defaultdict(list)
    for demand, sector in day_problem.pairs():
        rules = day_problem.sector_rules[demand.sector_id]
        mask = mask_of(windows.get(sector.id, ()))
        unit = unit_cost(rules.tariff, mask)
        # A pin is a choice and not a rule, so it is no cause.
        unpinned = sector if sector.allowed is rules.allowed else replace(sector, allowed=rules.allowed)
        line = SectorLine(
            demand=demand,
            mask=mask,
            causes=causes(usage, unpinned, day_problem.begun),
            cost=demand.power_kw * unit.per_kw + demand.flow_m3h * unit.per_m3h,
            cheap_hours=unit.cheap_hours,
            is_suspended=rules.is_off,
            is_pinned=demand.sector_id in candidate.pinned,
        )
        lines[demand.property_id].append(line)
    discounts = fairness.discounts(day_problem.problem, windows)
    by_property_id = {demand.property_id: discounts[demand.property] for demand in day_problem.demand}
    return ExplainedPlan(day_problem, usage, dict(lines), by_property_id)


def _unit_cost(prices: list[Prices], mask: int) -> _UnitCost:
    bands = {price.energy - price.flag for price in prices if not price.is_closed}
    running = [prices[window] for window in windows_in(mask)]
    cheap_hours = sum(price.energy - price.flag == min(bands) for price in running) if len(bands) > 1 else 0
    return _UnitCost(
        per_kw=sum((price.energy for price in running), Decimal(0)),
        per_m3h=sum((price.water for price in running), Decimal(0)),
        cheap_hours=cheap_hours,
    )
