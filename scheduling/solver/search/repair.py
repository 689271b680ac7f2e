"""Find room for one more hour of a sector, by moving hours of others aside."""

from typing import NamedTuple

import numpy as np

from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.layout import Layout, assign, free_windows, keeps_blocks, loads, open_windows
from scheduling.solver.search.masks import count, starts
from scheduling.solver.search.model import Ints, Model

MOST_MOVED = 64


class Asking(NamedTuple):
    next_sector: Ints  # by row and window. Each sector is asked once there, which keeps a whole repair linear
    moved: Ints  # the sectors moved for the hour in hand, each with the mask that it had


def new_asking(model: Model) -> Asking:
    return Asking(np.zeros_like(model.limit), np.zeros((MOST_MOVED, 2), np.int64))


@kernel
def squeeze_in(model: Model, layout: Layout, asking: Asking, sector: int) -> bool:
    mask = layout.masks[sector]
    untried = open_windows(model, layout, sector) & ~mask
    while True:
        window = _best_addition(model, layout, sector, mask, untried)
        if window < 0:
            break
        if _make_room(model, layout, asking, sector, window):
            assign(model, layout, sector, mask | 1 << window)
            return True
        untried ^= 1 << window
    return False


@kernel
def _best_addition(model: Model, layout: Layout, sector: int, mask: int, candidates: int) -> int:
    """The candidate window that leaves the fewest blocks, then has the most room; -1 if each is a block too many."""
    best, best_key = -1, (0, 0)
    for window in range(layout.room.shape[1]):
        if candidates >> window & 1 and keeps_blocks(model, sector, mask | 1 << window):
            key = (count(starts(mask | 1 << window)), -layout.room[model.row[sector], window])
            if best < 0 or key < best_key:
                best, best_key = window, key
    return best


@kernel
def _make_room(model: Model, layout: Layout, asking: Asking, sector: int, window: int) -> bool:
    """Move others out of the window until the sector fits. If it never does, they are moved back."""
    row, moved = model.row[sector], 0
    while row >= 0:
        other = asking.next_sector[row, window]
        if layout.room[row, window] >= model.flow[sector]:
            row = model.parent[row]
        elif other == len(layout.masks) or moved == MOST_MOVED:
            break
        else:
            asking.next_sector[row, window] += 1
            mask = layout.masks[other]
            if mask >> window & 1 and loads(model, other, row):
                rest = mask ^ 1 << window
                target = _best_addition(model, layout, other, rest, free_windows(model, layout, other) & ~mask)
                if target >= 0:
                    assign(model, layout, other, rest | 1 << target)
                    asking.moved[moved, 0], asking.moved[moved, 1] = other, mask
                    moved += 1
    if row >= 0:
        for place in range(moved - 1, -1, -1):
            assign(model, layout, asking.moved[place, 0], asking.moved[place, 1])
    return bool(row < 0)
