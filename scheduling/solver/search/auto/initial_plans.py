"""The plans that `auto` has before it knows any price."""

import numpy as np

from scheduling.solver.plan import Plan
from scheduling.solver.search.model import Ints
from scheduling.solver.search.published.construction import GREEDY, construct, greedy_order
from scheduling.solver.search.solution import solution_of
from scheduling.solver.search.state import Search
from scheduling.solver.window_masks import mask_of


def offer_initial_plans(search: Search) -> None:
    search.offer(construct(search, greedy_order(search, search.problem.weights), GREEDY))
    if search.start_from:
        solution = solution_of(search.model, _still_valid(search, search.start_from))
        search.complete(solution)
        search.offer(solution)


def _still_valid(search: Search, earlier: Plan) -> Ints:
    """Return the earlier plan's masks, less those of the sectors whose hours or rules have changed against them."""
    model = search.model
    masks = np.zeros_like(model.flow)
    busy = [0] * len(model.pump_start)
    for index, sector in enumerate(search.problem.sectors):
        mask = mask_of(earlier.windows.get(sector.id, ()))
        pump = model.pump[index]
        barred = busy[pump] | ~int(model.allowed[index])
        block_count = (mask & ~(mask << 1)).bit_count()
        if not mask & barred and mask.bit_count() <= model.hours[index] and block_count <= model.max_blocks[index]:
            masks[index] = mask
            busy[pump] |= mask
    return masks
