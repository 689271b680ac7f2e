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

RATE = 0.5
FADING = 0.99  # a day, so that a season's history is forgotten by the next
MOST_CREDIT = 2.0

Key = TypeVar("Key", bound=Hashable)


def discounts(problem: Problem, windows: Windows) -> dict[str, float]:
    """By property."""
    is_open = [window for window, limit in enumerate(problem.flow_limit) if limit]
    found: dict[str, float] = defaultdict(float)
    for sector in problem.sectors:
        hourly = problem.hour_costs(sector)
        dearest = max((hourly[window] for window in is_open), default=0)
        found[sector.property] += sum(max(dearest - hourly[window], 0) for window in windows.get(sector.id, ()))
    return dict(found)


def full_discounts(problem: Problem, windows: Windows) -> dict[str, float]:
    """What each property would get, for the hours that it was served, with the district to itself."""
    from scheduling.solver.search.alone import windows_alone  # loads numba

    served = [replace(each, hours=len(windows.get(each.id, ()))) for each in problem.sectors]
    return discounts(problem, windows_alone(replace(problem, sectors=served)))


def estimated_full_discounts(problem: Problem, windows: Windows, properties: Set[str]) -> dict[str, float]:
    """`full_discounts` of these properties without the search, for a plan that was changed by hand.

    On each pump, the sector with most to gain takes its cheapest windows first. The limit on blocks is left aside.
    """
    usage, best = Usage(problem, {}), {}
    sectors = [sector for sector in problem.sectors if sector.property in properties]
    costs = {sector.id: problem.hour_costs(sector) for sector in sectors}
    for sector in sorted(sectors, key=lambda sector: min(costs[sector.id]) - max(costs[sector.id])):
        by_cost = sorted(range(problem.window_count), key=costs[sector.id].__getitem__)
        taken = usage.pumps[sector.pump] if sector.pump else {}
        free = (window for window in by_cost if window not in taken and not usage.alone_obstacle(sector, window))
        best[sector.id] = list(islice(free, len(windows.get(sector.id, ()))))
        usage.add(sector, best[sector.id])
    estimated, got = discounts(problem, best), discounts(problem, windows)
    return {name: max(estimated[name], got[name]) for name in properties}


def share(discount: float, full_discount: float) -> float | None:
    """None where there was no discount to be had."""
    return min(discount / full_discount, 1.0) if full_discount > 1e-9 else None


def next_credits(credits: Mapping[Key, float], shares: Mapping[Key, float | None]) -> dict[Key, float]:
    """The ledger after a day with these shares. A property that had none only fades."""
    known = {key: value for key, value in shares.items() if value is not None}
    mean = sum(known.values()) / max(len(known), 1)
    after = {key: FADING * credits.get(key, 0) + RATE * (mean - known.get(key, mean)) for key in {**credits, **shares}}
    return {key: max(-MOST_CREDIT, min(credit, MOST_CREDIT)) for key, credit in after.items()}


def weight(credit: float) -> float:
    return round(math.exp(credit), 4)
