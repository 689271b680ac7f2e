"""Which of the sectors that an operator pinned stay where they are in a new plan."""

from scheduling.planning.day_problem import DayProblem
from scheduling.planning.placements import Placements
from scheduling.solver.timed.usage import TimedUsage
from scheduling.solver.times import Block, before
from scheduling.solver.usage import Usage

Pins = dict[str, list[int]]  # windows, by the solver's sector id


def pins_that_hold(day_problem: DayProblem, pinned: Placements, issued: Placements) -> Pins:
    """A pin lapses when its sector's hours change, its windows come to break a rule, or the day ran otherwise."""
    windows = day_problem.windows_of(pinned)
    pinned_past = day_problem.past_of(windows)
    ran = day_problem.past_of(day_problem.windows_of(issued))
    usage = Usage(day_problem.problem, ran)
    pins = {}
    for demand, sector in day_problem.pairs():
        if demand.sector_id not in pinned or pinned[demand.sector_id].demand.minutes != sector.asked_minutes():
            continue
        past = pinned_past[sector.id]
        if past == ran.get(sector.id, []) and usage.try_add(sector, windows[sector.id][len(past) :]) is None:
            pins[sector.id] = windows[sector.id]
    return pins


def pinned_pumps_that_hold(day_problem: DayProblem, pinned: Placements, issued: Placements) -> dict[str, list[Block]]:
    """In a timed problem a pin holds a whole pump, and lapses in the same ways. Return its sectors' times."""
    if not pinned:
        return {}
    edge = day_problem.minutes_begun
    times = day_problem.times_of(pinned)
    asked_then = {
        sector.id: pinned[row.sector_id].demand.minutes for row, sector in day_problem.pairs() if sector.id in times
    }
    ran = {sector_id: before(blocks, edge) for sector_id, blocks in day_problem.times_of(issued).items()}
    usage = TimedUsage(day_problem.problem, ran)
    pins: dict[str, list[Block]] = {}
    for pump in usage.pumps:
        pump_times = {sector.id: times.get(sector.id, []) for sector in pump.sectors}
        is_pinned = not times.keys().isdisjoint(pump_times)
        asks_the_same = all(asked_then.get(sector.id, 0) == sector.asked_minutes() for sector in pump.sectors)
        ran_so = all(before(blocks, edge) == usage.times[sector_id] for sector_id, blocks in pump_times.items())
        if is_pinned and asks_the_same and ran_so and usage.try_replace(pump, pump_times, edge) is None:
            pins |= pump_times
    return pins
