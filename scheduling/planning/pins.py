"""Which of the sectors that an operator pinned stay where they are in a new plan."""

from scheduling.planning.day_problem import DayProblem
from scheduling.planning.placements import Placements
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
        if demand.sector_id not in pinned or pinned[demand.sector_id].demand.hours != sector.hours:
            continue
        past = pinned_past[sector.id]
        if past == ran.get(sector.id, []) and usage.try_add(sector, windows[sector.id][len(past) :]) is None:
            pins[sector.id] = windows[sector.id]
    return pins
