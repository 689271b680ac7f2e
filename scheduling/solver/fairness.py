"""Share the cheap hours out across days.

A property's *discount* is what it pays less than it would in its dearest window. Its *share* is that discount over the
one it would get with the district to itself. Its *credit* rises on each day that its share is below the mean, and
the next day's problem weighs its price differences by a weight that rises with its credit.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Set
from dataclasses import replace
from typing import TypeVar

from scheduling.solver.problem import Problem
from scheduling.solver.times import HOUR, Block, Times, minutes_by_window, minutes_of
from scheduling.solver.usage import Loads

RATE = 0.8  # the part of a day's gap to the mean share that becomes credit
FADING = 0.998  # a day
MOST_CREDIT = 3.0
STEEPNESS = 2.0  # see `weight`
WEEKLY_GAIN = 0.6  # see `weekly_weight`
MOST_LOG_WEIGHT = 2.0
NO_DISCOUNT = 1e-9  # less than this is the noise of floats
WEIGHT_DIGITS = 4

Key = TypeVar("Key", bound=Hashable)


def discounts(problem: Problem, times: Times) -> dict[str, float]:
    """Return each property's discount."""
    open_windows = [window for window, limit in enumerate(problem.flow_limit) if limit]
    by_property: dict[str, float] = defaultdict(float)
    for sector in problem.sectors:
        hourly = problem.hour_costs(sector)
        dearest = max((hourly[window] for window in open_windows), default=0)
        running = minutes_by_window(times.get(sector.id, ()), problem.window_minutes)
        by_property[sector.property] += sum(max(dearest - hourly[at], 0) * (minutes / HOUR) for at, minutes in running)
    return dict(by_property)


def full_discounts(problem: Problem, times: Times) -> dict[str, float]:
    """What each property would get, for the time that it was served, with the district to itself."""
    from scheduling.solver.search.uncontended import uncontended_times  # loads numba

    served = [replace(sector, hours=0, minutes=minutes_of(times.get(sector.id, ()))) for sector in problem.sectors]
    return discounts(problem, uncontended_times(replace(problem, sectors=served)))


def estimated_full_discounts(problem: Problem, times: Times, properties: Set[str]) -> dict[str, float]:
    """`full_discounts` of these properties without the search, for a plan that was changed by hand.

    On each pump, the sector with most to gain takes its cheapest windows first. Blocks and pump rules are left aside.
    """
    loads = Loads(problem)
    width = problem.window_minutes
    best: dict[str, list[Block]] = defaultdict(list)
    taken_by_pump: dict[str, Counter[int]] = defaultdict(Counter)
    sectors = [sector for sector in problem.sectors if sector.property in properties]
    costs = {sector.id: problem.hour_costs(sector) for sector in sectors}
    for sector in sorted(sectors, key=lambda sector: min(costs[sector.id]) - max(costs[sector.id])):
        taken = taken_by_pump[sector.pump] if sector.pump else Counter[int]()
        minutes_left = minutes_of(times.get(sector.id, ()))
        for window in sorted(range(problem.window_count), key=costs[sector.id].__getitem__):
            minutes = min(width - taken[window], minutes_left)
            if minutes and not loads.alone_obstacle(sector, window):
                best[sector.id].append(Block(window * width, window * width + minutes))
                taken[window] += minutes
                minutes_left -= minutes
    estimated = discounts(problem, best)
    actual = discounts(problem, times)
    return {name: max(estimated[name], actual[name]) for name in properties}


def share(discount: float, full_discount: float) -> float | None:
    """None where there was no discount to be had."""
    return min(discount / full_discount, 1.0) if full_discount > NO_DISCOUNT else None


def next_credits(credits: Mapping[Key, float], shares: Mapping[Key, float | None]) -> dict[Key, float]:
    """The ledger after a day with these shares. A property that had none only fades."""
    known = {key: value for key, value in shares.items() if value is not None}
    mean = sum(known.values()) / max(len(known), 1)
    ledger = {}
    for key in {**credits, **shares}:
        credit = FADING * credits.get(key, 0) + RATE * (mean - known.get(key, mean))
        ledger[key] = max(-MOST_CREDIT, min(credit, MOST_CREDIT))
    return ledger


def weight(credit: float) -> float:
    """Gentle for the many near the mean, whose every swap costs money, and steep for the few who are far from it."""
    return _exponential(credit + STEEPNESS * credit**3)


def weekly_weight(credit: float) -> float:
    """For a weight that stands for a week, in which a steep one would overshoot."""
    return _exponential(WEEKLY_GAIN * credit)


def _exponential(log_weight: float) -> float:
    return round(math.exp(max(-MOST_LOG_WEIGHT, min(log_weight, MOST_LOG_WEIGHT))), WEIGHT_DIGITS)
