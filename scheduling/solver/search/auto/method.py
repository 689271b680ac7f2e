"""`auto`: price the windows, then round and anneal in ever longer rounds, with an integer programme where that pays."""

import math
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import chain, count

import numpy as np

from scheduling.solver.search.auto.annealing import anneal, build_neighbours
from scheduling.solver.search.auto.annealing_state import new_annealing_state
from scheduling.solver.search.auto.column_generation import ColumnGeneration
from scheduling.solver.search.auto.initial_plans import offer_initial_plans
from scheduling.solver.search.auto.reduced_mip import solve_reduced_mip
from scheduling.solver.search.auto.rounding import round_solution
from scheduling.solver.search.model import UNITS_IN_M3H, Ints, hours_in
from scheduling.solver.search.rationing import ration_windows
from scheduling.solver.search.solution import Solution, solution_of, totals
from scheduling.solver.search.state import Bound, Iterations, Search, is_closed

PRICE_DIGITS = 9


@dataclass(frozen=True)
class AutoParams:
    pricing_steps_a_plan: int = 4  # how often the master's solution is rounded and offered while prices are sought
    max_rationings: int = 4  # after these, the hours of the best plan are priced
    unweighted_rounds: int = 2  # of annealing without the weights, where the problem has any
    rounds_before_mip: int = 3


@dataclass(frozen=True)
class CoolingSchedule:
    """A *round* cools once from hot to cold, in steps. A step is one iteration: many moves at one temperature."""

    start_temperatures: tuple[float, ...] = (0.001, 0.004, 0.002, 0.012)  # of each round in turn, in costs of an hour
    cooling: float = 0.05  # a round's last temperature over its first
    start_fine_decay: float = 0.3  # see `update_fines`; it falls to 0 over a round, which drives the overflow out
    repair_after: float = 0.5  # of a round: from then on, if all its solutions have overflowed, they are repaired
    first_steps: int = 8
    growth: float = 1.5  # a round's steps over those of the one before
    max_growths: int = 99  # keeps that power finite
    max_steps: int = 400
    usual_moves: int = 2000  # in a step
    max_moves_a_sector: int = 50  # which makes them fewer in a small district
    max_sectors_a_move: int = 4  # which makes them more in a large one

    def steps(self, round_number: int) -> int:
        return int(min(self.first_steps * self.growth ** min(round_number, self.max_growths), self.max_steps))

    def moves(self, sectors: int) -> int:
        return max(min(self.max_moves_a_sector * sectors, self.usual_moves), sectors // self.max_sectors_a_move)

    def temperature(self, mean_hour_cost: float, round_number: int, progress: float) -> float:
        start = self.start_temperatures[round_number % len(self.start_temperatures)]
        return mean_hour_cost * start * math.pow(self.cooling, progress)

    def fine_decay(self, progress: float) -> float:
        return self.start_fine_decay * (1 - progress) ** 2


PARAMS = AutoParams()
SCHEDULE = CoolingSchedule()


def auto(search: Search) -> Iterations:
    offer_initial_plans(search)
    if not search.model.hours.any():
        search.record_bound(0, search.model.hours)
        search.window_prices = [0.0 if limit else None for limit in search.problem.flow_limit]
        return
    yield
    run = _AutoRun(search)
    if search.is_weighted:
        yield from run.solve_unweighted()
    yield from run.find_prices()
    yield from run.improve()


class _AutoRun:
    def __init__(self, search: Search) -> None:
        self.search = search
        self.neighbours = build_neighbours(search.model)
        self.pricing = ColumnGeneration(search, search.model, search.attainable)
        self.unweighted_pricing = self.pricing
        self.bound: Bound | None = None  # on what the search minimises, which may be weighted
        self.may_serve_more = True  # than the best plan does, while that lacks some of the hours that were priced

    @property
    def best(self) -> Ints:
        assert self.search.best is not None
        return self.search.best

    def solve_unweighted(self) -> Iterations:
        """Plan briefly with no weights: that gives a true bound, and what the weights cost."""
        search = self.search
        unweighted = _AutoRun(Search(replace(search.problem, weights={}), search.stop, search.seed, search.start_from))
        offer_initial_plans(unweighted.search)
        rounds = [unweighted.anneal_round(number) for number in range(PARAMS.unweighted_rounds)]
        for _ in chain(unweighted.find_prices(), *rounds):
            self.unweighted_pricing = unweighted.pricing
            search.offer(solution_of(search.model, unweighted.best))
            search.bound = unweighted.search.bound
            search.window_prices = unweighted.search.window_prices
            search.unweighted_cost = totals(search.true_model, unweighted.best).cost
            yield

    def find_prices(self) -> Iterations:
        """Where the prices show that the hours cannot fit, ration the windows that they crowd, and price again."""
        for rationings in count():
            is_finished = yield from self._generate_columns()
            if not is_finished or not self.pricing.overflows or rationings > PARAMS.max_rationings:
                return
            if rationings < PARAMS.max_rationings:
                self._restart_pricing(self._rationed_hours(), self.search.attainable)
            else:
                self._restart_pricing(hours_in(self.best), self.best)

    def improve(self) -> Iterations:
        """Anneal in rounds until the gap is closed. After the first few, the integer programme runs beside them."""
        with closing(self._mip_steps()) as mip_steps:
            for round_number in count():
                for _ in self.anneal_round(round_number):
                    if round_number >= PARAMS.rounds_before_mip:
                        next(mip_steps, None)
                    yield
                    if self._is_closed():
                        return

    def anneal_round(self, round_number: int) -> Iterations:
        """Anneal a new rounding, or in every other round the best plan."""
        search = self.search
        model = self.pricing.model
        start = solution_of(model, self.best) if round_number % 2 else self._rounded_solution()
        mean_flow = max(float(model.flow @ model.hours) / max(int(model.hours.sum()), 1), 1.0)
        state = new_annealing_state(model, start, self.pricing.prices, search.unit_cost, mean_flow)
        moves = SCHEDULE.moves(len(model.flow))
        best_offered = math.inf
        for progress in np.linspace(0, 1, SCHEDULE.steps(round_number)).tolist():
            temperature = SCHEDULE.temperature(mean_flow * search.unit_cost, round_number, progress)
            fine_decay = SCHEDULE.fine_decay(progress)
            anneal(model, search.dp, state, self.neighbours, search.rng, moves, temperature, fine_decay)
            if state.counters.best_objective < best_offered:
                best_offered = state.counters.best_objective
                search.offer(solution_of(model, state.best_masks))
            elif best_offered == math.inf and progress > SCHEDULE.repair_after:
                search.offer(state.solution)
            self._update_bounds()
            yield

    def _generate_columns(self) -> Generator[None, None, bool]:
        """Run the column generation to its end. Return False if the solve was interrupted first."""
        pricing = self.pricing
        steps = 0
        while not pricing.is_done:
            pricing.step()
            steps += 1
            if self.search.stop.interrupts():
                return False
            if pricing.master.solves and (pricing.is_done or steps % PARAMS.pricing_steps_a_plan == 0):
                self.search.offer(self._rounded_solution())
            self._update_bounds()
            yield
        return True

    def _rationed_hours(self) -> Ints:
        masks = self._rounded_solution().masks
        return ration_windows(self.pricing.model, self.search.demand, masks, self.pricing.crowded_windows())

    def _restart_pricing(self, hours: Ints, attainable: Ints) -> None:
        self.pricing = ColumnGeneration(self.search, self.search.model._replace(hours=hours), attainable)

    def _rounded_solution(self) -> Solution:
        pricing = self.pricing
        if not pricing.master.solves:
            return solution_of(pricing.model, self.best)
        return round_solution(pricing.model, pricing.master.fractional_solution(), pricing.prices, self.search.rng)

    def _mip_steps(self) -> Iterations:
        """Solve for the hours that were priced; if those prove too many, for the hours of the best plan."""
        model = self.pricing.model
        for _attempt in range(2):
            if not self._lacks_hours():
                model = model._replace(hours=hours_in(self.best))
            bound = -math.inf
            with closing(solve_reduced_mip(self.search, model, self.pricing.prices)) as bounds:
                for bound in bounds:
                    if bound < math.inf and np.array_equal(model.hours, hours_in(self.best)):
                        self._raise_bound(bound, model.hours)
                    self._update_bounds()
                    yield
            if bound < math.inf:
                return
            self.may_serve_more = False

    def _lacks_hours(self) -> bool:
        return self.may_serve_more and bool(np.any(hours_in(self.best) < self.pricing.model.hours))

    def _update_bounds(self) -> None:
        """Keep the bounds true of the hours that the best plan serves, and the window prices up to date."""
        search = self.search
        hours = hours_in(self.best)
        if np.array_equal(hours, self.pricing.model.hours):
            self._raise_bound(self.pricing.bound, hours)
        elif not self._has_final_bound(hours):
            self._raise_bound(self.pricing.bound_for(search.model._replace(hours=hours), self.best), hours)

        if not search.is_weighted:
            search.window_prices = self._outorga_prices()
        elif search.lower_bound() is None:
            true_bound = self.unweighted_pricing.bound_for(search.true_model._replace(hours=hours), self.best)
            search.record_bound(true_bound, hours)

    def _has_final_bound(self, hours: Ints) -> bool:
        if self.bound is None or not self.pricing.is_done:
            return False
        return np.array_equal(hours, self.bound.served) and self.bound.value > 0

    def _outorga_prices(self) -> list[float | None]:
        """Return each window's price for a m³/h, or None where it is closed."""
        prices = zip(self.pricing.prices[0].tolist(), self.search.problem.flow_limit, strict=True)
        return [round(price * UNITS_IN_M3H, PRICE_DIGITS) if limit else None for price, limit in prices]

    def _raise_bound(self, value: float, hours: Ints) -> None:
        if self.bound is None or value > self.bound.value or not np.array_equal(hours, self.bound.served):
            self.bound = Bound(value, hours)
        if not self.search.is_weighted:
            self.search.record_bound(value, hours)

    def _is_closed(self) -> bool:
        assert self.bound
        return not self._lacks_hours() and is_closed(totals(self.search.model, self.best).objective, self.bound.value)
