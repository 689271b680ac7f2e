"""A plan by plain Python alone, for when the compiled search fails. It keeps every rule, and is not the cheapest."""

import heapq
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate

from scheduling.solver.plan import MONEY_DIGITS, Plan
from scheduling.solver.problem import Problem, Sector
from scheduling.solver.times import HOUR
from scheduling.solver.usage import Loads, Usage

FIRST_FIT = "first-fit"  # as a plan's method


def first_fit(problem: Problem) -> Plan:
    """Give each sector its even share of the water in one block, the least free and largest first; then top up."""

    def priority(sector: Sector) -> tuple[int, float]:
        allowed_count = len(sector.allowed) if sector.allowed else problem.window_count
        return allowed_count, -sector.flow

    usage = Usage(problem, {})
    shares = even_shares(usage)
    for sector in sorted(problem.sectors, key=priority):
        _place_block(usage, sector, int(sector.hours * shares[sector.canal]))
    top_up(usage, range(problem.window_count))
    return usage.plan(FIRST_FIT)


def top_up(usage: Usage, windows: Sequence[int]) -> None:
    """Give unserved hours in these windows, each to the property that has the least share of its water."""
    sectors_of = usage.problem.sectors_by_property()
    waiting = {}
    queue: list[tuple[float, str]] = []
    for property, sectors in sectors_of.items():
        waiting[property] = [sector for sector in sectors if usage.unserved_hours(sector) > 0]
        if waiting[property]:
            heapq.heappush(queue, (_served_share(usage, sectors), property))

    while queue:
        _share, property = heapq.heappop(queue)
        neediest = min(waiting[property], key=lambda sector: _served_share(usage, [sector]))
        if not _add_an_hour(usage, neediest, windows) or not usage.unserved_hours(neediest):
            waiting[property].remove(neediest)
        if waiting[property]:
            heapq.heappush(queue, (_served_share(usage, sectors_of[property]), property))


def top_up_in_few_windows(usage: Usage, windows: Sequence[int], most_drawn: int) -> None:
    """Like `top_up`, while no more than `most_drawn` of the day's windows have water drawn. Earlier ones come first."""
    drawn_before = None
    while drawn_before != usage.drawn_windows():
        drawn_before = usage.drawn_windows()
        for window in windows:
            drawn = usage.drawn_windows()
            if window not in drawn and len(drawn) < most_drawn:
                top_up(usage, [usable for usable in windows if usable == window or usable in drawn])


def _served_share(usage: Usage, sectors: list[Sector]) -> float:
    asked = sum(sector.flow * sector.hours for sector in sectors)
    served = sum(sector.flow * len(usage.windows[sector.id]) for sector in sectors)
    return served / (asked or 1)


def even_shares(usage: Loads) -> dict[str | None, float]:
    """Return, by canal, the part of what is asked that the limits above it can hold."""
    asked: Counter[str | None] = Counter()
    for sector in usage.problem.sectors:
        asked.update(dict.fromkeys(usage.paths[sector.canal], sector.flow * sector.asked_minutes() / HOUR))
    window_hours = usage.problem.window_minutes / HOUR
    capacity = {name: sum(limits) * window_hours for name, limits in usage.limits.items()}
    if usage.problem.volume_limit is not None:
        capacity[None] = min(capacity[None], usage.problem.volume_limit)
    held = {name: min(1, capacity[name] / (asked[name] or 1)) for name in capacity}
    return {name: min(held[upstream] for upstream in path) for name, path in usage.paths.items()}


def _place_block(usage: Usage, sector: Sector, hours: int) -> None:
    """Place the longest block that fits, of at most `hours`: the cheapest, and of equals the latest."""
    count = usage.problem.window_count
    is_barred = [usage.obstacle(sector, window) is not None for window in range(count)]
    barred_before = list(accumulate(is_barred, initial=0))
    cost_before = list(accumulate(usage.problem.hour_costs(sector), initial=0.0))
    for length in range(hours, 0, -1):
        costs = {
            first: round(cost_before[first + length] - cost_before[first], MONEY_DIGITS)
            for first in range(count - length + 1)
            if barred_before[first] == barred_before[first + length]
        }
        if costs:
            first = min(reversed(costs), key=costs.__getitem__)
            usage.try_add(sector, range(first, first + length))
            return


def _add_an_hour(usage: Usage, sector: Sector, windows: Sequence[int]) -> bool:
    """Add the window that joins most of the sector's blocks, then the cheapest. Return whether one fitted."""
    served = usage.windows[sector.id]
    free = [window for window in windows if window not in served and not usage.obstacle(sector, window)]
    costs = usage.problem.hour_costs(sector) if free else []
    free.sort(key=lambda window: (-len(served & {window - 1, window + 1}), costs[window]))
    return any(usage.try_add(sector, [window]) is None for window in free)
