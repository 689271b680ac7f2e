"""What every method is handed: the model, the dice, and the best plan and bound so far."""

import math
from collections.abc import Callable, Generator
from contextlib import closing
from typing import NamedTuple

import numpy as np

from scheduling.solver.plan import Plan, Progress, Status
from scheduling.solver.problem import Problem
from scheduling.solver.search.answers import new_table
from scheduling.solver.search.chance import seeded
from scheduling.solver.search.layout import Layout, copy_layout, totals
from scheduling.solver.search.model import Ints, build_model, hours_in, weighted, windows_by_sector
from scheduling.solver.search.reach import reach
from scheduling.solver.search.settle import overfill, settle
from scheduling.solver.search.shortage import hardship, ration
from scheduling.solver.search.turns import build_needs
from scheduling.solver.stop import Stop

WATER_OVER_COST = 50  # between plans that are short, a m³ unserved weighs this many times what one costs to pump
CLOSED_GAP = 1e-9

Score = tuple[bool, float]
Iterations = Generator[None, None, None]


class Bound(NamedTuple):
    """No plan that serves these hours is below this value."""

    value: float
    hours: Ints


def beats(new: Score, old: Score) -> bool:
    """Better by more than the noise of adding floats up in another order."""
    return new < (old[0], old[1] * (1 - 1e-12))


def is_closed(value: float, bound: float) -> bool:
    return value - bound <= CLOSED_GAP * abs(value) + 1e-9


class Search:
    """`model` has the hours that rationing left and the weighted costs. `plain` has what was asked, at true costs."""

    def __init__(
        self,
        problem: Problem,
        stop: Stop,
        seed: int = 0,
        start_from: Plan | None = None,
        on_progress: Callable[[Progress], None] | None = None,
    ) -> None:
        self.problem, self.stop, self.seed = problem, stop, seed
        self.start_from, self.on_progress = start_from, on_progress
        self.plain = build_model(problem)
        self.reach = reach(self.plain)
        self.needs = build_needs(problem, self.plain, hours_in(self.reach))
        self.model = weighted(self.plain, problem)._replace(hours=ration(self.plain, self.needs, self.reach))
        self.table, self.dice = new_table(self.plain), seeded(seed)
        self.iterations = 0
        self.counts_starts = True  # M1 and M3 minimise the cost alone
        self.best: Ints | None = None
        self.best_score: Score = (True, math.inf)
        self.best_value: float | None = None  # at true costs
        self.bound: Bound | None = None  # at true costs
        self.infeasible = False
        self.window_prices: list[float | None] | None = None
        self.unweighted_cost: float | None = None
        dearest = self.plain.hour_cost.max(axis=1) @ self.needs.asked
        self.unit_cost = max(float(dearest), 1e-6) / max(float(self.needs.wanted.sum()), 1)  # of a unit for an hour

    @property
    def is_weighted(self) -> bool:
        return self.model.hour_cost is not self.plain.hour_cost

    def run(self, method: Callable[["Search"], Iterations]) -> None:
        with closing(method(self)) as iterations:
            for _ in iterations:
                self.iterations += 1
                self.report()
                if self.stop.reached(self.iterations):
                    return

    def complete(self, layout: Layout) -> None:
        """Make a plan of a construction that may have left hours out."""
        overfill(self.model, self.table, layout, self.reach)
        settle(self.model, self.needs, self.table, layout)

    def score(self, masks: Ints) -> Score:
        """Less is better. A plan that serves every possible hour beats any that does not."""
        hours, value = hours_in(masks), totals(self.model, masks)[self.counts_starts]
        if np.array_equal(hours, self.needs.possible):
            return False, value
        return True, value + WATER_OVER_COST * self.unit_cost * hardship(self.needs, hours)

    def offer(self, layout: Layout) -> None:
        """Settle a copy of the layout, and keep it if it is the best yet."""
        layout = copy_layout(layout)
        settle(self.model, self.needs, self.table, layout)
        offered = self.score(layout.masks)
        if beats(offered, self.best_score):
            self.best, self.best_score = layout.masks, offered
            self.best_value = totals(self.plain, layout.masks)[self.counts_starts]

    def prove(self, value: float, hours: Ints) -> None:
        if self.bound is None or value > self.bound.value or not np.array_equal(hours, self.bound.hours):
            self.bound = Bound(max(value, 0.0), hours)

    def lower_bound(self) -> float | None:
        """The bound, if it speaks of the hours that the best plan serves."""
        if self.bound is None or self.best is None or self.best_value is None:
            return self.bound and self.bound.value
        return min(self.bound.value, self.best_value) if np.array_equal(self.bound.hours, hours_in(self.best)) else None

    def report(self) -> None:
        if self.on_progress:
            self.on_progress(Progress(self.iterations, self.stop.elapsed(), self.best_value, self.lower_bound()))

    def plan(self, method: str) -> Plan:
        bound, run = self.lower_bound(), (method, self.seed, self.iterations, self.stop.elapsed())
        if self.best is None or self.best_value is None:
            if self.infeasible:
                return Plan("infeasible", {}, {}, None, None, None, *run)
            return Plan("unknown", {}, {}, None, None, bound, *run)
        sectors, windows = self.problem.sectors, windows_by_sector(self.problem, self.best)
        unserved = {each.id: short for each in sectors if (short := each.hours - len(windows[each.id]))}
        cost, objective = totals(self.plain, self.best)
        status: Status = "short" if unserved else "feasible"
        if bound is not None and is_closed(self.best_value, bound):
            status, bound = "short" if unserved else "optimal", self.best_value
        return Plan(
            status,
            windows,
            unserved,
            round(cost, 6),
            round(objective, 6),
            None if bound is None else round(bound, 6),
            *run,
            window_prices=None if unserved else self.window_prices,
            fairness_cost=None if self.unweighted_cost is None else round(max(cost - self.unweighted_cost, 0), 6),
        )
