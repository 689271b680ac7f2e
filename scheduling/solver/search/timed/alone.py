"""Give each pump the most water that its own rules allow, in its cheapest times, whatever the others draw."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from scheduling.solver.claims import PRIORITY_WEIGHT
from scheduling.solver.search.model import Floats, Ints
from scheduling.solver.search.rng import Rng
from scheduling.solver.search.timed.best_response import Charges, Steadiness, Sweep, respond
from scheduling.solver.search.timed.model import (
    ALLOWED,
    ASKED,
    FIRST_SECTOR,
    FLOW,
    HAS_PRIORITY,
    LEAST_FLOW,
    TimedModel,
    by_pump,
    pump_of_each_sector,
)
from scheduling.solver.search.timed.portions import PRIORITY, Portions
from scheduling.solver.search.timed.sequence_dp import SequenceDP, most_minutes_a_pump
from scheduling.solver.search.timed.sequence_states import CUT, CUT_EXACT, EXACT, QUICK
from scheduling.solver.search.timed.solution import TimedSolution, empty_solution
from scheduling.solver.search.timed.steadiness import no_steadiness
from scheduling.solver.stop import Stop


@dataclass(frozen=True)
class EffortParams:
    few_pumps: int = 300  # up to so many get the exact programme, which is slower where there are three starts or more
    orders: int = 2  # other orders that a pump in free order tries
    orders_for_few: int = 12
    exact_cuts: int = 100  # so many of the pumps that cannot have all are cut to the minute, the slow way
    sectors_left_out: int = 12  # so many sectors of such a pump are each left out in turn
    pumps_a_step: int = 4  # between two looks at the clock, while those are done
    share_of_the_time: float = 0.25  # after which they are not
    least_spread_share: float = 0.85  # of its most water, that a pump must keep if its cut is to be spread


EFFORT = EffortParams()


def usual_mode(model: TimedModel) -> int:
    return EXACT if len(model.pumps) <= EFFORT.few_pumps else QUICK


class Alone:
    """The room of its `solution` is negative where the pumps together exceed a limit."""

    def __init__(self, model: TimedModel, dp: SequenceDP, room: Ints, rng: Rng, stop: Stop) -> None:
        self.model, self.dp, self.room, self.rng, self.stop = model, dp, room, rng, stop
        self.pump = pump_of_each_sector(model)
        self.asked = _minutes_to_try(model)
        self.no_charges = Charges(np.zeros(room.shape), np.zeros(len(room)), np.zeros(room.shape), 0.0)
        self.steadiness = no_steadiness(model)
        self.values = np.zeros(len(model.pumps))
        self.solution = empty_solution(model, room)

        mode = usual_mode(model)
        orders = EFFORT.orders_for_few if mode == EXACT else EFFORT.orders
        self._place(self.solution, self.asked, Sweep(mode, mode, False, orders), np.arange(len(model.pumps) - 1))
        self._place(self.solution, self.asked, Sweep(CUT, CUT, False, 1), self._lacking())
        for pumps in self._while_there_is_time(self._lacking()):
            self._place(self.solution, self.asked, Sweep(CUT_EXACT, CUT_EXACT, False, 0), pumps)
        self._leave_sectors_out()

    def try_previous_times(self, steadiness: Steadiness) -> None:
        """They may give a pump more water than was found for it."""
        self.steadiness = steadiness
        self._place(self.solution, self.asked, Sweep(QUICK, QUICK, False, 0), self._lacking())
        self.steadiness = no_steadiness(self.model)

    def spread_cuts(self, on_every_pump: bool) -> None:
        """Cut the sectors of a portion in proportion, if the rules allow.

        A pump with priority always does. Another does if a sector gets under half its share, and little water is lost.
        """
        model, served = self.model, self.solution.wanted
        portions = Portions(model)
        spread = portions.apportion(self.asked, portions.minutes(served))
        is_uneven = by_pump(model, np.abs(served - spread)) > 0
        chosen = is_uneven & (portions.minutes(self.asked)[PRIORITY] > 0)
        if on_every_pump:
            starves_a_sector = by_pump(model, (2 * served < spread).astype(np.int64)) > 0
            chosen |= starves_a_sector & (self._volumes(spread) >= EFFORT.least_spread_share * self._volumes(served))
        self._place(self.solution, spread, Sweep(EXACT, EXACT, False, 0), np.flatnonzero(chosen))

    def _leave_sectors_out(self) -> None:
        """The programme leaves minutes out only at the edge of a window, so it cannot pass over a sector inside one."""
        place_on_pump = np.arange(len(self.pump)) - self.model.pumps[self.pump, FIRST_SECTOR]
        for left_out in range(EFFORT.sectors_left_out if len(self._lacking()) else 0):
            wanted = self.asked * (place_on_pump != left_out)
            volumes = self._volumes(wanted)
            may_gain = (self._volumes(self.solution.wanted) < volumes) & (volumes < self._volumes(self.asked))
            trial = empty_solution(self.model, self.room)._replace(sequence=self.solution.sequence)
            for pumps in self._while_there_is_time(np.flatnonzero(may_gain)):
                self._place(trial, wanted, Sweep(EXACT, CUT, False, 0), pumps)
            gains = np.flatnonzero(self._volumes(trial.wanted) > self._volumes(self.solution.wanted))
            self._place(self.solution, trial.wanted, Sweep(EXACT, EXACT, False, 0), gains)

    def _while_there_is_time(self, pumps: Ints) -> Iterator[Ints]:
        seconds = EFFORT.share_of_the_time * (self.stop.seconds or math.inf)
        for first in range(0, min(len(pumps), EFFORT.exact_cuts), EFFORT.pumps_a_step):
            if first and (self.stop.interrupts() or self.stop.elapsed() > seconds):
                return
            yield pumps[first : first + EFFORT.pumps_a_step]

    def _lacking(self) -> Ints:
        return np.flatnonzero(by_pump(self.model, self.asked - self.solution.wanted) > 0)

    def _volumes(self, minutes: Ints) -> Floats:
        """By pump, with priority counted as the programme counts it."""
        sectors = self.model.sectors
        weights = np.where(sectors[:, HAS_PRIORITY], float(PRIORITY_WEIGHT), 1.0)
        return by_pump(self.model, weights * np.maximum(sectors[:, FLOW], LEAST_FLOW) * minutes)

    def _place(self, solution: TimedSolution, wanted: Ints, sweep: Sweep, pumps: Ints) -> None:
        if len(pumps):
            np.copyto(solution.wanted, wanted, where=np.isin(self.pump, pumps))
            charges = self.no_charges
            respond(self.model, self.dp, solution, self.steadiness, charges, sweep, pumps, self.values, self.rng)


def _minutes_to_try(model: TimedModel) -> Ints:
    """What is asked, but none for a sector that no window is left to, and well within the programme's room."""
    asked = model.sectors[:, ASKED] * (model.sectors[:, ALLOWED] >> model.first_window > 0)
    portions = Portions(model)
    totals = portions.minutes(asked)
    portions_in_use = np.bincount(portions.pump, totals > 0)[portions.pump]
    scale = np.minimum(most_minutes_a_pump(model) / 2 / np.maximum(totals * portions_in_use, 1), 1)
    return np.asarray((asked * scale[portions.of_sector]).astype(np.int64) // model.step * model.step)
