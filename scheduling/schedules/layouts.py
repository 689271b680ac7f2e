"""A plan that is being changed by hand. Each change is held to the rules, sector by sector or pump by pump."""

from scheduling.planning.day_problem import DayProblem
from scheduling.solver import Sector
from scheduling.solver.timed.pumps import Fault
from scheduling.solver.timed.usage import TimedUsage
from scheduling.solver.times import HOUR, Times, before, since, windows_touched
from scheduling.solver.usage import Obstacle, Usage


class HourlyLayout:
    def __init__(self, day_problem: DayProblem, times: Times) -> None:
        self.edge = day_problem.minutes_begun
        past = {sector_id: windows_touched(before(blocks, self.edge), HOUR) for sector_id, blocks in times.items()}
        self.usage = Usage(day_problem.problem, past)

    def moved_with(self, sector: Sector) -> list[Sector]:
        return [sector]

    def place(self, sectors: list[Sector], times: Times) -> list[Fault]:
        """Give the sectors those of these times that have not begun, or return the rules that this would break."""
        faults = []
        for sector in sectors:
            self.usage.remove(sector, self.edge // HOUR)
        for sector in sectors:
            blocks = since(times.get(sector.id, ()), self.edge)
            if off_the_hour := [minute for block in blocks for minute in block if minute % HOUR]:
                faults.append(Fault(Obstacle("edge"), sector, off_the_hour[0]))
            elif refusal := self.usage.try_add(sector, windows_touched(blocks, HOUR)):
                obstacle, window = refusal
                faults.append(Fault(obstacle, sector, None if window is None else window * HOUR))
        return faults


class TimedLayout:
    def __init__(self, day_problem: DayProblem, times: Times) -> None:
        self.edge = day_problem.minutes_begun
        self.is_in_whole_hours = not day_problem.day.is_by_the_minute
        past = {sector_id: before(blocks, self.edge) for sector_id, blocks in times.items()}
        self.usage = TimedUsage(day_problem.problem, past)

    def moved_with(self, sector: Sector) -> list[Sector]:
        return self.usage.pump_of[sector.id].sectors

    def place(self, sectors: list[Sector], times: Times) -> list[Fault]:
        """As `HourlyLayout.place`. `times` are those of all the sectors on these sectors' pumps."""
        for sector in sectors if self.is_in_whole_hours else ():
            if off_the_hour := [minute for block in times.get(sector.id, ()) for minute in block if minute % HOUR]:
                return [Fault(Obstacle("edge"), sector, off_the_hour[0])]
        pumps = {self.moved_with(sector)[0].id: self.usage.pump_of[sector.id] for sector in sectors}
        faults = [self.usage.try_replace(pump, times, self.edge) for pump in pumps.values()]
        return [fault for fault in faults if fault]
