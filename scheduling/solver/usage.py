"""A plan as plain Python builds or changes it: what it draws, and what stands in the way of one hour more."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from scheduling.solver.plan import MONEY_DIGITS, Plan
from scheduling.solver.problem import Problem, Sector
from scheduling.solver.times import HOUR, times_of_hours

NOISE = 1e-7  # m³/h, well inside the checker's
FLOW_DIGITS = 7  # rounding a sum of flows to these takes that noise off

Windows = Mapping[str, Sequence[int]]
SectorRule = Literal["allowed", "begun", "closed", "too-small", "pump", "volume", "full", "blocks", "hours", "choice"]
PumpRule = Literal["order", "starts", "quiet", "edge"]
# The solver names none of these. A power cut is "closed", and the pace is "volume", until a plan is explained.
DistrictRule = Literal["power-cut", "pace", "quota"]
Rule = SectorRule | PumpRule | DistrictRule


class Obstacle(NamedTuple):
    """For `closed`, `too-small` and `full`, `name` is the canal, or None for the outorga. For `pump`, the sector."""

    rule: Rule
    name: str | None = None


def block_count(windows: Iterable[int]) -> int:
    running = set(windows)
    return sum(window - 1 not in running for window in running)


def _paths(problem: Problem) -> dict[str | None, list[str | None]]:
    """Return, for each limit, the limits from the outorga down to it."""
    parents = {canal.id: canal.parent for canal in problem.canals}
    paths = {}
    for name in (None, *parents):
        path = [name]
        while path[0] is not None:
            path.insert(0, parents[path[0]])
        paths[name] = path
    return paths


class Loads:
    """What is drawn on each limit in each window. A limit goes by its canal's id, and the outorga by None."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.limits = {None: problem.flow_limit} | {canal.id: canal.flow_limit for canal in problem.canals}
        self.load = {name: [0.0] * problem.window_count for name in self.limits}
        self.paths = _paths(problem)
        self.volume = 0.0

    def drawn_windows(self) -> set[int]:
        return {window for window, load in enumerate(self.load[None]) if load > NOISE}

    def alone_obstacle(self, sector: Sector, window: int) -> Obstacle | None:
        """What keeps the sector out of the window even with the district to itself."""
        for name in self.paths[sector.canal]:
            if not self.limits[name][window]:
                return Obstacle("closed", name)
        if sector.allowed is not None and window not in sector.allowed:
            return Obstacle("allowed")
        for name in self.paths[sector.canal]:
            if self.limits[name][window] + NOISE < sector.flow:
                return Obstacle("too-small", name)
        return None

    def full_limits(self, sector: Sector, window: int) -> Iterator[Obstacle]:
        """Those that have no room for the sector, from its own canal up."""
        for name in reversed(self.paths[sector.canal]):
            if self.load[name][window] + sector.flow > self.limits[name][window] + NOISE:
                yield Obstacle("full", name)


class Usage(Loads):
    """Of a plan in whole hours. `pumps` holds the running sector by pump and window."""

    def __init__(self, problem: Problem, windows: Windows) -> None:
        super().__init__(problem)
        self.windows: dict[str, set[int]] = {sector.id: set() for sector in problem.sectors}
        self.pumps: dict[str, dict[int, str]] = defaultdict(dict)
        self.pump_sectors: dict[str | None, list[Sector]] = defaultdict(list)
        for sector in problem.sectors:
            self.pump_sectors[sector.pump].append(sector)
            self.add(sector, windows.get(sector.id, ()))

    def add(self, sector: Sector, windows: Iterable[int]) -> None:
        added = set(windows) - self.windows[sector.id]
        self.windows[sector.id] |= added
        self._draw(sector, added, sector.flow)
        if sector.pump is not None:
            self.pumps[sector.pump].update(dict.fromkeys(added, sector.id))

    def remove(self, sector: Sector, since: int = 0) -> list[int]:
        """Take its windows from `since` on, and return them."""
        removed = sorted(window for window in self.windows[sector.id] if window >= since)
        self.windows[sector.id].difference_update(removed)
        self._draw(sector, removed, -sector.flow)
        if sector.pump is not None:
            for window in removed:
                self.pumps[sector.pump].pop(window, None)
        return removed

    def _draw(self, sector: Sector, windows: Iterable[int], flow: float) -> None:
        loads = [self.load[name] for name in self.paths[sector.canal]]
        for window in windows:
            self.volume += flow
            for load in loads:
                load[window] += flow

    def unserved_hours(self, sector: Sector) -> int:
        return sector.hours - len(self.windows[sector.id])

    def obstacle(self, sector: Sector, window: int) -> Obstacle | None:
        """For a window that the sector does not have, leaving blocks and volume aside."""
        if obstacle := self.alone_obstacle(sector, window):
            return obstacle
        if sector.pump is not None and window in self.pumps[sector.pump]:
            return Obstacle("pump", self.pumps[sector.pump][window])
        return next(self.full_limits(sector, window), None)

    def whole_obstacle(self, sector: Sector, windows: Sequence[int]) -> Obstacle | None:
        """What adding all these windows would break that no one of them does."""
        after = self.windows[sector.id].union(windows)
        if len(after) > sector.hours:
            return Obstacle("hours")
        volume = self.problem.volume_limit
        if volume is not None and self.volume + sector.flow * len(windows) > volume + NOISE:
            return Obstacle("volume")
        if sector.max_blocks and block_count(after) > sector.max_blocks:
            return Obstacle("blocks")
        return None

    def try_add(self, sector: Sector, windows: Sequence[int]) -> tuple[Obstacle, int | None] | None:
        """Add the windows, or say what is in the way and in which of them."""
        for window in windows:
            if obstacle := self.obstacle(sector, window):
                return obstacle, window
        if windows and (obstacle := self.whole_obstacle(sector, windows)):
            return obstacle, None
        self.add(sector, windows)
        return None

    def plan(self, method: str) -> Plan:
        cost = penalty = 0.0
        for sector in self.problem.sectors:
            costs = self.problem.hour_costs(sector)
            running = self.windows[sector.id]
            cost += sum(costs[window] for window in running)
            penalty += sum(costs[window] for window in running if window - 1 not in running)
        windows = {sector_id: sorted(running) for sector_id, running in self.windows.items()}
        unserved = self.problem.unserved_hours(windows)
        return Plan(
            status="short" if unserved else "feasible",
            windows=windows,
            unserved_hours=unserved,
            cost=round(cost, MONEY_DIGITS),
            objective=round(cost + penalty, MONEY_DIGITS),
            lower_bound=None,
            method=method,
            seed=0,
            iterations=0,
            seconds=0.0,
            times=times_of_hours(windows),
            unserved_minutes={sector_id: hours * HOUR for sector_id, hours in unserved.items()},
        )
