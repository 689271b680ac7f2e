"""Where each sector would run if no other property drew water."""

import numpy as np

from scheduling.solver.problem import Problem
from scheduling.solver.search.attainable import attainable_masks
from scheduling.solver.search.auto.lagrangian import solve_relaxation
from scheduling.solver.search.model import build_model, hours_in, windows_by_sector
from scheduling.solver.search.pump_dp import new_pump_dp
from scheduling.solver.search.timed.run import uncontended_timed
from scheduling.solver.times import Times, times_of_hours


def uncontended_times(problem: Problem) -> Times:
    """Return each sector's best times when the limits cost nothing."""
    if problem.is_timed:
        return uncontended_timed(problem)
    model = build_model(problem)
    attainable = attainable_masks(model)
    model = model._replace(hours=hours_in(attainable))
    relaxation = solve_relaxation(model, new_pump_dp(model), attainable, prices=np.zeros(model.limit.shape))
    return times_of_hours(windows_by_sector(problem, relaxation.masks))
