"""Close the gap with an integer programme over the arcs of low reduced cost, where there are few kinds of sector."""

import math
from collections.abc import Generator, Iterator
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
    max_arcs_for_a_bound: int = 8000
    least_sectors_a_kind: int = 3  # on average, for a programme that cannot prove the optimum to be worth solving
    # The search takes HiGHS's steps one to each of its own, waiting if it must, so that a run can be repeated. A
    # process gets a head start of this many steps, which spares most of the waiting.
    head_start: int = 400
    relative_tolerance: float = 1e-9  # by which HiGHS's bound may be above a plan in hand
    absolute_tolerance: float = 1e-6


PARAMS = ReducedMipParams()
NO_HEURISTICS = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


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
        # It could not prove the optimum, and among sectors that all differ the search finds better plans.
        if search.stop.iterations is None:
            yield from branch_for_a_bound(model, kinds, prices, incumbent)
        return

    highest_true_bound = _highest_true_bound(incumbent)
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


def branch_for_a_bound(model: Model, kinds: list[list[int]], prices: Floats, incumbent: float) -> Iterator[float]:
    """Yield HiGHS's bound so far, never waiting. That depends on the machine's speed, so its plans are not taken."""
    formulation, outside_bound = arc_flow_formulation(
        model, kinds, prices, incumbent, PARAMS.max_arcs_for_a_bound, by_window=True
    )
    highest_true_bound = _highest_true_bound(incumbent)
    formulation.programme.options |= NO_HEURISTICS | {"objective_bound": highest_true_bound}
    bound = -math.inf
    with MipRunner(formulation.programme) as runner:
        while True:
            steps = runner.steps_so_far()
            bound = max([bound, *(step.bound for step in steps)])
            if bound > highest_true_bound:  # HiGHS's tolerances have misled it
                return
            yield min(bound, outside_bound)
            if any(step.state != "working" for step in steps):
                return


def _highest_true_bound(incumbent: float) -> float:
    return incumbent * (1 + PARAMS.relative_tolerance) + PARAMS.absolute_tolerance


def _incumbent_objective(search: Search, model: Model) -> float:
    """Return the best plan's objective, or infinity if it serves other hours than the model's."""
    assert search.best is not None
    if not np.array_equal(hours_in(search.best), model.hours):
        return math.inf
    return totals(model, search.best).objective
