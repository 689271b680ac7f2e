"""`auto`: price the windows, then construct and anneal in ever longer rounds, closing exactly where that pays."""

import math
from collections.abc import Generator
from contextlib import closing
from dataclasses import replace
from itertools import count

import numpy as np

from scheduling.solver.search.guided.annealing import anneal, neighbours
from scheduling.solver.search.guided.closing import close_exactly
from scheduling.solver.search.guided.pricing import Pricing
from scheduling.solver.search.guided.rounding import construct
from scheduling.solver.search.guided.start import first_plans
from scheduling.solver.search.guided.walk import BEST, new_walk
from scheduling.solver.search.layout import Layout, layout_of, totals
from scheduling.solver.search.model import UNITS_IN_M3H, Ints, hours_in
from scheduling.solver.search.shortage import ration
from scheduling.solver.search.state import Bound, Iterations, Search, is_closed

HEATS = (0.001, 0.004, 0.002, 0.012)  # at the start of each round in turn, in mean costs of an hour
COOLING, EASING = 0.05, 0.3
FIRST_STEPS, GROWTH, MOST_STEPS = 8, 1.5, 400  # of a round
ROUNDS_BEFORE_CLOSING = 3
RATIONINGS = 4


def auto(search: Search) -> Iterations:
    first_plans(search)
    if not search.model.hours.any():
        search.prove(0, search.model.hours)
        search.window_prices = [0.0 if limit else None for limit in search.problem.flow_limit]
        return
    yield
    guide = _Guide(search)
    if search.is_weighted:
        yield from guide.learn_true_costs()
    yield from guide.price()
    yield from guide.improve()


class _Guide:
    def __init__(self, search: Search) -> None:
        self.search, self.near = search, neighbours(search.model)
        self.pricing = self.true_pricing = Pricing(search, search.model, search.reach)
        self.bound: Bound | None = None  # on what the search minimises, which may be weighted
        self.may_serve_more = True  # than the best plan does, while that lacks some of the hours that were priced

    @property
    def best(self) -> Ints:
        assert self.search.best is not None
        return self.search.best

    def learn_true_costs(self) -> Iterations:
        """Plan briefly with no weights: that gives a true bound, and what the weights cost."""
        search = self.search
        twin = _Guide(Search(replace(search.problem, weights={}), search.stop, search.seed, search.start_from))
        first_plans(twin.search)
        for stage in (twin.price(), *(twin.round(number) for number in range(ROUNDS_BEFORE_CLOSING - 1))):
            for _ in stage:
                self.true_pricing = twin.pricing
                search.offer(layout_of(search.model, twin.best))
                search.bound, search.window_prices = twin.search.bound, twin.search.window_prices
                search.unweighted_cost = totals(search.plain, twin.best)[0]
                yield

    def price(self) -> Iterations:
        """Where the prices show that the hours cannot fit, ration the windows that they crowd, and price again."""
        search = self.search
        for rationings in count():
            pricing = self.pricing
            for steps in count(1):
                pricing.step()
                if search.stop.interrupts():
                    return
                if pricing.master.solves and (pricing.is_done or steps % 4 == 0):
                    search.offer(self._construct())
                self._prove()
                yield
                if pricing.is_done:
                    break
            if not pricing.overflows or rationings > RATIONINGS:
                return
            if rationings < RATIONINGS:
                hours = ration(pricing.model, search.needs, self._construct().masks, pricing.crowded_windows())
                self.pricing = Pricing(search, search.model._replace(hours=hours), search.reach)
            else:
                self.pricing = Pricing(search, search.model._replace(hours=hours_in(self.best)), self.best)

    def improve(self) -> Iterations:
        with closing(self._exact_steps()) as exact:
            for number in count():
                for _ in self.round(number):
                    if number >= ROUNDS_BEFORE_CLOSING:
                        next(exact, None)
                    yield
                    if self._is_closed():
                        return

    def round(self, number: int) -> Iterations:
        """Anneal a new construction, or in every other round the best plan."""
        search, model = self.search, self.pricing.model
        layout = layout_of(model, self.best) if number % 2 else self._construct()
        flow = max(float(model.flow @ model.hours) / max(int(model.hours.sum()), 1), 1.0)
        walk = new_walk(model, layout, self.pricing.prices, search.unit_cost, flow)
        moves = max(min(50 * len(model.flow), 2000), len(model.flow) // 4)
        steps, offered = int(min(FIRST_STEPS * GROWTH ** min(number, 99), MOST_STEPS)), math.inf
        for progress in np.linspace(0, 1, steps).tolist():
            heat = flow * search.unit_cost * HEATS[number % len(HEATS)] * COOLING**progress
            anneal(model, search.table, walk, self.near, search.dice, moves, heat, EASING * (1 - progress) ** 2)
            if walk.values[BEST] < offered:
                offered = walk.values[BEST]
                search.offer(layout_of(model, walk.best))
            elif offered == math.inf and progress > 0.5:
                search.offer(walk.layout)
            self._prove()
            yield

    def _construct(self) -> Layout:
        pricing = self.pricing
        if not pricing.master.solves:
            return layout_of(pricing.model, self.best)
        return construct(pricing.model, pricing.master.mix(), pricing.prices, self.search.dice)

    def _exact_steps(self) -> Generator[None, None, None]:
        """For the hours that were priced; if those prove too many, for the hours of the best plan."""
        model = self.pricing.model
        for _ in range(2):
            if not self._lacks_hours():
                model = model._replace(hours=hours_in(self.best))
            bound = -math.inf
            with closing(close_exactly(self.search, model, self.pricing.prices)) as bounds:
                for bound in bounds:
                    if bound < math.inf and np.array_equal(model.hours, hours_in(self.best)):
                        self._raise_bound(bound, model.hours)
                    self._prove()
                    yield
            if bound < math.inf:
                return
            self.may_serve_more = False

    def _lacks_hours(self) -> bool:
        return self.may_serve_more and bool(np.any(hours_in(self.best) < self.pricing.model.hours))

    def _prove(self) -> None:
        """Keep the bounds about the hours that the best plan serves."""
        search, pricing, hours = self.search, self.pricing, hours_in(self.best)
        if np.array_equal(hours, pricing.model.hours):
            self._raise_bound(pricing.bound, hours)
        elif not (self.bound and pricing.is_done and np.array_equal(hours, self.bound.hours) and self.bound.value > 0):
            self._raise_bound(pricing.bound_for(search.model._replace(hours=hours), self.best), hours)
        if not search.is_weighted:
            prices = zip(pricing.prices[0].tolist(), search.problem.flow_limit, strict=True)
            search.window_prices = [round(price * UNITS_IN_M3H, 9) if limit else None for price, limit in prices]
        elif search.lower_bound() is None:
            search.prove(self.true_pricing.bound_for(search.plain._replace(hours=hours), self.best), hours)

    def _raise_bound(self, value: float, hours: Ints) -> None:
        if self.bound is None or value > self.bound.value or not np.array_equal(hours, self.bound.hours):
            self.bound = Bound(value, hours)
        if not self.search.is_weighted:
            self.search.prove(value, hours)

    def _is_closed(self) -> bool:
        assert self.bound
        return not self._lacks_hours() and is_closed(totals(self.search.model, self.best)[1], self.bound.value)
