"""A plan by plain Python alone, for when the compiled search fails. It keeps every rule, and is not the cheapest."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate

from scheduling.solver.plan import Plan
from scheduling.solver.problem import Problem, Sector
from scheduling.solver.usage import Usage

FIRST_FIT = "first-fit"  # as a plan's method


def first_fit(problem: Problem) -> Plan:
    """Each sector's even share of the water in one block, the least free and largest first; then what else fits."""
    usage = Usage(problem, {})
    shares = _even_shares(usage)
    for sector in sorted(problem.sectors, key=lambda each: (len(each.allowed or problem.flow_limit), -each.flow)):
        _place_block(usage, sector, int(sector.hours * shares[sector.canal]))
    top_up(usage, range(problem.window_count))
    return usage.plan(FIRST_FIT)


def top_up(usage: Usage, windows: Sequence[int]) -> None:
    """Give unserved hours in these windows, each to the property that has the least share of its water."""
    lots: dict[str, list[Sector]] = defaultdict(list)
    for sector in usage.problem.sectors:
        lots[sector.property].append(sector)

    def share(*sectors: Sector) -> float:
        asked = sum(each.flow * each.hours for each in sectors)
        return sum(each.flow * len(usage.windows[each.id]) for each in sectors) / (asked or 1)

    waiting = {lot: [each for each in own if len(usage.windows[each.id]) < each.hours] for lot, own in lots.items()}
    turns = sorted((share(*lots[lot]), lot) for lot in lots if waiting[lot])
    while turns:
        _share, lot = heapq.heappop(turns)
        sector = min(waiting[lot], key=share)
        if not _add_an_hour(usage, sector, windows) or len(usage.windows[sector.id]) == sector.hours:
            waiting[lot].remove(sector)
        if waiting[lot]:
            heapq.heappush(turns, (share(*lots[lot]), lot))


def top_up_in_few_windows(usage: Usage, windows: Sequence[int], most_drawn: int) -> None:
    """Like `top_up`, while no more than `most_drawn` of the day's windows have water drawn. Earlier ones come first."""
    drawn_before = None
    while drawn_before != usage.drawn_windows():
        drawn_before = usage.drawn_windows()
        for window in windows:
            drawn = usage.drawn_windows()
            if window not in drawn and len(drawn) < most_drawn:
                top_up(usage, [other for other in windows if other == window or other in drawn])


def _even_shares(usage: Usage) -> dict[str | None, float]:
    """By canal, the part of what is asked that the limits above it can hold."""
    asked: Counter[str | None] = Counter()
    for sector in usage.problem.sectors:
        asked.update(dict.fromkeys(usage.paths[sector.canal], sector.flow * sector.hours))
    holds = {name: sum(limits) for name, limits in usage.limits.items()}
    if usage.problem.volume_limit is not None:
        holds[None] = min(holds[None], usage.problem.volume_limit)
    return {name: min(1, *(holds[each] / (asked[each] or 1) for each in path)) for name, path in usage.paths.items()}


def _place_block(usage: Usage, sector: Sector, hours: int) -> None:
    count = usage.problem.window_count
    barred = list(accumulate((usage.obstacle(sector, window) is not None for window in range(count)), initial=0))
    costs = list(accumulate(usage.problem.hour_costs(sector), initial=0.0))
    for length in range(hours, 0, -1):
        starts = [first for first in range(count - length + 1) if barred[first] == barred[first + length]]
        if starts:
            first = min(starts, key=lambda each: (round(costs[each + length] - costs[each], 6), -each))
            usage.try_add(sector, range(first, first + length))
            return


def _add_an_hour(usage: Usage, sector: Sector, windows: Sequence[int]) -> bool:
    own = usage.windows[sector.id]
    free = [window for window in windows if window not in own and not usage.obstacle(sector, window)]
    costs = usage.problem.hour_costs(sector) if free else []
    free.sort(key=lambda each: (-len(own & {each - 1, each + 1}), costs[each]))
    return any(usage.try_add(sector, [window]) is None for window in free)
