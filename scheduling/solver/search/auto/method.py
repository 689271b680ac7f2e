"""`auto`: price the windows, then round and anneal in ever longer rounds, with an integer programme where that pays."""

import math
from contextlib import closing
from dataclasses import dataclass
from itertools import chain, count

import numpy as np

from scheduling.solver.search.auto.bounds import Bounds
from scheduling.solver.search.auto.cooling import cool
from scheduling.solver.search.auto.initial_plans import offer_initial_plans
from scheduling.solver.search.auto.neighbours import build_neighbours
from scheduling.solver.search.auto.pricing import Pricing
from scheduling.solver.search.auto.reduced_mip import solve_reduced_mip
from scheduling.solver.search.auto.rounding import round_solution
from scheduling.solver.search.model import Ints, hours_in
from scheduling.solver.search.rationing import ration_windows
from scheduling.solver.search.solution import solution_of, totals
from scheduling.solver.search.state import Iterations, Search, is_closed


@dataclass(frozen=True)
class AutoParams:
    # The prices are sought before each of the first rounds in turn, until their error is within these.
    price_tolerances: tuple[float, ...] = (2e-4, 1e-5, 1e-7, 1e-9)
    most_pricing_steps: int = 12  # each time
    early_plan_step: int = 2  # after this one the mixtures are rounded, for a run that ends at once
    max_rationings: int = 4  # after these, the hours of the best plan are priced
    unweighted_rounds: int = 3  # without the weights, where the problem has any
    rounds_before_mip: int = 2


PARAMS = AutoParams()


def auto(search: Search) -> Iterations:
    offer_initial_plans(search)
    if not search.model.hours.any():
        search.record_bound(0, search.model.hours)
        search.window_prices = [0.0 if limit else None for limit in search.problem.flow_limit]
        return
    yield
    yield from _AutoRun(search).iterations()


class _AutoRun:
    def __init__(self, search: Search) -> None:
        self.search = search
        self.neighbours = build_neighbours(search.model)
        self.pricing = Pricing(search, search.model, search.attainable)
        self.bounds = Bounds(search)
        self.bounds.record(self.pricing.first_bound, search.model.hours, self.pricing.prices)
        self.may_serve_more = True  # than the best plan does, while that lacks some of the hours that were priced

    @property
    def best(self) -> Ints:
        assert self.search.best is not None
        return self.search.best

    def iterations(self) -> Iterations:
        """Go on in rounds until the gap is closed. After the first few, the integer programme runs beside them.

        The weights count from the first round, so that a short run keeps them.
        """
        with closing(self._mip_steps()) as mip_steps:
            for round_number in count():
                if round_number == 1 and self.search.is_weighted:
                    yield from self._solve_unweighted()
                for _ in self.round(round_number):
                    if round_number >= PARAMS.rounds_before_mip:
                        next(mip_steps, None)
                    yield
                    if round_number and self._is_closed():
                        return

    def round(self, number: int) -> Iterations:
        """Anneal a new rounding, or in every other round the best plan."""
        search = self.search
        if number == 0:
            yield from self._price_hours_that_fit()
        elif number < len(PARAMS.price_tolerances):
            yield from self._improve_prices(PARAMS.price_tolerances[number])
        pricing = self.pricing
        self.bounds.raise_quickly(pricing.prices)
        if number % 2:
            start = solution_of(pricing.model, self.best)
        else:
            start = round_solution(pricing.model, pricing.mixtures, search.rng)
        best_offered = math.inf
        for state, is_cold in cool(pricing, self.neighbours, start, number):
            if state.counters.best_objective < best_offered:
                best_offered = state.counters.best_objective
                search.offer(solution_of(pricing.model, state.best_masks))
            elif is_cold and state.counters.overflows and (best_offered == math.inf or search.best_score.is_short):
                search.offer(state.solution)
            self.bounds.follow_best_plan()
            yield
        self.bounds.raise_thoroughly(pricing.prices)
        yield

    def _price_hours_that_fit(self) -> Iterations:
        """Where the hours cannot fit, ration the windows that they crowd, and price again."""
        search = self.search
        for rationings in count():
            pricing = self.pricing
            for steps, _ in enumerate(self._improve_prices(PARAMS.price_tolerances[0]), 1):
                if steps == PARAMS.early_plan_step:
                    search.offer(round_solution(pricing.model, pricing.mixtures, search.rng))
                    self.bounds.raise_quickly(pricing.prices)
                yield
            shortage = None if rationings > PARAMS.max_rationings else (yield from pricing.find_shortage())
            if shortage is None:
                return
            rounded = round_solution(pricing.model, shortage.mixtures, search.rng)
            search.offer(rounded)
            self.bounds.follow_best_plan()
            if rationings < PARAMS.max_rationings:
                hours = ration_windows(pricing.model, search.demand, rounded.masks, shortage.crowded_windows)
                self.pricing = Pricing(search, search.model._replace(hours=hours), search.attainable)
            else:
                self.pricing = Pricing(search, search.model._replace(hours=hours_in(self.best)), self.best)

    def _improve_prices(self, tolerance: float) -> Iterations:
        for _ in range(PARAMS.most_pricing_steps):
            if self.pricing.error <= tolerance:
                return
            self.pricing.step()
            self.bounds.follow_best_plan()
            yield

    def _solve_unweighted(self) -> Iterations:
        """Plan briefly with no weights: that gives a true bound, and what the weights cost."""
        search = self.search
        unweighted = _AutoRun(search.without_weights())
        unweighted.search.offer(solution_of(search.model, self.best))
        for _ in chain.from_iterable(map(unweighted.round, range(PARAMS.unweighted_rounds))):
            self.bounds.take_unweighted(unweighted.bounds)
            search.unweighted_cost = totals(search.true_model, unweighted.best).cost
            yield
        search.offer(solution_of(search.model, unweighted.best))
        self.bounds.follow_best_plan()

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
                        self.bounds.record(bound, model.hours)
                    self.bounds.follow_best_plan()
                    yield
            if bound < math.inf:
                return
            self.may_serve_more = False

    def _lacks_hours(self) -> bool:
        return self.may_serve_more and bool(np.any(hours_in(self.best) < self.pricing.model.hours))

    def _is_closed(self) -> bool:
        objective = totals(self.search.model, self.best).objective
        return not self._lacks_hours() and is_closed(objective, self.bounds.value)
