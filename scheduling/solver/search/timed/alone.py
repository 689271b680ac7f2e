"""Give each pump the most water that its own rules allow, in its cheapest times, whatever the others draw."""

from dataclasses import dataclass

import numpy as np

from scheduling.solver.search.model import Ints
from scheduling.solver.search.rng import Rng
from scheduling.solver.search.timed.best_response import Charges, Sweep, respond
from scheduling.solver.search.timed.model import (
    ALLOWED,
    ASKED,
    FIRST_SECTOR,
    FLOW,
    IS_FREE,
    IS_IN_A_BLOCK,
    LEAST_FLOW,
    TimedModel,
    by_pump,
    pump_of_each_sector,
)
from scheduling.solver.search.timed.sequence_dp import CUT, CUT_EXACT, EXACT, MOST_DAYS_A_PUMP, QUICK, SequenceDP
from scheduling.solver.search.timed.solution import TimedSolution, empty_solution
from scheduling.solver.search.timed.steadiness import no_steadiness


@dataclass(frozen=True)
class EffortParams:
    few_pumps: int = 300  # up to so many get the exact programme, which is slower where there are three starts or more
    orders: int = 3  # other orders that a pump in free order tries
    orders_for_few: int = 40
    exact_cuts: int = 100  # so many of the pumps that cannot have all are cut to the minute, the slow way
    sectors_left_out: int = 12  # so many sectors of such a pump are each left out in turn


EFFORT = EffortParams()


def usual_mode(model: TimedModel) -> int:
    return EXACT if len(model.pumps) <= EFFORT.few_pumps else QUICK


def place_alone(model: TimedModel, dp: SequenceDP, room: Ints, rng: Rng) -> TimedSolution:
    """The solution's room is negative where the pumps together exceed a limit."""
    pump = pump_of_each_sector(model)
    asked = _minutes_to_try(model)
    no_charges = Charges(np.zeros(room.shape), np.zeros(len(room)), np.zeros(room.shape), 0.0)
    steadiness, values = no_steadiness(model), np.zeros(len(model.pumps))

    def place(solution: TimedSolution, wanted: Ints, sweep: Sweep, pumps: Ints) -> None:
        np.copyto(solution.wanted, wanted, where=np.isin(pump, pumps))
        respond(model, dp, solution, steadiness, no_charges, sweep, pumps, values, rng)

    solution = empty_solution(model, room)
    solution.sequence[:] = _first_sequence(model)
    orders = EFFORT.orders_for_few if usual_mode(model) == EXACT else EFFORT.orders
    place(solution, asked, Sweep(usual_mode(model), CUT, False, orders), np.arange(len(model.pumps) - 1))

    lacking = np.flatnonzero(by_pump(model, asked - solution.wanted))
    place(solution, asked, Sweep(EXACT, CUT_EXACT, False, 0), lacking[: EFFORT.exact_cuts])

    # The programme leaves minutes out only at the edge of a window, so it cannot pass over a sector inside one.
    place_on_pump = np.arange(len(pump)) - model.pumps[pump, FIRST_SECTOR]
    weight = np.maximum(model.sectors[:, FLOW], LEAST_FLOW)
    for left_out in range(EFFORT.sectors_left_out):
        wanted = asked * (place_on_pump != left_out)
        may_gain = by_pump(model, weight * (wanted - solution.wanted)) > 0
        if len(pumps := np.flatnonzero(may_gain & (by_pump(model, asked - wanted) > 0))[: EFFORT.exact_cuts]):
            trial = empty_solution(model, room)._replace(sequence=solution.sequence)
            place(trial, wanted, Sweep(EXACT, CUT_EXACT, False, 0), pumps)
            gains = np.flatnonzero(by_pump(model, weight * (trial.wanted - solution.wanted)) > 0)
            place(solution, trial.wanted, Sweep(EXACT, CUT, False, 0), gains)
    return solution


def _minutes_to_try(model: TimedModel) -> Ints:
    """What is asked, but none for a sector that no window is left to, and not so much that the programme overflows."""
    asked = model.sectors[:, ASKED] * (model.sectors[:, ALLOWED] >> model.first_window > 0)
    most = MOST_DAYS_A_PUMP * model.hour_cost.shape[1] * model.width
    scale = np.minimum(most / np.maximum(by_pump(model, asked), 1), 1)[pump_of_each_sector(model)]
    return np.asarray((asked * scale).astype(np.int64) // model.step * model.step)


def _first_sequence(model: TimedModel) -> Ints:
    """A pump in free order begins with the sector that is under way, and then those whose hours end first."""
    pump = pump_of_each_sector(model)
    allowed = model.sectors[:, ALLOWED] * model.pumps[pump, IS_FREE]
    comes_first = (np.arange(len(pump)) == model.pumps[pump, FIRST_SECTOR]) * model.pumps[pump, IS_IN_A_BLOCK]
    last_window = np.frexp(allowed)[1]
    return np.lexsort((allowed & -allowed, last_window, -comes_first, pump))
