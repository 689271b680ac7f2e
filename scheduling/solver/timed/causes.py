"""Say which rule or limit caused the unserved minutes of a pump's sectors."""

from collections.abc import Iterator
from dataclasses import replace

from scheduling.solver.causes import STEPS, commonest, first_obstacle, step_of
from scheduling.solver.problem import Sector
from scheduling.solver.timed.commitments import Commitments, pump_job
from scheduling.solver.timed.free_order import Usable
from scheduling.solver.timed.greedy import GreedyPlacer
from scheduling.solver.timed.pumps import PumpUnit
from scheduling.solver.timed.usage import TimedUsage
from scheduling.solver.times import HOUR, before, minutes_of, windows_touched
from scheduling.solver.usage import Obstacle


def pump_causes(usage: TimedUsage, pump: PumpUnit, begun: int = 0) -> dict[str, dict[Obstacle, int]]:
    """Return the unserved minutes of each sector that has any, by cause."""
    lacking = [sector for sector in pump.sectors if usage.unserved_minutes(sector)]
    if not lacking:
        return {}
    explainer = _Explainer(usage, pump, begun)
    return {sector.id: explainer.causes(sector) for sector in lacking}


class _Explainer:
    def __init__(self, usage: TimedUsage, pump: PumpUnit, begun: int) -> None:
        self.usage = usage
        self.pump = pump
        self.begun = begun
        self.width = usage.problem.window_minutes
        self.windows = range(usage.problem.window_count)
        self.past = {sector.id: before(usage.times[sector.id], begun * self.width) for sector in pump.sectors}
        self.barred = {sector.id: self._barred_windows(sector) for sector in pump.sectors}
        self.usable = {sector_id: set(self.windows) - barred.keys() for sector_id, barred in self.barred.items()}
        self.pump_causes: dict[Obstacle, int] | None = None

    def causes(self, sector: Sector) -> dict[Obstacle, int]:
        """First what the sector could not have had with a pump to itself, then what holds its pump back."""
        missing = self.usage.unserved_minutes(sector)
        causes = {}
        for obstacle, lost in self._losses([sector]):
            causes[obstacle] = min(lost, missing)
            missing -= causes[obstacle]
        if missing:
            if self.pump_causes is None:
                self.pump_causes = self._pump_causes()
            for obstacle, share in self.pump_causes.items():
                blamed = min(missing, share)
                causes[obstacle] = causes.get(obstacle, 0) + blamed
                self.pump_causes[obstacle] -= blamed
                missing -= blamed
        return {obstacle: minutes for obstacle, minutes in causes.items() if minutes}

    def _barred_windows(self, sector: Sector) -> dict[int, Obstacle]:
        """Those that it could not be given now, even with the district to itself."""
        obstacles = {
            window: first_obstacle(self.usage.alone_obstacle(sector, window), sector, window, self.begun)
            for window in self.windows
        }
        return {window: obstacle for window, obstacle in obstacles.items() if obstacle}

    def _losses(self, sectors: list[Sector]) -> Iterator[tuple[Obstacle, int]]:
        """Narrow the windows that any of the sectors could use, step by step. Yield what each step makes them lose."""
        due = sum(sector.asked_minutes() - minutes_of(self.past[sector.id]) for sector in sectors)
        windows_left = {sector.id: set(self.windows) for sector in sectors}
        for step in STEPS:
            in_step: list[Obstacle] = []
            for sector_id, windows in windows_left.items():
                barred = {window: cause for window, cause in self.barred[sector_id].items() if step_of(cause) == step}
                windows.difference_update(barred)
                in_step += barred.values()
            lost = due - len(set().union(*windows_left.values())) * self.width
            if lost > 0 and in_step:
                yield commonest(in_step), lost
                due -= lost

    def _pump_causes(self) -> dict[Obstacle, int]:
        """The most minutes that each may be blamed for: the pump's own rules first, then the others' water."""
        asking = [sector for sector in self.pump.sectors if sector.asked_minutes() and self.usable[sector.id]]
        pump = self.pump._replace(sectors=asking)
        all_there_is = sum(sector.asked_minutes() for sector in self.pump.sectors)
        lost_alone = self._minutes_lost(pump, self.usable)
        if not lost_alone:
            return {self._contention_cause(pump) or Obstacle("choice"): all_there_is}
        own_cause = self._own_cause(pump)
        is_short_of_more = sum(map(self.usage.unserved_minutes, asking)) > lost_alone
        contention = self._contention_cause(pump) if is_short_of_more else None
        return {own_cause: lost_alone, contention: all_there_is} if contention else {own_cause: all_there_is}

    def _own_cause(self, pump: PumpUnit) -> Obstacle:
        if sum(sector.asked_minutes() for sector in pump.sectors) > self.usage.problem.day_minutes:
            return Obstacle("pump")
        if losses := list(self._losses(pump.sectors)):
            return max(losses, key=lambda loss: loss[1])[0]
        return self._rule_in_the_way(pump)

    def _contention_cause(self, pump: PumpUnit) -> Obstacle | None:
        """None where it would all fit in the room that is left."""
        if self._is_out_of_volume():
            return Obstacle("volume")
        return None if self._fits(pump, self._windows_with_room()) else self._full_limit()

    def _windows_with_room(self) -> dict[str, set[int]]:
        """By sector, as the other pumps stand."""
        times = self.usage.remove(self.pump)
        with_room = {
            sector.id: {window for window in self.usable[sector.id] if not any(self.usage.full_limits(sector, window))}
            for sector in self.pump.sectors
        }
        self.usage.add(self.pump, times)
        return with_room

    def _is_out_of_volume(self) -> bool:
        largest_flow = max(sector.flow for sector in self.pump.sectors)
        return self.usage.volume_left() < largest_flow * self.width / HOUR

    def _rule_in_the_way(self, pump: PumpUnit) -> Obstacle:
        """Lift the rules one after another. The last that had to go is to blame."""
        rules = replace(pump.rules, quiet=None, quiet_again=None)
        if pump.rules.quiet_stretches() and self._fits(pump._replace(rules=rules), self.usable):
            return Obstacle("quiet")
        rules = replace(rules, max_starts=None)
        if pump.rules.max_starts and self._fits(pump._replace(rules=rules), self.usable):
            return Obstacle("starts")
        sectors = [replace(sector, max_blocks=None) for sector in pump.sectors]
        if self._fits(PumpUnit(rules, sectors), self.usable):
            return Obstacle("blocks")
        return Obstacle("order" if rules.in_order else "pump")

    def _due(self, pump: PumpUnit) -> int:
        return sum(sector.asked_minutes() - minutes_of(self.past[sector.id]) for sector in pump.sectors)

    def _fits(self, pump: PumpUnit, usable: Usable) -> bool:
        has_the_windows = self._due(pump) <= self.width * len(set[int]().union(*usable.values()))
        return has_the_windows and not self._minutes_lost(pump, usable)

    def _minutes_lost(self, pump: PumpUnit, usable: Usable) -> int:
        """By the best greedy placement in these windows."""
        job = pump_job(self.usage.problem, pump, self.past, Commitments(begun=self.begun))
        due = self._due(pump)
        placed = 0
        for times in GreedyPlacer(self.usage.problem, job, usable, self.begun).placements():
            placed = max(placed, sum(map(minutes_of, times.values())))
            if placed == due:
                break
        return due - placed

    def _full_limit(self) -> Obstacle | None:
        """The limit that most often has no room where the pump is idle."""
        blocks = [block for sector in self.pump.sectors for block in self.usage.times[sector.id]]
        running = windows_touched(blocks, self.width)
        full_limits: list[Obstacle] = []
        for sector in self.pump.sectors:
            if self.usage.unserved_minutes(sector):
                for window in self.usable[sector.id].difference(running):
                    full_limits += self.usage.full_limits(sector, window)
        return commonest(full_limits) if full_limits else None
