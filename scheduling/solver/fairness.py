"""Share the cheap hours out across days.

A property's *discount* is what it pays less than it would in its dearest window. Its *share* is that discount over the
one it would get with the district to itself. Its *credit* rises on each day that its share is below the mean, and
the next day's problem weighs its price differences by exp(credit).
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping, Set
from dataclasses import replace
from itertools import islice
from typing import TypeVar

from scheduling.solver.problem import Problem
from scheduling.solver.usage import Usage, Windows

RATE = 0.5  # the part of a day's gap to the mean share that becomes credit
FADING = 0.99  # a day, so that a season's history is forgotten by the next
MOST_CREDIT = 2.0
NO_DISCOUNT = 1e-9  # less than this is the noise of floats
WEIGHT_DIGITS = 4

Key = TypeVar("Key", bound=Hashable)


def discounts(problem: Problem, windows: Windows) -> dict[str, float]:
    """Return each property's discount."""
    open_windows = [window for window, limit in enumerate(problem.flow_limit) if limit]
    by_property: dict[str, float] = defaultdict(float)
    for sector in problem.sectors:
        hourly = problem.hour_costs(sector)
        dearest = max((hourly[window] for window in open_windows), default=0)
        by_property[sector.property] += sum(max(dearest - hourly[window], 0) for window in windows.get(sector.id, ()))
    return dict(by_property)


def full_discounts(problem: Problem, windows: Windows) -> dict[str, float]:
    """What each property would get, for the hours that it was served, with the district to itself."""
    from scheduling.solver.search.uncontended import uncontended_windows  # loads numba

    served = [replace(sector, hours=len(windows.get(sector.id, ()))) for sector in problem.sectors]
    return discounts(problem, uncontended_windows(replace(problem, sectors=served)))


def estimated_full_discounts(problem: Problem, windows: Windows, properties: Set[str]) -> dict[str, float]:
    """`full_discounts` of these properties without the search, for a plan that was changed by hand.

    On each pump, the sector with most to gain takes its cheapest windows first. The limit on blocks is left aside.
    """
    usage = Usage(problem, {})
    best = {}
    sectors = [sector for sector in problem.sectors if sector.property in properties]
    costs = {sector.id: problem.hour_costs(sector) for sector in sectors}
    for sector in sorted(sectors, key=lambda sector: min(costs[sector.id]) - max(costs[sector.id])):
        by_cost = sorted(range(problem.window_count), key=costs[sector.id].__getitem__)
        taken = usage.pumps[sector.pump] if sector.pump else {}
        free = (window for window in by_cost if window not in taken and not usage.alone_obstacle(sector, window))
        best[sector.id] = list(islice(free, len(windows.get(sector.id, ()))))
        usage.add(sector, best[sector.id])
    estimated = discounts(problem, best)
    actual = discounts(problem, windows)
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
    return round(math.exp(credit), WEIGHT_DIGITS)
