"""What every method is handed: the model, the random generator, and the best plan and bound so far."""

import math
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing
from copy import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scheduling.solver.plan import MONEY_DIGITS, Plan, Progress, Status
from scheduling.solver.problem import Problem
from scheduling.solver.search.attainable import attainable_masks
from scheduling.solver.search.model import (
    UNITS_IN_M3H,
    Floats,
    Ints,
    Model,
    build_model,
    hours_in,
    steady_model,
    weighted_model,
    windows_by_sector,
)
from scheduling.solver.search.pump_dp import new_pump_dp
from scheduling.solver.search.rationing import hardship, ration_day
from scheduling.solver.search.repair import overfill, repair
from scheduling.solver.search.rng import new_rng
from scheduling.solver.search.share_queue import build_demand, sector_standings
from scheduling.solver.search.solution import Solution, copy_solution, totals
from scheduling.solver.stop import Stop
from scheduling.solver.times import HOUR, times_of_hours
from scheduling.solver.window_masks import mask_of

WATER_OVER_COST = 50  # between plans that are short, a m³ unserved weighs this many times what one costs to pump
CLOSED_GAP = 1e-9  # relative, and also absolute for a value near 0
GAP_DIGITS = 9
PRICE_DIGITS = 9
SUM_NOISE = 1e-12  # relative: what adding floats up in another order can change
LEAST_DAY_COST = 1e-6  # keeps `unit_cost` above 0 on a day when nothing is charged

Iterations = Generator[None, None, None]


class Score(NamedTuple):
    """Less is better. A plan that serves every possible hour beats any that does not."""

    is_short: bool
    value: float


class Bound(NamedTuple):
    """No plan that serves each sector so much is below this value."""

    value: float
    served: Ints  # in hours, or in a timed problem in minutes


def beats(new: Score, old: Score) -> bool:
    """Whether the new score is better by more than noise."""
    return new < Score(old.is_short, old.value * (1 - SUM_NOISE))


def is_closed(value: float, bound: float) -> bool:
    return value - bound <= CLOSED_GAP * abs(value) + CLOSED_GAP


def relative_gap(value: float, bound: float) -> float:
    return 0.0 if is_closed(value, bound) or not value else round(1 - max(bound, 0) / value, GAP_DIGITS)


def outorga_prices(problem: Problem, prices: Floats) -> list[float | None]:
    """From the prices of all limits, each window's for a m³/h of outorga, or None where it is closed."""
    by_window = zip(prices[0].tolist(), problem.flow_limit, strict=True)
    return [round(price * UNITS_IN_M3H, PRICE_DIGITS) if limit else None for price, limit in by_window]


class Search:
    """`model` has the rationed hours and the weighted costs. `true_model` has what was asked, at true costs."""

    def __init__(
        self,
        problem: Problem,
        stop: Stop,
        seed: int = 0,
        start_from: Plan | None = None,
        on_progress: Callable[[Progress], None] | None = None,
        previous: Mapping[str, Sequence[int]] | None = None,
    ) -> None:
        self.problem = problem
        self.stop = stop
        self.seed = seed
        self.start_from = start_from
        self.on_progress = on_progress

        self.true_model = build_model(problem)
        self.attainable = attainable_masks(self.true_model, sector_standings(problem))
        self.demand = build_demand(problem, self.true_model, hours_in(self.attainable))
        rationed_hours = ration_day(self.true_model, self.demand, self.attainable)
        self.model = weighted_model(self.true_model, problem)._replace(hours=rationed_hours)
        self.has_weights = self.is_weighted
        if previous:
            masks = np.array([mask_of(previous.get(sector.id, ())) for sector in problem.sectors], np.int64)
            self.model = steady_model(self.model, masks)
        dearest_day = float(self.true_model.hour_cost.max(axis=1) @ self.demand.asked)
        # What a unit of flow costs for an hour: the scale of every price and penalty.
        self.unit_cost = max(dearest_day, LEAST_DAY_COST) / max(float(self.demand.wanted.sum()), 1)
        self.dp = new_pump_dp(self.true_model)
        self.rng = new_rng(seed)
        self.counts_starts = True  # M1 and M3 minimise the cost alone

        self.iterations = 0
        self.best: Ints | None = None
        self.best_score = Score(is_short=True, value=math.inf)
        self.best_value: float | None = None  # at true costs
        self.bound: Bound | None = None  # at true costs
        self.infeasible = False
        self.window_prices: list[float | None] | None = None
        self.unweighted_cost: float | None = None
        self.weighted_bound: Bound | None = None

    @property
    def is_weighted(self) -> bool:
        """By the problem's weights, or in favour of previous times."""
        return self.model.hour_cost is not self.true_model.hour_cost

    def without_weights(self) -> "Search":
        """A search for the same hours at true costs, which has no plan yet."""
        unweighted = copy(self)
        unweighted.model = self.true_model._replace(hours=self.model.hours)
        unweighted.best = unweighted.bound = None
        unweighted.best_score = Score(is_short=True, value=math.inf)
        return unweighted

    def run(self, method: Callable[["Search"], Iterations]) -> None:
        with closing(method(self)) as iterations:
            for _ in iterations:
                self.iterations += 1
                self.report()
                if self.stop.reached(self.iterations):
                    return

    def complete(self, solution: Solution) -> None:
        """Make a plan of a construction that may have left hours out."""
        overfill(self.model, self.dp, solution, self.attainable)
        repair(self.model, self.demand, self.dp, solution)

    def score(self, masks: Ints) -> Score:
        hours = hours_in(masks)
        value = self._value(self.model, masks)
        if np.array_equal(hours, self.demand.possible):
            return Score(is_short=False, value=value)
        return Score(is_short=True, value=value + WATER_OVER_COST * self.unit_cost * hardship(self.demand, hours))

    def _value(self, model: Model, masks: Ints) -> float:
        """Return what the method minimises."""
        cost, objective = totals(model, masks)
        return objective if self.counts_starts else cost

    def offer(self, solution: Solution) -> None:
        """Repair a copy of the solution, and keep it if it is the best yet."""
        solution = copy_solution(solution)
        repair(self.model, self.demand, self.dp, solution)
        score = self.score(solution.masks)
        if beats(score, self.best_score):
            self.best = solution.masks
            self.best_score = score
            self.best_value = self._value(self.true_model, solution.masks)

    def record_bound(self, value: float, hours: Ints) -> None:
        if self.bound is None or value > self.bound.value or not np.array_equal(hours, self.bound.served):
            self.bound = Bound(max(value, 0.0), hours)

    def lower_bound(self) -> float | None:
        """Return the bound, if it holds for the hours that the best plan serves."""
        if self.bound is None:
            return None
        if self.best is None or self.best_value is None:
            return self.bound.value
        if not np.array_equal(self.bound.served, hours_in(self.best)):
            return None
        return min(self.bound.value, self.best_value)

    def report(self) -> None:
        if self.on_progress:
            self.on_progress(Progress(self.iterations, self.stop.elapsed(), self.best_value, self.lower_bound()))

    def plan(self, method: str) -> Plan:
        bound = self.lower_bound()
        no_plan = Plan(
            status="infeasible" if self.infeasible else "unknown",
            windows={},
            unserved_hours={},
            cost=None,
            objective=None,
            lower_bound=None if self.infeasible else bound,
            method=method,
            seed=self.seed,
            iterations=self.iterations,
            seconds=self.stop.elapsed(),
        )
        if self.best is None or self.best_value is None:
            return no_plan

        status: Status = "feasible"
        if bound is not None and is_closed(self.best_value, bound):
            status = "optimal"
            bound = self.best_value
        windows = windows_by_sector(self.problem, self.best)
        unserved = self.problem.unserved_hours(windows)
        cost, objective = totals(self.true_model, self.best)
        return replace(
            no_plan,
            status="short" if unserved else status,
            windows=windows,
            unserved_hours=unserved,
            times=times_of_hours(windows),
            unserved_minutes={sector_id: hours * HOUR for sector_id, hours in unserved.items()},
            cost=round(cost, MONEY_DIGITS),
            objective=round(objective, MONEY_DIGITS),
            lower_bound=None if bound is None else round(bound, MONEY_DIGITS),
            window_prices=None if unserved else self.window_prices,
            fairness_cost=self._fairness_cost(cost),
            search_gap=self._search_gap(self.best),
        )

    def _search_gap(self, masks: Ints) -> float | None:
        if self.weighted_bound is None or not np.array_equal(self.weighted_bound.served, hours_in(masks)):
            return None
        return relative_gap(totals(self.model, masks).objective, self.weighted_bound.value)

    def _fairness_cost(self, cost: float) -> float | None:
        if self.unweighted_cost is None or not self.has_weights:
            return None
        return round(max(cost - self.unweighted_cost, 0), MONEY_DIGITS)
