"""A timed plan as plain Python builds or changes it, a whole pump at a time."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from scheduling.solver.plan import MONEY_DIGITS, Plan
from scheduling.solver.problem import Problem, Sector
from scheduling.solver.timed.pumps import Fault, PumpUnit, pump_units
from scheduling.solver.times import (
    HOUR,
    Block,
    Times,
    hours_rounded_up,
    minutes_by_window,
    minutes_of,
    since,
    windows_touched,
)
from scheduling.solver.usage import NOISE, Loads, Obstacle


class TimedUsage(Loads):
    """In each window a pump counts against a limit with the largest flow that it draws there."""

    def __init__(self, problem: Problem, times: Times) -> None:
        super().__init__(problem)
        self.times: dict[str, list[Block]] = {sector.id: [] for sector in problem.sectors}
        self.pumps = pump_units(problem)
        self.pump_of = {sector.id: pump for pump in self.pumps for sector in pump.sectors}
        for pump in self.pumps if times else ():
            self.add(pump, times)

    def add(self, pump: PumpUnit, times: Times) -> None:
        """Give these times to a pump that has none."""
        for sector in pump.sectors:
            self.times[sector.id] = list(times.get(sector.id, ()))
        self._draw(pump, sign=1)

    def remove(self, pump: PumpUnit) -> dict[str, list[Block]]:
        """Take the pump's times, and return them."""
        self._draw(pump, sign=-1)
        removed = {sector.id: self.times[sector.id] for sector in pump.sectors}
        self.times.update({sector_id: [] for sector_id in removed})
        return removed

    def _draw(self, pump: PumpUnit, sign: int) -> None:
        counted: dict[str | None, set[int]] = defaultdict(set)
        for sector in sorted(pump.sectors, key=lambda sector: -sector.flow):
            blocks = self.times[sector.id]
            windows = set(windows_touched(blocks, self.problem.window_minutes))
            self.volume += sign * sector.flow * minutes_of(blocks) / HOUR
            for name in self.paths[sector.canal]:
                load = self.load[name]
                for window in windows - counted[name]:
                    load[window] += sign * sector.flow
                counted[name] |= windows

    def try_replace(self, pump: PumpUnit, times: Times, first_minute: int = 0) -> Fault | None:
        """Give the pump these times in place of its own, or say what is in the way from `first_minute` on."""
        old_times = self.remove(pump)
        fault = next(pump.faults(times, self.problem.window_minutes), None)
        fault = fault or next(self._limit_faults(pump, times, first_minute), None)
        self.add(pump, old_times if fault else times)
        return fault

    def _limit_faults(self, pump: PumpUnit, times: Times, first_minute: int) -> Iterator[Fault]:
        width = self.problem.window_minutes
        for sector in pump.sectors:
            for block in since(times.get(sector.id, ()), first_minute):
                for window in block.windows(width):
                    if obstacle := self.obstacle(sector, window):
                        yield Fault(obstacle, sector, max(block.on, window * width))
        if volume_of(pump, times) > self.volume_left() + NOISE:
            yield Fault(Obstacle("volume"), pump.sectors[0])

    def obstacle(self, sector: Sector, window: int) -> Obstacle | None:
        """For a window in which the sector's pump draws nothing."""
        return self.alone_obstacle(sector, window) or next(self.full_limits(sector, window), None)

    def usable_windows(self, pump: PumpUnit, windows: range) -> dict[str, set[int]]:
        """By sector, those that it could use with the district to itself."""
        return {
            sector.id: {window for window in windows if not self.alone_obstacle(sector, window)}
            for sector in pump.sectors
        }

    def volume_left(self) -> float:
        return float("inf") if self.problem.volume_limit is None else self.problem.volume_limit - self.volume

    def unserved_minutes(self, sector: Sector) -> int:
        return sector.asked_minutes() - minutes_of(self.times[sector.id])

    def placed_minutes(self) -> dict[str, int]:
        return {sector_id: minutes_of(blocks) for sector_id, blocks in self.times.items()}

    def plan(self, method: str) -> Plan:
        return timed_plan(self.problem, self.times, method)


def volume_of(pump: PumpUnit, times: Times) -> float:
    return sum(sector.flow * minutes_of(times.get(sector.id, ())) for sector in pump.sectors) / HOUR


def cost_of(hour_costs: list[float], blocks: Iterable[Block], window_minutes: int) -> float:
    return sum(hour_costs[window] * minutes for window, minutes in minutes_by_window(blocks, window_minutes)) / HOUR


def timed_plan(problem: Problem, times: Times, method: str) -> Plan:
    width = problem.window_minutes
    all_times = {sector.id: list(times.get(sector.id, ())) for sector in problem.sectors}
    cost = penalty = 0.0
    unserved = {}
    for sector in problem.sectors:
        blocks = all_times[sector.id]
        hour_costs = problem.hour_costs(sector)
        cost += cost_of(hour_costs, blocks, width)
        penalty += sum(hour_costs[block.on // width] for block in blocks)
        if lacking := sector.asked_minutes() - minutes_of(blocks):
            unserved[sector.id] = lacking
    return Plan(
        status="short" if unserved else "feasible",
        windows={sector_id: windows_touched(blocks, width) for sector_id, blocks in all_times.items()},
        unserved_hours={sector_id: hours_rounded_up(minutes) for sector_id, minutes in unserved.items()},
        cost=round(cost, MONEY_DIGITS),
        objective=round(cost + penalty, MONEY_DIGITS),
        lower_bound=None,
        method=method,
        seed=0,
        iterations=0,
        seconds=0.0,
        times=all_times,
        unserved_minutes=unserved,
    )
