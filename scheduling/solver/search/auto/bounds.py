"""Keep `auto`'s lower bounds true of the hours that its best plan serves."""

import math

import numpy as np

from scheduling.solver.search.auto.lagrangian import solve_relaxation, thorough_bound
from scheduling.solver.search.model import Floats, Ints, Model, hours_in
from scheduling.solver.search.state import Bound, Search, is_closed, outorga_prices


class Bounds:
    """`value` bounds what the search minimises. Where that is weighted, the true objective has a bound of its own."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.value = -math.inf
        self.served = np.zeros(0, np.int64)  # the hours for which it holds
        self.prices = np.zeros(search.model.limit.shape)  # those that gave the best relaxation
        self.unweighted_prices: Floats | None = None
        self.relaxed_prices: Floats | None = None  # the last that were tried for these hours
        self.is_in_batches = False  # whether a thorough bound would be higher there

    def record(self, value: float, hours: Ints, prices: Floats | None = None) -> None:
        search = self.search
        if value <= self.value and np.array_equal(hours, self.served):
            return
        self.value, self.served = value, hours
        if prices is not None:
            self.prices = prices.copy()
        if search.is_weighted:
            search.weighted_bound = Bound(value, hours)
        else:
            search.record_bound(value, hours)
            search.window_prices = outorga_prices(search.problem, self.prices)

    def follow_best_plan(self) -> None:
        """Any prices give a bound, also for other hours or costs than they were found for."""
        search = self.search
        if not np.array_equal(self.served, hours_in(self._best)):
            self._relax(self.prices)
        if search.is_weighted and search.lower_bound() is None:
            self._bound_true_objective()

    def raise_quickly(self, prices: Floats) -> None:
        if self.relaxed_prices is None or not np.array_equal(prices, self.relaxed_prices):
            self._relax(prices)
            if self.search.is_weighted and self.unweighted_prices is None:
                self._bound_true_objective()
        self.follow_best_plan()

    def raise_thoroughly(self, prices: Floats) -> None:
        self.raise_quickly(prices)
        if self.is_in_batches:
            model = self._for_best_plan(self.search.model)
            self.record(
                thorough_bound(model, self.search.dp, self._best, prices, self.search.stop), model.hours, prices
            )
            self.is_in_batches = False

    def take_unweighted(self, unweighted: "Bounds") -> None:
        self.unweighted_prices = unweighted.prices
        self.search.window_prices = unweighted.search.window_prices
        if np.array_equal(unweighted.served, self.served):
            self.search.record_bound(unweighted.value, unweighted.served)

    @property
    def _best(self) -> Ints:
        assert self.search.best is not None
        return self.search.best

    def _for_best_plan(self, model: Model) -> Model:
        return model._replace(hours=hours_in(self._best))

    def _relax(self, prices: Floats) -> None:
        model = self._for_best_plan(self.search.model)
        relaxation = solve_relaxation(model, self.search.dp, self._best, prices)
        self.record(relaxation.bound, model.hours, prices)
        self.relaxed_prices = prices.copy()
        self.is_in_batches = not is_closed(relaxation.value, relaxation.bound)

    def _bound_true_objective(self) -> None:
        model = self._for_best_plan(self.search.true_model)
        prices = self.prices if self.unweighted_prices is None else self.unweighted_prices
        self.search.record_bound(solve_relaxation(model, self.search.dp, self._best, prices).bound, model.hours)
