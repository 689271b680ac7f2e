"""Find room for the hours that a construction left out."""

import numpy as np

from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.layout import Layout, assign, free_windows, keeps_blocks, open_windows
from scheduling.solver.search.masks import count, starts
from scheduling.solver.search.model import Ints, Model


def serve_the_rest(model: Model, layout: Layout, order: Ints) -> None:
    """Give the sectors, in this order, the hours that they lack, moving other sectors' hours aside where needed."""
    _serve_the_rest(model, layout, order, np.zeros(model.limit.shape[1], np.int64))


@kernel
def _serve_the_rest(model: Model, layout: Layout, order: Ints, next_to_ask: Ints) -> None:
    for sector in order:
        untried = open_windows(model, layout, sector) & ~layout.masks[sector]
        while untried and count(layout.masks[sector]) < model.hours[sector]:
            mask = layout.masks[sector]
            free = free_windows(model, layout, sector) & untried
            window = _best_addition(model, layout, sector, mask, free)
            if window < 0:
                window = _best_addition(model, layout, sector, mask, untried)
            if window < 0:
                break
            untried ^= 1 << window
            if _make_room(model, layout, sector, window, next_to_ask):
                assign(model, layout, sector, mask | 1 << window)


@kernel
def _best_addition(model: Model, layout: Layout, sector: int, mask: int, candidates: int) -> int:
    """The candidate window that leaves the fewest blocks, then has the most room; -1 if each is a block too many."""
    best, best_key = -1, (0, 0)
    for window in range(layout.room.shape[1]):
        if candidates >> window & 1 and keeps_blocks(model, sector, mask | 1 << window):
            key = (count(starts(mask | 1 << window)), -layout.room[0, window])
            if best < 0 or key < best_key:
                best, best_key = window, key
    return best


@kernel
def _make_room(model: Model, layout: Layout, sector: int, window: int, next_to_ask: Ints) -> bool:
    """Move others out of the window until the sector fits. Each is asked once a window, so a repair is linear."""
    while not free_windows(model, layout, sector) >> window & 1:
        other = next_to_ask[window]
        while other < len(layout.masks) and not layout.masks[other] >> window & 1:
            other += 1
        next_to_ask[window] = other + 1
        if other >= len(layout.masks):
            return False
        mask = layout.masks[other]
        rest = mask ^ 1 << window
        target = _best_addition(model, layout, other, rest, free_windows(model, layout, other) & ~mask)
        if target >= 0:
            assign(model, layout, other, rest | 1 << target)
    return True
