"""Say, for each unserved hour of a plan, which rule or limit caused it."""

from collections import Counter

from scheduling.solver.problem import Sector
from scheduling.solver.usage import Obstacle, Usage

# Each narrows the windows that are left to a sector. Hours that no longer fit in what is left are put down to it.
_NARROWING = ("allowed", "begun", "closed", "too-small", "pump")


def causes(usage: Usage, sector: Sector, begun: int = 0) -> dict[Obstacle, int]:
    """The sector's unserved hours by cause. The first `begun` windows could no longer be given."""
    own, found = usage.windows[sector.id], Counter[Obstacle]()
    missing = sector.hours - len(own)
    if not missing:
        return {}
    blocked = {
        window: _first_obstacle(usage, sector, window, begun)
        for window in range(usage.problem.window_count)
        if window not in own
    }
    for rule in _NARROWING:
        here = [each for each in blocked.values() if each and each.rule == rule]
        blocked = {window: each for window, each in blocked.items() if not each or each.rule != rule}
        if here and missing > len(blocked):
            found[Obstacle("pump") if rule == "pump" else _commonest(here)] += missing - len(blocked)
            missing = len(blocked)
    if missing:
        found[_last_cause(usage, sector, blocked)] += missing
    return dict(found)


def _first_obstacle(usage: Usage, sector: Sector, window: int, begun: int) -> Obstacle | None:
    if sector.allowed is not None and window not in sector.allowed:
        return Obstacle("allowed")
    return Obstacle("begun") if window < begun else usage.obstacle(sector, window)


def _last_cause(usage: Usage, sector: Sector, blocked: dict[int, Obstacle | None]) -> Obstacle:
    """Of hours that the sector could run with the district to itself."""
    whole = {window: usage.whole_obstacle(sector, [window]) for window in blocked}
    if Obstacle("volume") in whole.values():
        return Obstacle("volume")
    if any(each is None and whole[window] is None for window, each in blocked.items()):
        return Obstacle("choice")  # it fits, so someone left it out
    if None in blocked.values() and all(whole.values()):
        return Obstacle("blocks")
    # A limit that is full only while energy is cheap is not the one that is short: that one is full throughout.
    return _commonest([each for window in blocked for each in usage.full_limits(sector, window)])


def _commonest(obstacles: list[Obstacle]) -> Obstacle:
    return Counter(obstacles).most_common(1)[0][0]
