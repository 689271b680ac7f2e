"""What the timed search works with: the models, the pumps' responses, and the best plan and bound so far."""

import math
from copy import copy
from dataclasses import replace

import numpy as np

from scheduling.solver.plan import MONEY_DIGITS, Plan
from scheduling.solver.problem import Problem
from scheduling.solver.search.model import Floats, Ints
from scheduling.solver.search.rng import new_rng, shuffle
from scheduling.solver.search.state import WATER_OVER_COST, Bound, Score, beats, is_closed, outorga_prices, relative_gap
from scheduling.solver.search.timed.alone import Alone, usual_mode
from scheduling.solver.search.timed.best_response import Charges, Steadiness, Sweep, respond
from scheduling.solver.search.timed.free_order_bound import free_order_bounds
from scheduling.solver.search.timed.model import (
    ASKED,
    FLOW,
    IS_FREE,
    LEAST_FLOW,
    TimedModel,
    build_timed_models,
    by_pump,
    without_forced_stops,
)
from scheduling.solver.search.timed.rationing import Rationing
from scheduling.solver.search.timed.sequence_dp import most_minutes_a_pump, new_sequence_dp
from scheduling.solver.search.timed.sequence_states import BOUND, CUT
from scheduling.solver.search.timed.solution import TimedSolution, costs_by_pump, empty_solution, times_of
from scheduling.solver.search.timed.steadiness import build_steadiness, no_steadiness, unsteadiness
from scheduling.solver.stop import Stop
from scheduling.solver.timed.commitments import Commitments, PumpJob
from scheduling.solver.timed.usage import TimedUsage, timed_plan
from scheduling.solver.times import HOUR, Times, joined


class TimedSearch:
    """`model` has the weighted costs, and `true_model` the true ones. There is at least one job."""

    def __init__(
        self,
        problem: Problem,
        jobs: list[PumpJob],
        fixed: TimedUsage,
        commitments: Commitments,
        seed: int,
        stop: Stop | None = None,
    ) -> None:
        self.problem = problem
        self.jobs = jobs
        self.fixed = fixed
        self.commitments = commitments
        self.true_model, self.model, self.room = build_timed_models(problem, jobs, fixed, commitments.begun)
        self.dp = new_sequence_dp(self.model)
        self.rng = new_rng(seed)
        self.all_pumps = np.arange(len(jobs))
        self.mode = usual_mode(self.model)
        self.mean_flow = max(float(self.model.sectors[:, FLOW].mean()), LEAST_FLOW)
        self.window_cost = self.model.unit_cost * self.model.width / HOUR  # of a unit of flow
        self.no_prices = np.zeros(self.room.shape)
        self.values = np.zeros(len(jobs))  # by pump, as its last response left them

        self.steadiness = no_steadiness(self.model)
        alone = Alone(self.model, self.dp, self.room, self.rng, stop or Stop())
        self.uncontended = alone.solution
        if commitments.previous:
            objectives = costs_by_pump(self.true_model, self.uncontended)[1]
            self.steadiness = build_steadiness(self.model, jobs, commitments, objectives)
            alone.try_previous_times(self.steadiness)
        alone.spread_cuts(on_every_pump=commitments.spreads_cuts)
        self.rationing = Rationing(self.model, self.uncontended.wanted.copy(), jobs, fixed)

        self.best = empty_solution(self.model, self.room)
        self.best_score = Score(is_short=True, value=math.inf)
        self.best_objective = 0.0  # at true costs, like the bound, and without what is fixed
        self.bound: Bound | None = None
        self.best_value = 0.0  # with the weights and the previous times counted, like `weighted_bound`
        self.weighted_bound: Bound | None = None
        self.window_prices = self.no_prices
        self.unweighted_cost: float | None = None

    @property
    def has_preferences(self) -> bool:
        is_steady = bool(self.steadiness.start_windows.any())
        return is_steady or self.model is not self.true_model

    def without_preferences(self) -> "TimedSearch":
        """A view of this search whose pumps respond to true costs alone."""
        plain = copy(self)
        plain.model, plain.steadiness = self.true_model, no_steadiness(self.model)
        return plain

    def charges(self, prices: Floats, fines: Floats | float = 0, least_overflow: float = 0) -> Charges:
        return Charges(prices, np.zeros(len(prices)), np.zeros(prices.shape) + fines, float(least_overflow))

    def shuffled_pumps(self) -> Ints:
        pumps = self.all_pumps.copy()
        shuffle(self.rng, pumps)
        return pumps

    def priced(self, model: TimedModel, solution: TimedSolution) -> TimedModel:
        """`model` or `true_model`, at the costs of the solution's tariffs."""
        return model

    def true_totals(self, solution: TimedSolution) -> tuple[float, float]:
        """Return its cost and its objective."""
        costs, objectives = costs_by_pump(self.priced(self.true_model, solution), solution)
        return float(costs.sum()), float(objectives.sum())

    def respond(self, solution: TimedSolution, charges: Charges, sweep: Sweep, pumps: Ints) -> None:
        self.check_wanted(solution.wanted)
        model = self.priced(self.model, solution)
        respond(model, self.dp, solution, self.steadiness, charges, sweep, pumps, self.values, self.rng)

    def respond_freely(self, solution: TimedSolution, charges: Charges, sweep: Sweep, pumps: Ints) -> None:
        """As `respond`, but where there is a choice of tariffs that is made again too."""
        self.respond(solution, charges, sweep, pumps)

    def check_wanted(self, wanted: Ints) -> None:
        is_too_long = by_pump(self.model, wanted).max() > most_minutes_a_pump(self.model)
        if is_too_long or wanted.min() < 0 or (wanted > self.model.sectors[:, ASKED]).any():
            raise ValueError("more minutes are wanted than were asked")  # the kernels check no bounds

    def sweep(self, may_cut: bool = True, only_overflowing: bool = False) -> Sweep:
        return Sweep(self.mode, CUT if may_cut else self.mode, only_overflowing, orders_tried=1)

    def offer(self, solution: TimedSolution) -> None:
        """Keep a copy of a solution that is within the limits, if it is the best yet."""
        value = float(costs_by_pump(self.priced(self.model, solution), solution)[1].sum())
        value += unsteadiness(self.model, solution, self.steadiness)
        hardship = self.rationing.hardship(solution.wanted, self.commitments.are_issued)
        score = Score(hardship > 0, value + WATER_OVER_COST * self.model.unit_cost * hardship / HOUR)
        if beats(score, self.best_score):
            self.best = solution.copy()
            self.best_score = score
            self.best_value = value
            self.best_objective = self.true_totals(solution)[1]

    def raise_bound(self, prices: Floats) -> None:
        """Any prices give a bound for the minutes that the best plan serves, with what is fixed as it is."""
        minutes = self.best.wanted.copy()
        value = max(self.least_paid(minutes, prices) - float(np.sum(prices * self.room)), 0.0)
        if self.lower_bound() is None or (self.bound and value > self.bound.value):
            self.bound = Bound(value, minutes)
            self.window_prices = prices

    def raise_weighted_bound(self, prices: Floats) -> None:
        """The same for what is minimised on a new day that has weights or previous times."""
        if not self.has_preferences or self.commitments.are_issued or self.problem.tariff_choices:
            return
        minutes = self.best.wanted.copy()
        value = float(
            self.least_by_pump(self.model, minutes, prices, self.steadiness).sum() - np.sum(prices * self.room)
        )
        known = self.weighted_bound
        if known is None or value > known.value or not np.array_equal(known.served, minutes):
            self.weighted_bound = Bound(value, minutes)

    def least_paid(self, minutes: Ints, prices: Floats) -> float:
        """A lower bound on the objective of these minutes, with the price of their load."""
        return float(self.least_by_pump(self.true_model, minutes, prices).sum())

    def least_by_pump(
        self, model: TimedModel, minutes: Ints, prices: Floats, steadiness: Steadiness | None = None
    ) -> Floats:
        steadiness = steadiness or no_steadiness(model)
        self.check_wanted(minutes)
        relaxed = empty_solution(model, self.room)
        relaxed.wanted[:] = minutes
        is_free = model.pumps[:-1, IS_FREE] > 0
        values = free_order_bounds(model, minutes, prices) if is_free.any() else np.zeros(len(is_free))
        # A plan in whole hours is bounded with those that are not, and with those that stop a pump at once.
        any_times = without_forced_stops(model)._replace(step=1)
        sweep, in_order = Sweep(BOUND, BOUND, False, 0), np.flatnonzero(~is_free)
        charges = self.charges(prices)
        respond(any_times, self.dp, relaxed, steadiness, charges, sweep, in_order, values, self.rng)
        values[in_order] += steadiness.bonus[in_order]
        return values

    def lower_bound(self) -> float | None:
        if self.bound is None or not np.array_equal(self.bound.served, self.best.wanted):
            return None
        return min(self.bound.value, self.best_objective)

    def is_proven(self) -> bool:
        bound = self.lower_bound()
        return bound is not None and not self.best_score.is_short and is_closed(self.best_objective, bound)

    def plan_of(self, times: Times) -> Plan:
        return timed_plan(self.problem, times, "auto")

    def plan(self, fixed_objective: float) -> Plan:
        times = self.fixed.times.copy()
        for sector_id, blocks in times_of(self.model, self.best, self.jobs).items():
            times[sector_id] = joined(times[sector_id] + blocks)
        plan = self.plan_of(times)
        assert plan.objective is not None
        if (bound := self.lower_bound()) is not None:
            whole_bound = min(round(fixed_objective + bound, MONEY_DIGITS), plan.objective)
            plan = replace(plan, lower_bound=plan.objective if is_closed(self.best_objective, bound) else whole_bound)
        if self.unweighted_cost is not None:
            cost = self.true_totals(self.best)[0]
            plan = replace(plan, fairness_cost=round(max(cost - self.unweighted_cost, 0), MONEY_DIGITS))
        if self.weighted_bound and np.array_equal(self.weighted_bound.served, self.best.wanted):
            gap = relative_gap(fixed_objective + self.best_value, fixed_objective + self.weighted_bound.value)
            plan = replace(plan, search_gap=gap)
        if plan.unserved_minutes or bound is None:
            return plan
        plan = replace(plan, status="optimal" if self.is_proven() else "feasible")
        if self.commitments.are_issued:  # more water would not move orders that are out
            return plan
        return replace(plan, window_prices=outorga_prices(self.problem, self.window_prices))
