"""What every method is handed: the model, the dice, and the best plan so far."""

import math
from collections.abc import Callable, Iterator
from functools import cache

from scheduling.solver.plan import Plan, Progress, Status
from scheduling.solver.problem import Problem
from scheduling.solver.search.chance import seeded
from scheduling.solver.search.layout import totals
from scheduling.solver.search.model import Ints, Model, build_model
from scheduling.solver.search.shortage import ration
from scheduling.solver.stop import Stop

Score = tuple[int, float]
Iterations = Iterator[None]


def score(model: Model, masks: Ints) -> Score:
    """Less is better: more water served, then a lower objective."""
    served, _, objective = totals(model, masks)
    return -served, objective


def beats(new: Score, old: Score) -> bool:
    """Better by more than the noise of adding floats up in another order."""
    return new < (old[0], old[1] * (1 - 1e-12))


class Search:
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
        asked = build_model(problem)
        self.model = asked._replace(hours=ration(problem, asked))
        self.dice = seeded(seed)
        self.iterations = 0
        self.best: Ints | None = None
        self.best_score: Score = (1, math.inf)

    def run(self, method: Callable[["Search"], Iterations]) -> None:
        for _ in method(self):
            self.iterations += 1
            self.report()
            if self.stop.reached(self.iterations):
                return

    def offer(self, masks: Ints) -> None:
        """Keep these windows, which must keep every rule, if they are the best yet."""
        offered = score(self.model, masks)
        if beats(offered, self.best_score):
            self.best, self.best_score = masks.copy(), offered

    def report(self) -> None:
        if self.on_progress:
            objective = None if self.best is None else self.best_score[1]
            self.on_progress(Progress(self.iterations, self.stop.elapsed(), objective, None))

    def plan(self, method: str) -> Plan:
        assert self.best is not None
        windows_of = cache(lambda mask: [j for j in range(self.problem.window_count) if mask >> j & 1])
        sectors = self.problem.sectors
        windows = {each.id: windows_of(mask).copy() for each, mask in zip(sectors, self.best.tolist(), strict=True)}
        unserved = {each.id: short for each in sectors if (short := each.hours - len(windows[each.id]))}
        _, cost, objective = totals(self.model, self.best)
        status: Status = "short" if unserved else "feasible"
        return Plan(
            status=status,
            windows=windows,
            unserved_hours=unserved,
            cost=round(cost, 6),
            objective=round(objective, 6),
            lower_bound=None,
            method=method,
            seed=self.seed,
            iterations=self.iterations,
            seconds=self.stop.elapsed(),
        )
