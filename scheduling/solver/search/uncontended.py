"""Where each sector would run if no other property drew water."""

import numpy as np

from scheduling.solver.problem import Problem
from scheduling.solver.search.attainable import attainable_masks
from scheduling.solver.search.auto.lagrangian import solve_relaxation
from scheduling.solver.search.model import build_model, hours_in, windows_by_sector
from scheduling.solver.search.pump_dp import new_pump_dp


def uncontended_windows(problem: Problem) -> dict[str, list[int]]:
    """Return each sector's best windows when the limits cost nothing."""
    model = build_model(problem)
    attainable = attainable_masks(model)
    model = model._replace(hours=hours_in(attainable))
    relaxation = solve_relaxation(model, new_pump_dp(model), attainable, prices=np.zeros(model.limit.shape))
    return windows_by_sector(problem, relaxation.masks)
