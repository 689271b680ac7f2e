"""A plan by plain Python alone, for when the compiled search fails. It keeps every rule, and is not the cheapest."""

import heapq
from collections.abc import Sequence
from itertools import accumulate

from scheduling.solver.claims import Claim, even_minutes, sectors_by_claim, standing
from scheduling.solver.plan import MONEY_DIGITS, Plan
from scheduling.solver.problem import Problem, Sector
from scheduling.solver.times import HOUR
from scheduling.solver.usage import Usage

FIRST_FIT = "first-fit"  # as a plan's method


def first_fit(problem: Problem) -> Plan:
    """Give each sector its even share of the water in one block, the least free and largest first; then top up.

    That is done for the sectors with priority, and then for the rest.
    """

    def turn(sector: Sector) -> tuple[int, float]:
        allowed_count = len(sector.allowed) if sector.allowed else problem.window_count
        return allowed_count, -sector.flow

    usage = Usage(problem, {})
    for priority in (True, False):
        sectors = [sector for sector in problem.sectors if sector.priority == priority]
        minutes = even_minutes(usage, sectors, _placed_minutes(usage, problem.sectors))
        for sector in sorted(sectors, key=turn):
            _place_block(usage, sector, minutes[sector.id] // HOUR)
        _top_up_sectors(usage, sectors, range(problem.window_count))
    return usage.plan(FIRST_FIT)


def top_up(usage: Usage, windows: Sequence[int]) -> None:
    """Give unserved hours in these windows, each to the claim that comes first."""
    _top_up_sectors(usage, usage.problem.sectors, windows)


def _top_up_sectors(usage: Usage, sectors: Sequence[Sector], windows: Sequence[int]) -> None:
    sectors_of = sectors_by_claim(sectors)
    waiting = {
        claim: [sector for sector in claimed if usage.unserved_hours(sector) > 0]
        for claim, claimed in sectors_of.items()
    }

    def entry(claim: Claim) -> tuple[bool, float, Claim]:
        return not claim.priority, standing_in(usage, sectors_of[claim]), claim

    queue = sorted(entry(claim) for claim in waiting if waiting[claim])
    while queue:
        claim = heapq.heappop(queue)[-1]
        neediest = min(waiting[claim], key=lambda sector: standing_in(usage, [sector]))
        if not _add_an_hour(usage, neediest, windows) or not usage.unserved_hours(neediest):
            waiting[claim].remove(neediest)
        if waiting[claim]:
            heapq.heappush(queue, entry(claim))


def top_up_in_few_windows(usage: Usage, windows: Sequence[int], most_drawn: int) -> None:
    """Like `top_up`, while no more than `most_drawn` of the day's windows have water drawn. Earlier ones come first."""
    drawn_before = None
    while drawn_before != usage.drawn_windows():
        drawn_before = usage.drawn_windows()
        for window in windows:
            drawn = usage.drawn_windows()
            if window not in drawn and len(drawn) < most_drawn:
                top_up(usage, [usable for usable in windows if usable == window or usable in drawn])


def standing_in(usage: Usage, sectors: Sequence[Sector]) -> float:
    return standing(usage.problem, sectors, _placed_minutes(usage, sectors))


def _placed_minutes(usage: Usage, sectors: Sequence[Sector]) -> dict[str, int]:
    return {sector.id: HOUR * len(usage.windows[sector.id]) for sector in sectors}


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
