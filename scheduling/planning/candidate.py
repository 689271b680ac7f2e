"""A plan on its way to being stored, with all that it was made from."""

import datetime as dt
from collections.abc import Mapping, Set
from dataclasses import dataclass

from scheduling.planning.day_problem import DayProblem
from scheduling.planning.input_digests import Inputs
from scheduling.solver import Plan, Problem
from scheduling.solver.past import as_run


@dataclass(frozen=True)
class Candidate:
    task: DayProblem
    plan: Plan
    inputs: Inputs
    full_discounts: Mapping[int, float]  # by property id
    pinned: Set[int] = frozenset()
    reused_from: dt.date | None = None
    edits: int = 0

    @property
    def problem(self) -> Problem:
        """The one that the plan is checked against, and kept with."""
        return as_run(self.task.problem, self.plan.windows, self.task.begun)
