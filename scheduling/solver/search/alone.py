"""Where each sector would run if no other property drew water."""

import numpy as np

from scheduling.solver.problem import Problem
from scheduling.solver.search.answers import new_table
from scheduling.solver.search.guided.sweep import sweep
from scheduling.solver.search.model import build_model, hours_in, windows_by_sector
from scheduling.solver.search.reach import reach


def windows_alone(problem: Problem) -> dict[str, list[int]]:
    model = build_model(problem)
    masks = reach(model)
    answers = sweep(model._replace(hours=hours_in(masks)), new_table(model), masks, np.zeros(model.limit.shape))
    return windows_by_sector(problem, answers.masks)
