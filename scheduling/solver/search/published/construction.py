"""The greedy construction of section 4.1, and its randomised form of section 4.4.1."""

import math
from collections.abc import Mapping

import numpy as np

from scheduling.solver.search.bits import first, last
from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.model import Ints, Model
from scheduling.solver.search.published.moves import LEFT, fill_from_end
from scheduling.solver.search.rng import Rng, random_below
from scheduling.solver.search.solution import Solution, assign, empty_solution, free_windows, keeps_blocks
from scheduling.solver.search.state import Search

GREEDY = 0.0  # as `alpha`


def greedy_order(search: Search, weights: Mapping[str, float] | None = None) -> Ints:
    """The sectors by falling power over flow, times their property's weight."""
    weights = weights or {}
    ratios = [
        weights.get(sector.property, 1) * sector.power / sector.flow if sector.flow else math.inf
        for sector in search.problem.sectors
    ]
    return np.argsort(-np.array(ratios, np.float64), kind="stable")


def construct(search: Search, order: Ints, alpha: float) -> Solution:
    """Place each sector in turn, drawn from the first `alpha` of those that are left. With alpha 0 it is greedy."""
    solution = empty_solution(search.model)
    _place_all(search.model, solution, order.copy(), alpha, search.rng)
    search.complete(solution)
    return solution


@kernel
def _place_all(model: Model, solution: Solution, order: Ints, alpha: float, rng: Rng) -> None:
    side = LEFT
    for position in range(len(order)):
        # The candidate list's far end never moves back, so a swap with its head takes a sector out of it.
        pick = position + random_below(rng, max(1, int(alpha * (len(order) - position))))
        order[position], order[pick] = order[pick], order[position]
        sector = order[position]
        mask = fill_from_end(free_windows(model, solution, sector), side, model.hours[sector])
        while not keeps_blocks(model, sector, mask):
            mask ^= 1 << (last(mask) if side == LEFT else first(mask))
        assign(model, solution, sector, mask)
        side = -side
