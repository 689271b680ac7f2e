"""The exact models of chapter 3 of Araújo (2010). They serve every hour, or prove that nothing can."""

from collections.abc import Callable

import numpy as np

from scheduling.solver.search.exact.formulations import block_formulation, window_formulation
from scheduling.solver.search.exact.mip_runner import MipRunner
from scheduling.solver.search.exact.programme import Formulation
from scheduling.solver.search.model import Model, hours_in
from scheduling.solver.search.solution import empty_solution, solution_of
from scheduling.solver.search.state import Iterations, Search


def m1(search: Search) -> Iterations:
    """Least cost, in any number of blocks."""
    search.counts_starts = False
    return _solve_mip(search, lambda model: window_formulation(model, counts_starts=False))


def m2(search: Search) -> Iterations:
    """Least objective."""
    return _solve_mip(search, lambda model: window_formulation(model, counts_starts=True))


def m3(search: Search) -> Iterations:
    """Least cost, with one block a sector."""
    search.counts_starts = False
    return _solve_mip(search, block_formulation)


def _solve_mip(search: Search, formulate: Callable[[Model], Formulation | None]) -> Iterations:
    """An iteration is each better plan that HiGHS finds."""
    model = search.model._replace(hours=search.demand.asked)
    if not model.hours.any():
        search.offer(empty_solution(model))
        search.record_bound(0, model.hours)
        return
    may_fit = int(model.flow @ model.hours) <= search.demand.volume and np.all(model.hours <= hours_in(model.allowed))
    formulation = formulate(model) if may_fit else None
    if formulation is None:
        search.infeasible = True
        return
    with MipRunner(formulation.programme) as runner:
        while step := runner.next_step(search.stop):
            if not search.is_weighted and np.isfinite(step.bound):
                search.record_bound(step.bound, model.hours)
            search.infeasible = step.state == "infeasible"
            if step.column_values is not None:
                solution = solution_of(model, formulation.masks_of(step.column_values))
                if solution.room.min() >= 0:  # HiGHS has tolerances
                    search.offer(solution)
                    yield
            if step.state != "working":
                return
