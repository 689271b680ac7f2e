"""Say, for each unserved hour of a plan, which rule or limit caused it."""

from collections import Counter
from itertools import takewhile

from scheduling.solver.problem import Sector
from scheduling.solver.usage import Obstacle, Usage

# Each narrows the windows that are left to a sector, and hours that no longer fit in what is left are put down to it.
# The standing rules come before a canal that is shut, so that the canal is blamed for all that it adds to them.
STEPS = ("allowed", "begun", "closed", "too-small", "canal-shut", "pump")


def causes(usage: Usage, sector: Sector, begun: int = 0) -> dict[Obstacle, int]:
    """Return the sector's unserved hours by cause. The first `begun` windows could no longer be given."""
    missing = usage.unserved_hours(sector)
    if not missing:
        return {}
    blocked = {
        window: first_obstacle(usage.obstacle(sector, window), sector, window, begun)
        for window in range(usage.problem.window_count)
        if window not in usage.windows[sector.id]
    }
    hours_by_cause = Counter[Obstacle]()
    barred: dict[int, Obstacle] = {}
    for step in STEPS:
        in_step = {window: obstacle for window, obstacle in blocked.items() if obstacle and step_of(obstacle) == step}
        blocked = {window: obstacle for window, obstacle in blocked.items() if window not in in_step}
        lost = max(missing - len(blocked), 0)
        if lost and step == "pump":
            hours_by_cause.update(_busy_pump_causes(usage, sector, lost, barred))
        elif lost:
            hours_by_cause[commonest(list(in_step.values()))] += lost
        missing -= lost
        barred |= in_step
    if missing:
        hours_by_cause[_contention_cause(usage, sector, blocked)] += missing
    return dict(hours_by_cause)


def step_of(obstacle: Obstacle) -> str:
    return "canal-shut" if obstacle.rule == "closed" and obstacle.name else obstacle.rule


def first_obstacle(obstacle: Obstacle | None, sector: Sector, window: int, begun: int) -> Obstacle | None:
    """What to blame for a window: `obstacle`, unless the window is not allowed or has begun."""
    if sector.allowed is not None and window not in sector.allowed:
        return Obstacle("allowed")
    is_shut = obstacle is not None and step_of(obstacle) == "canal-shut"
    return Obstacle("begun") if window < begun and not is_shut else obstacle


def _busy_pump_causes(usage: Usage, sector: Sector, hours: int, barred: dict[int, Obstacle]) -> list[Obstacle]:
    """A cause for each of these hours, which the sector lost to the others on its pump.

    The pump is to blame only for what it could not give in a whole day. The rest is down to whatever keeps it idle.
    """
    assert sector.pump is not None
    on_the_pump = usage.pump_sectors[sector.pump]
    overbooked = sum(mate.hours for mate in on_the_pump) - usage.problem.window_count
    listed_before = takewhile(lambda mate: mate.id != sector.id, on_the_pump)
    lost_before = sum(map(usage.unserved_hours, listed_before))
    for_the_pump = min(hours, max(overbooked - lost_before, 0))
    idle = [obstacle for window, obstacle in reversed(barred.items()) if window not in usage.pumps[sector.pump]]
    blamed_before = max(lost_before - max(overbooked, 0), 0)
    blamed = (idle[blamed_before:] + idle)[: hours - for_the_pump]
    return blamed + [Obstacle("pump")] * (hours - len(blamed))


def _contention_cause(usage: Usage, sector: Sector, blocked: dict[int, Obstacle | None]) -> Obstacle:
    """Return the cause of the hours that the sector could run with the district to itself."""
    whole_obstacles = {window: usage.whole_obstacle(sector, [window]) for window in blocked}
    if Obstacle("volume") in whole_obstacles.values():
        return Obstacle("volume")
    if any(obstacle is None and whole_obstacles[window] is None for window, obstacle in blocked.items()):
        return Obstacle("choice")  # it fits, so someone left it out
    if None in blocked.values() and all(whole_obstacles.values()):
        return Obstacle("blocks")
    # A limit that is full only while energy is cheap is not the one that is short: that one is full throughout.
    full_limits: list[Obstacle] = []
    for window in blocked:
        full_limits += usage.full_limits(sector, window)
    return commonest(full_limits)


def commonest(obstacles: list[Obstacle]) -> Obstacle:
    return Counter(obstacles).most_common(1)[0][0]
