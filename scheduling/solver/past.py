"""Make a day's problem agree with the windows that have already run, which no plan can change."""

from collections import Counter
from dataclasses import replace
from typing import Any

from scheduling.solver.problem import Problem, Sector
from scheduling.solver.usage import FLOW_DIGITS, Loads, Usage, Windows, block_count


def windows_before(windows: Windows, begun: int) -> dict[str, list[int]]:
    past = {}
    for sector_id, running in windows.items():
        past[sector_id] = [window for window in running if window < begun]
    return past


def with_past(problem: Problem, windows: Windows, begun: int) -> Problem:
    """Loosen the problem just enough that what ran in the first `begun` windows breaks no rule but a pump's."""
    past = windows_before(windows, begun)
    sectors = [_loosened_sector(sector, past.get(sector.id, [])) for sector in problem.sectors]
    return replace(problem, sectors=sectors, **limits_that_hold(Usage(problem, past)))


def limits_that_hold(loads: Loads) -> dict[str, Any]:
    """The problem's limits, by the names of its fields, each raised to what is drawn where that is above it."""
    problem = loads.problem

    def raised(name: str | None) -> list[float]:
        pairs = zip(loads.limits[name], loads.load[name], strict=True)
        return [max(limit, round(load, FLOW_DIGITS)) for limit, load in pairs]

    volume_limit = problem.volume_limit
    return {
        "flow_limit": raised(None),
        "canals": [replace(canal, flow_limit=raised(canal.id)) for canal in problem.canals],
        "volume_limit": None if volume_limit is None else max(volume_limit, round(loads.volume, FLOW_DIGITS)),
    }


def as_run(problem: Problem, windows: Windows, begun: int) -> Problem:
    """For the checker, which knows no past: drop the pumps whose sectors ran together before they shared one."""
    running: Counter[tuple[str, int]] = Counter()
    for sector in problem.sectors:
        if sector.pump is not None:
            running.update((sector.pump, window) for window in windows.get(sector.id, ()))
    clashes = [pump_window for pump_window, sectors in running.items() if sectors > 1]
    still_clashing = {pump for pump, window in clashes if window >= begun}
    excused = {pump for pump, _window in clashes} - still_clashing
    if not excused:
        return problem
    sectors = [replace(sector, pump=None) if sector.pump in excused else sector for sector in problem.sectors]
    return replace(problem, sectors=sectors)


def _loosened_sector(sector: Sector, ran: list[int]) -> Sector:
    if not ran:
        return sector
    return replace(
        sector,
        hours=max(sector.hours, len(ran)),
        minutes=None,
        allowed=None if sector.allowed is None else sorted({*sector.allowed, *ran}),
        max_blocks=None if sector.max_blocks is None else max(sector.max_blocks, block_count(ran)),
    )
