"""The greedy construction of section 4.1, and its randomised form of section 4.4.1."""

import math

import numpy as np

from scheduling.solver.search.chance import Dice, below
from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.layout import Layout, assign, empty_layout, free_windows, keeps_blocks
from scheduling.solver.search.masks import first, last
from scheduling.solver.search.model import Ints, Model
from scheduling.solver.search.published.moves import LEFT, fill_from_end
from scheduling.solver.search.state import Search


def greedy_order(search: Search) -> Ints:
    """The sectors by falling power over flow."""
    ratios = [each.power / each.flow if each.flow else math.inf for each in search.problem.sectors]
    return np.argsort(-np.array(ratios, np.float64), kind="stable")


def construct(search: Search, order: Ints, alpha: float) -> Layout:
    """Place each sector in turn, drawn from the first `alpha` of those that are left. With alpha 0 it is greedy."""
    layout, drawn = empty_layout(search.model), order.copy()
    _place_all(search.model, layout, drawn, alpha, search.dice)
    search.complete(layout)
    return layout


@kernel
def _place_all(model: Model, layout: Layout, order: Ints, alpha: float, dice: Dice) -> None:
    side = LEFT
    for turn in range(len(order)):
        # The candidate list's far end never moves back, so a swap with its head takes a sector out of it.
        pick = turn + below(dice, max(1, int(alpha * (len(order) - turn))))
        order[turn], order[pick] = order[pick], order[turn]
        sector = order[turn]
        mask = fill_from_end(free_windows(model, layout, sector), side, model.hours[sector])
        while not keeps_blocks(model, sector, mask):
            mask ^= 1 << (last(mask) if side == LEFT else first(mask))
        assign(model, layout, sector, mask)
        side = -side
