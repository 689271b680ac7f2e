"""The exact models of chapter 3 of Araújo (2010). They serve every hour, or prove that nothing can."""

from collections.abc import Callable

import numpy as np

from scheduling.solver.search.exact.formulations import by_block, by_window
from scheduling.solver.search.exact.programme import Formulation
from scheduling.solver.search.exact.solving import Solving
from scheduling.solver.search.layout import empty_layout, layout_of
from scheduling.solver.search.model import Model, hours_in
from scheduling.solver.search.state import Iterations, Search


def m1(search: Search) -> Iterations:
    """Least cost, in any number of blocks."""
    search.counts_starts = False
    return _exactly(search, lambda model: by_window(model, counts_starts=False))


def m2(search: Search) -> Iterations:
    """Least objective."""
    return _exactly(search, lambda model: by_window(model, counts_starts=True))


def m3(search: Search) -> Iterations:
    """Least cost, with one block a sector."""
    search.counts_starts = False
    return _exactly(search, by_block)


def _exactly(search: Search, formulate: Callable[[Model], Formulation | None]) -> Iterations:
    """An iteration is each better plan that HiGHS finds."""
    model = search.model._replace(hours=search.needs.asked)
    if not model.hours.any():
        search.offer(empty_layout(model))
        search.prove(0, model.hours)
        return
    may_fit = int(model.flow @ model.hours) <= search.needs.volume and np.all(model.hours <= hours_in(model.allowed))
    formulation = formulate(model) if may_fit else None
    if formulation is None:
        search.infeasible = True
        return
    with Solving(formulation.programme) as solving:
        while step := solving.next_step(search.stop):
            if not search.is_weighted and np.isfinite(step.bound):
                search.prove(step.bound, model.hours)
            search.infeasible = step.state == "infeasible"
            if step.solution is not None:
                layout = layout_of(model, formulation.masks_of(step.solution))
                if layout.room.min() >= 0:  # HiGHS has tolerances
                    search.offer(layout)
                    yield
            if step.state != "working":
                return
