"""Close the gap with an integer programme over the arcs of low reduced cost, where there are few kinds of sector."""

import math
from collections.abc import Generator
from dataclasses import dataclass
from itertools import repeat

import numpy as np

from scheduling.solver.search.exact.arc_flow import arc_flow_formulation
from scheduling.solver.search.exact.mip_runner import MipRunner
from scheduling.solver.search.exact.programme import sector_kinds
from scheduling.solver.search.model import Floats, Model, hours_in
from scheduling.solver.search.solution import solution_of, totals
from scheduling.solver.search.state import Search


@dataclass(frozen=True)
class ReducedMipParams:
    max_kinds: int = 64  # of sector; with more, no programme is tried
    max_arcs: int = 2000
    least_sectors_a_kind: int = 3  # on average, for a programme that cannot prove the optimum to be worth solving
    # The search takes HiGHS's steps one to each of its own, waiting if it must, so that a run can be repeated. A
    # process gets a head start of this many steps, which spares most of the waiting.
    head_start: int = 400
    relative_tolerance: float = 1e-9  # by which HiGHS's bound may be above a plan in hand
    absolute_tolerance: float = 1e-6


PARAMS = ReducedMipParams()


def solve_reduced_mip(search: Search, model: Model, prices: Floats) -> Generator[float, None, None]:
    """Offer each plan that HiGHS finds for the model's hours. After each of its steps, yield a bound for those hours.

    The bound is infinite if they cannot be served.
    """
    kinds = sector_kinds(model)
    if not 0 < len(kinds) <= PARAMS.max_kinds:
        return
    incumbent = _incumbent_objective(search, model)
    formulation, outside_bound = arc_flow_formulation(model, kinds, prices, incumbent, PARAMS.max_arcs)
    sectors_differ = PARAMS.least_sectors_a_kind * len(kinds) > sum(map(len, kinds))
    if outside_bound < incumbent < math.inf and sectors_differ:
        return  # it could not prove the optimum, and among sectors that all differ the search finds better plans

    highest_true_bound = incumbent * (1 + PARAMS.relative_tolerance) + PARAMS.absolute_tolerance
    with MipRunner(formulation.programme) as runner:
        if runner.has_a_process:
            yield from repeat(-math.inf, PARAMS.head_start)
        while (step := runner.next_step(search.stop)) and step.state != "failed":
            if step.column_values is not None:
                search.offer(solution_of(model, formulation.masks_of(step.column_values)))
            inside_bound = math.inf if step.state == "infeasible" else step.bound
            bound = min(inside_bound, outside_bound)
            if bound > highest_true_bound:  # HiGHS's tolerances have misled it
                return
            yield bound
            if step.state != "working":
                return


def _incumbent_objective(search: Search, model: Model) -> float:
    """Return the best plan's objective, or infinity if it serves other hours than the model's."""
    assert search.best is not None
    if not np.array_equal(hours_in(search.best), model.hours):
        return math.inf
    return totals(model, search.best).objective
