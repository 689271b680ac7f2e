"""Make a plan of any timed solution: within the limits, with priority served, and with no water unused that fits."""

import numpy as np

from scheduling.solver.search.model import Ints
from scheduling.solver.search.timed.best_response import Charges, Sweep
from scheduling.solver.search.timed.model import FIRST_BLOCK
from scheduling.solver.search.timed.portions import ORDINARY, PRIORITY
from scheduling.solver.search.timed.solution import TimedSolution, solution_of
from scheduling.solver.search.timed.state import TimedSearch
from scheduling.solver.stop import Stop

LAST_CUTS = (1, 2, 3, 5)  # in windows: tried in turn on any pump that then leaves an overflow


def settle(search: TimedSearch, solution: TimedSolution, stop: Stop) -> None:
    """Cut what still overflows, give back what fits, and let each pump use the room that is left."""
    _cut_overflow(search, solution, search.all_pumps)
    top_up(search, solution, stop)
    search.respond_freely(solution, _within_limits(search), search.sweep(may_cut=False), search.shuffled_pumps())
    top_up(search, solution, stop)


def top_up(search: TimedSearch, solution: TimedSolution, stop: Stop) -> None:
    """Serve priority first, at the others' expense if it must be."""
    serve_priority(search, solution, stop)
    _top_up_tier(search, solution, stop, priority=False)


def serve_priority(search: TimedSearch, solution: TimedSolution, stop: Stop) -> None:
    """Give sectors with priority the minutes that would fit if no other sector ran."""
    rationing = search.rationing
    if not rationing.lacks_priority(solution.wanted):
        return
    _top_up_tier(search, solution, stop, priority=True)
    if not rationing.lacks_priority(solution.wanted):
        return
    has_priority = rationing.pumps_with_priority()
    alone = solution.copy()
    for pumps in np.flatnonzero(~has_priority), np.flatnonzero(has_priority):
        _place(search, alone, alone.wanted * rationing.has_priority, pumps)
        _top_up_tier(search, alone, stop, priority=True)
    if rationing.volumes(alone.wanted - solution.wanted)[PRIORITY].sum() > 0:
        for array, new_values in zip(solution, _with_the_others(search, alone, solution), strict=True):
            array[:] = new_values


def _with_the_others(search: TimedSearch, alone: TimedSolution, before: TimedSolution) -> TimedSolution:
    """Add to a solution of priority alone as much as fits of what the other sectors had before."""
    rationing = search.rationing
    has_priority = rationing.pumps_with_priority()
    others = np.flatnonzero(~has_priority)
    wanted = rationing.within_the_room(np.where(rationing.has_priority, alone.wanted, before.wanted), search.room)
    _place(search, alone, wanted, np.flatnonzero(has_priority))

    is_from_alone = np.repeat(has_priority, np.diff(search.model.pumps[:, FIRST_BLOCK]))
    blocks = np.where(is_from_alone[:, None], alone.blocks, before.blocks)
    merged = solution_of(
        search.model, search.room, blocks, np.where(has_priority, alone.block_count, before.block_count)
    )
    merged.sequence[:] = np.where(has_priority[rationing.pump], alone.sequence, before.sequence)
    merged.option[:] = before.option
    _place(search, merged, wanted, np.intersect1d(others, rationing.pump[wanted < merged.wanted]))
    _respond(search, merged, search.sweep(may_cut=False, only_overflowing=True), others)
    _cut_overflow(search, merged, others)
    return merged


def _cut_overflow(search: TimedSearch, solution: TimedSolution, pumps: Ints) -> None:
    """Those of these pumps that are in an exceeded limit give way: first with their sectors without priority."""
    rationing = search.rationing

    def in_turn() -> Ints:
        first_to_lose = rationing.first_to_lose(solution.wanted)
        return first_to_lose[np.isin(first_to_lose, pumps)]

    for priority in (False, True):
        for windows in LAST_CUTS:
            if solution.room.min() < 0:
                fewer = rationing.windows_fewer(solution.wanted, windows, priority)
                _place(search, solution, fewer, in_turn(), search.sweep(may_cut=False, only_overflowing=True))
        losing = in_turn()
        if not priority:
            losing = losing[~rationing.pumps_with_priority()[losing]]
        _respond(search, solution, search.sweep(only_overflowing=True), losing)


def _top_up_tier(search: TimedSearch, solution: TimedSolution, stop: Stop, priority: bool) -> None:
    """Offer each pump that lacks water one window more, the lowest standing first, for as long as any gains."""
    rationing = search.rationing
    tier = PRIORITY if priority else ORDINARY
    pumps = search.all_pumps
    while len(pumps) and (priority or not stop.interrupts()):
        had = solution.wanted.copy()
        solution.wanted[:], pumps = rationing.one_window_more(had, pumps, priority)
        _respond(search, solution, search.sweep(), pumps)
        pumps = pumps[rationing.volumes(solution.wanted - had)[tier][pumps] > 0]


def _place(search: TimedSearch, solution: TimedSolution, wanted: Ints, pumps: Ints, sweep: Sweep | None = None) -> None:
    np.copyto(solution.wanted, wanted, where=np.isin(search.rationing.pump, pumps))
    _respond(search, solution, sweep or search.sweep(), pumps)


def _respond(search: TimedSearch, solution: TimedSolution, sweep: Sweep, pumps: Ints) -> None:
    search.respond(solution, _within_limits(search), sweep, pumps)


def _within_limits(search: TimedSearch) -> Charges:
    return search.charges(search.no_prices, fines=np.inf)
