"""Close the gap with an integer programme, where the district is small or has few kinds of sector."""

import math
from collections.abc import Generator

import numpy as np

from scheduling.solver.search.exact.networks import by_network
from scheduling.solver.search.exact.programme import kinds
from scheduling.solver.search.exact.solving import Solving
from scheduling.solver.search.layout import layout_of, totals
from scheduling.solver.search.model import Floats, Model, hours_in
from scheduling.solver.search.state import Search

MOST_KINDS, MOST_ARCS, SECTORS_A_KIND = 64, 2000, 3
# The search takes HiGHS's steps one to each of its own, waiting if it must, so that a run can be repeated. A process
# gets a head start, which spares most of the waiting.
HEAD_START = 400


def close_exactly(search: Search, model: Model, prices: Floats) -> Generator[float, None, None]:
    """Offer each plan that HiGHS finds for the model's hours. After each of its steps, yield a bound for those hours.

    The bound is infinite if they cannot be served.
    """
    members = kinds(model)
    if not 0 < len(members) <= MOST_KINDS:
        return
    assert search.best is not None
    best = totals(model, search.best)[1] if np.array_equal(hours_in(search.best), model.hours) else math.inf
    formulation, outside = by_network(model, members, prices, best, MOST_ARCS)
    if outside < best < math.inf and SECTORS_A_KIND * len(members) > sum(map(len, members)):
        return  # it could not prove the optimum, and among sectors that all differ the search finds better plans
    with Solving(formulation.programme) as solving:
        yield from [-math.inf] * HEAD_START * solving.has_a_process
        while (step := solving.next_step(search.stop)) and step.state != "failed":
            if step.solution is not None:
                search.offer(layout_of(model, formulation.masks_of(step.solution)))
            bound = min(math.inf if step.state == "infeasible" else step.bound, outside)
            if bound > best * (1 + 1e-9) + 1e-6:  # above a plan in hand: HiGHS's tolerances have misled it
                return
            yield bound
            if step.state != "working":
                return
