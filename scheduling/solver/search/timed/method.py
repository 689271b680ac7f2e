"""`auto` for timed problems: in ever longer rounds, price the windows and then fine the overflow away."""

import math
from collections.abc import Generator
from copy import copy
from dataclasses import dataclass
from itertools import count
from typing import TypeVar

import numpy as np

from scheduling.solver.search.model import Floats, Ints
from scheduling.solver.search.rng import uniform
from scheduling.solver.search.state import Iterations
from scheduling.solver.search.timed.best_response import Charges, Sweep
from scheduling.solver.search.timed.model import FLOW, IS_FREE, by_pump
from scheduling.solver.search.timed.sequence_states import QUICK
from scheduling.solver.search.timed.settling import serve_priority, settle, top_up
from scheduling.solver.search.timed.solution import TimedSolution, empty_solution, solution_of
from scheduling.solver.search.timed.state import TimedSearch
from scheduling.solver.stop import Stop

PUMPS_A_STEP = 1000  # between two looks at the clock
SWEEPS_TO_FINISH = 3  # making a plan of a solution, and its bound, take about as long
UNCONTENDED_SWEEPS = 30
SWEEPS_AN_ORDER = 3  # in a large district, a pump in free order tries another once in so many sweeps

Number = TypeVar("Number", int, float)


@dataclass(frozen=True)
class PricingParams:
    """Stiffness is in costs of a window, for an overflow of the geometric mean of the limit and a sector's flow."""

    sweeps: tuple[int, ...] = (18, 16, 24)  # of each round in turn; the last goes on
    first_stiffness: tuple[float, ...] = (1, 0.3)  # likewise
    stiffness_jitter: float = 3  # after those, it is multiplied by up to this
    last_stiffness: tuple[float, ...] = (0.06, 0.03)
    momentum: float = 0.6  # the part of a price's last change that it keeps, which carries it along narrow valleys
    averaged: float = 0.4  # the part of the sweeps, the last, whose mean prices are the round's
    rounds_before_plain: int = 1  # where there are weights or previous times, one round then does without them


@dataclass(frozen=True)
class FiningParams:
    evening_stiffness: tuple[float, ...] = (0.1, 0.3)  # of the sweeps that even the load out, with the prices held
    kept_price: float = 0.8  # the part of a price that all flow pays; the rest falls on overflow alone
    first_fine: float = 0.05  # in costs of a window
    growth: float = 1.9  # of a fine, in each sweep that leaves its limit exceeded
    least_overflow: float = 0.05  # in mean flows of a sector
    sweeps: int = 16  # the most
    sweeps_a_full_one: int = 2  # in the others, only pumps in an exceeded limit respond
    kept_back: int = 10  # pricing is cut short to leave the time of so many sweeps, and twice that on a short day
    rationings: int = 4  # in the first half, those in any full window lose; then only those in one that overflows
    sweeps_a_rationing: int = 3
    shortage_fine: float = 100  # in costs of a window


PRICING = PricingParams()
FINING = FiningParams()


def timed_auto(search: TimedSearch, stop: Stop) -> Iterations:
    """An iteration is a sweep: one response of every pump."""
    run = TimedRun(search, stop)
    for _ in run.iterations():
        run.pace.iterations += 1
        yield


@dataclass
class _Pace:
    """A round that cannot be finished gives nothing, so each looks at how much of the solve is left."""

    stop: Stop
    iterations: int = 0
    seconds_a_sweep: float = 1e-9

    def sweeps_left(self) -> float:
        return min(self.stop.remaining() / self.seconds_a_sweep, (self.stop.iterations or math.inf) - self.iterations)


class TimedRun:
    def __init__(self, search: TimedSearch, stop: Stop) -> None:
        self.search = search
        self.stop = stop
        self.rationing = search.rationing
        self.rationed = self.rationing.within_the_room(self.rationing.possible, search.room)
        unserved = dict(search.commitments.unserved_before)
        self.lacked_before = np.array([unserved.pop(item.sector.id, 0) for job in search.jobs for item in job.sectors])
        self.solution = search.uncontended  # which the pricing goes on from
        self.prices = search.no_prices
        self.plain_prices: Floats | None = None  # found without weights or previous times
        self.is_rationed = not np.array_equal(self.rationed, self.rationing.possible)
        self.pace = _Pace(stop)
        self.within_limits = search.charges(search.no_prices, fines=np.inf)
        largest_limits = np.maximum(search.room.max(axis=1), search.mean_flow)
        self.unit_stiffness: Floats = search.window_cost / np.sqrt(largest_limits * search.mean_flow)

    def iterations(self) -> Iterations:
        is_done = self.offer_first_plan()
        yield
        if is_done and self.search.commitments.are_issued:
            if self.solution.room.min() < 0 and not self.search.is_proven():
                yield from self.plain_round()
            return
        if is_done:
            yield from self._improve_orders()
            return
        for number in count():
            if number == PRICING.rounds_before_plain and self.search.has_preferences:
                yield from self.plain_round()
            yield from self.round(number)
            if self.search.is_proven():
                return

    def _improve_orders(self) -> Iterations:
        """Where no limit binds, only a pump in free order may still do better."""
        search = self.search
        free_pumps = np.flatnonzero(search.model.pumps[:-1, IS_FREE])
        if not len(free_pumps):
            return
        solution = search.best.copy()
        for _ in range(UNCONTENDED_SWEEPS):
            search.respond_freely(solution, self.within_limits, search.sweep(may_cut=False), free_pumps)
            search.offer(solution)
            yield

    def offer_first_plan(self) -> bool:
        """Return whether the limits leave nothing to price."""
        search = self.search
        if search.commitments.are_issued:
            search.offer(self._fewest_changes())
            search.raise_bound(search.no_prices)
            return not self._loses_water()
        if search.commitments.previous:
            search.respond_freely(self.solution, search.charges(self.prices), search.sweep(), search.all_pumps)
        is_uncontended = self.solution.room.min() >= 0 and not self.is_rationed
        if is_uncontended:
            search.offer(self.solution)
        else:
            search.offer(self._fewest_changes() if search.commitments.previous else self._greedy_plan())
            if search.model is not search.true_model:  # so that a run which ends at once has kept the weights
                search.offer(self._greedy_plan(self._most_to_gain_first()))
        search.raise_bound(search.no_prices)
        search.raise_weighted_bound(search.no_prices)
        return is_uncontended or search.is_proven()

    def _greedy_plan(self, order: Ints | None = None) -> TimedSolution:
        search = self.search
        solution = empty_solution(search.model, search.room)
        solution.sequence[:] = self.solution.sequence
        solution.wanted[:] = self.rationed
        order = self._largest_first(self.rationed) if order is None else order
        search.respond_freely(solution, self.within_limits, search.sweep(), order)
        serve_priority(search, solution, self.stop)
        return solution

    def _largest_first(self, minutes: Ints) -> Ints:
        model = self.search.model
        return np.argsort(-by_pump(model, model.sectors[:, FLOW] * minutes), kind="stable")

    def _most_to_gain_first(self) -> Ints:
        """The pumps by what a unit of their flow saves, with its weight, in a cheap window."""
        model = self.search.model
        gains = by_pump(model, np.ptp(model.hour_cost, axis=1)) / np.maximum(by_pump(model, model.sectors[:, FLOW]), 1)
        return np.argsort(-gains, kind="stable")

    def _fewest_changes(self) -> TimedSolution:
        """Start from the previous times. Move the largest pumps out of exceeded limits, and place the rest."""
        search = self.search
        model, steadiness = search.model, search.steadiness
        solution = solution_of(model, search.room, steadiness.blocks, steadiness.block_count)
        solution.sequence[:] = search.uncontended.sequence
        solution.option[:] = search.uncontended.option
        had = solution.wanted.copy()
        search.respond(solution, self.within_limits, search.sweep(may_cut=False), self._largest_first(had))

        is_changed = by_pump(model, self.rationing.possible - had - self.lacked_before) > 0
        wanted = np.where(is_changed[self.rationing.pump], self.rationing.possible, had)
        solution.wanted[:] = self.rationing.within_the_volume(wanted)
        search.respond(solution, self.within_limits, search.sweep(), self.rationing.first_to_lose(had))
        top_up(search, solution, self.stop)
        return solution

    def _loses_water(self) -> bool:
        """Whether any pump lacks minutes that it could have, and did not lack before."""
        lacking = self.rationing.possible - self.search.best.wanted
        return bool(np.any(by_pump(self.search.model, lacking - self.lacked_before) > 0))

    def round(self, number: int) -> Iterations:
        """While the best plan is short, every other round keeps to its minutes, which improves its cost and bound."""
        search = self.search
        minutes = search.best.wanted if number % 2 else self.rationed
        if not np.array_equal(minutes, self.solution.wanted):
            self.solution.wanted[:] = minutes
            self.prices = np.minimum(self.prices, search.window_cost)
        yield from self._find_prices(number)
        search.offer((yield from self.plan_at_the_prices()))
        if search.lower_bound() is None:  # the minutes have changed, and prices for others may bound them badly
            search.raise_bound(search.no_prices)
            if self.plain_prices is not None:
                search.raise_bound(self.plain_prices)
        search.raise_bound(self.prices)
        search.raise_weighted_bound(self.prices)
        yield

    def plain_round(self) -> Iterations:
        """Plan with no weights and no previous times. That gives a close bound, and what the weights cost."""
        search = self.search
        plain = copy(self)
        plain.search = search.without_preferences()
        plain.solution = self.solution.copy()
        plain.solution.wanted[:] = search.best.wanted
        yield from plain._find_prices(number=0)
        self.plain_prices = plain.prices
        search.raise_bound(plain.prices)
        if search.model is not search.true_model:
            solution = yield from plain.plan_at_the_prices()
            search.unweighted_cost = search.true_totals(solution)[0]

    def plan_at_the_prices(self) -> Generator[None, None, TimedSolution]:
        solution = self.solution.copy()
        yield from self._fine_overflow(solution)
        yield from self._ration_overflow(solution)
        settle(self.search, solution, self.stop)
        return solution

    def _find_prices(self, number: int) -> Iterations:
        """The stiffness falls, so that the prices swing less and less."""
        first = _in_round(PRICING.first_stiffness, number)
        if number >= len(PRICING.first_stiffness):
            first *= PRICING.stiffness_jitter ** uniform(self.search.rng)
        last = _in_round(PRICING.last_stiffness, number)
        yield from self.move_prices(np.geomspace(first, last, _in_round(PRICING.sweeps, number)))

    def move_prices(self, stiffnesses: Floats) -> Iterations:
        """The method of multipliers, with momentum: a sweep at each stiffness."""
        search = self.search
        prices, change = self.prices, search.no_prices
        history: list[Floats] = []
        for stiffness in stiffnesses:
            charges = search.charges(prices)._replace(stiffness=stiffness * self.unit_stiffness)
            yield from self._sweep(self.solution, charges, search.sweep())
            raised = np.maximum(prices - charges.stiffness[:, None] * self.solution.room + PRICING.momentum * change, 0)
            prices, change = raised, (raised - prices) * bool(history)
            history.append(prices)
            if self.pace.sweeps_left() <= FINING.kept_back * (1 + self.is_rationed):
                break
        self.prices = np.mean(history[-math.ceil(PRICING.averaged * len(history)) :], axis=0)

    def _fine_overflow(self, solution: TimedSolution) -> Iterations:
        """Fines start low, so that the pumps which lose least by moving are the ones that move."""
        search = self.search
        for stiffness in FINING.evening_stiffness:
            charges = search.charges(self.prices)._replace(stiffness=stiffness * self.unit_stiffness)
            yield from self._sweep(solution, charges, search.sweep())
        kept = FINING.kept_price * self.prices
        fines = np.full(kept.shape, FINING.first_fine * search.window_cost)
        for number in range(FINING.sweeps):
            charges = search.charges(kept, self.prices - kept + fines, FINING.least_overflow * search.mean_flow)
            yield from self._sweep(
                solution, charges, search.sweep(only_overflowing=number % FINING.sweeps_a_full_one > 0)
            )
            if solution.room.min() >= 0:
                return
            if self.pace.sweeps_left() <= SWEEPS_TO_FINISH + FINING.kept_back * self.is_rationed:
                break
            fines[solution.room < 0] *= FINING.growth
        moving_out = search.sweep(may_cut=False, only_overflowing=True)
        search.respond_freely(solution, self.within_limits, moving_out, search.shuffled_pumps())

    def _ration_overflow(self, solution: TimedSolution) -> Iterations:
        """What still overflows has nowhere to go. Take it evenly from those who share the crowded windows."""
        search = self.search
        fine = FINING.shortage_fine * search.window_cost
        charges = search.charges(search.no_prices, fine)
        for rationings in range(FINING.rationings + 1):
            if rationings and self.pace.sweeps_left() > SWEEPS_TO_FINISH:
                crowded_below = int(search.mean_flow) if 2 * rationings <= FINING.rationings else 0
                solution.wanted[:] = self.rationing.for_the_overflow(solution, crowded_below)
            for _ in range(FINING.sweeps_a_rationing):
                if solution.room.min() >= 0 or self.pace.sweeps_left() <= SWEEPS_TO_FINISH:
                    return
                yield from self._sweep(solution, charges, search.sweep())

    def _sweep(self, solution: TimedSolution, charges: Charges, sweep: Sweep) -> Iterations:
        """One iteration. If the solve is interrupted in the middle of it, the caller does not go on."""
        pumps: Ints = self.search.shuffled_pumps()
        started = self.stop.elapsed()
        if self.search.mode == QUICK and self.pace.iterations % SWEEPS_AN_ORDER:
            sweep = sweep._replace(orders_tried=0)
        for first in range(0, len(pumps), PUMPS_A_STEP):
            if first and self.stop.interrupts():
                break
            self.search.respond_freely(solution, charges, sweep, pumps[first : first + PUMPS_A_STEP])
        if not sweep.only_overflowing:
            self.pace.seconds_a_sweep = self.stop.elapsed() - started
        yield


def _in_round(values: tuple[Number, ...], number: int) -> Number:
    return values[min(number, len(values) - 1)]
