"""The plans that `auto` has before it knows any price."""

import numpy as np

from scheduling.solver.plan import Plan
from scheduling.solver.search.layout import layout_of
from scheduling.solver.search.model import Ints, mask_of
from scheduling.solver.search.published.construction import construct, greedy_order
from scheduling.solver.search.state import Search


def first_plans(search: Search) -> None:
    search.offer(construct(search, greedy_order(search), 0.0))
    if search.start_from:
        layout = layout_of(search.model, _still_valid(search, search.start_from))
        search.complete(layout)
        search.offer(layout)


def _still_valid(search: Search, earlier: Plan) -> Ints:
    """The earlier plan's windows, less those of the sectors whose hours or rules have changed against them."""
    model, masks, busy = search.model, [], [0] * len(search.model.pump_start)
    rules = zip(*(each.tolist() for each in (model.hours, model.allowed, model.max_blocks, model.pump)), strict=True)
    for sector, (hours, allowed, max_blocks, pump) in zip(search.problem.sectors, rules, strict=True):
        mask = mask_of(earlier.windows.get(sector.id, ()))
        if mask.bit_count() > hours or mask & (busy[pump] | ~allowed) or (mask & ~(mask << 1)).bit_count() > max_blocks:
            mask = 0
        busy[pump] |= mask
        masks.append(mask)
    return np.array(masks, np.int64)
