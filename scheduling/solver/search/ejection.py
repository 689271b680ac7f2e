"""Find room for one more hour of a sector, by ejecting hours of others into windows that have room."""

from typing import NamedTuple

import numpy as np

from scheduling.solver.search.bits import count, starts
from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.model import Ints, Model
from scheduling.solver.search.solution import Solution, assign, free_windows, keeps_blocks, loads_row, open_windows

MAX_EJECTED = 64  # for one hour


class Ejections(NamedTuple):
    next_sector: Ints  # by row and window. Each sector is tried once there, which keeps a whole repair linear
    sectors: Ints  # those ejected for the hour in hand
    old_masks: Ints  # the mask that each of them had


def new_ejections(model: Model) -> Ejections:
    return Ejections(np.zeros_like(model.limit), np.zeros(MAX_EJECTED, np.int64), np.zeros(MAX_EJECTED, np.int64))


@kernel
def insert_by_ejection(model: Model, solution: Solution, ejections: Ejections, sector: int) -> bool:
    mask = solution.masks[sector]
    untried = open_windows(model, solution, sector) & ~mask
    while True:
        window = _best_addition(model, solution, sector, mask, untried)
        if window < 0:
            break
        if _make_room(model, solution, ejections, sector, window):
            assign(model, solution, sector, mask | 1 << window)
            return True
        untried ^= 1 << window
    return False


@kernel
def _best_addition(model: Model, solution: Solution, sector: int, mask: int, candidates: int) -> int:
    """The candidate window that leaves the fewest blocks, then has the most room; -1 if each is a block too many."""
    best = -1
    best_key = (0, 0)
    for window in range(solution.room.shape[1]):
        if candidates >> window & 1 and keeps_blocks(model, sector, mask | 1 << window):
            key = (count(starts(mask | 1 << window)), -solution.room[model.row[sector], window])
            if best < 0 or key < best_key:
                best, best_key = window, key
    return best


@kernel
def _make_room(model: Model, solution: Solution, ejections: Ejections, sector: int, window: int) -> bool:
    """Move others out of the window until the sector fits. If it never does, they are moved back."""
    row = model.row[sector]
    ejected = 0
    while row >= 0:
        if solution.room[row, window] >= model.flow[sector]:
            row = model.parent[row]
            continue
        candidate = ejections.next_sector[row, window]
        if candidate == len(solution.masks) or ejected == MAX_EJECTED:
            for index in range(ejected - 1, -1, -1):
                assign(model, solution, ejections.sectors[index], ejections.old_masks[index])
            return False
        ejections.next_sector[row, window] += 1
        mask = solution.masks[candidate]
        if mask >> window & 1 and loads_row(model, candidate, row) and _eject(model, solution, candidate, window):
            ejections.sectors[ejected] = candidate
            ejections.old_masks[ejected] = mask
            ejected += 1
    return True


@kernel
def _eject(model: Model, solution: Solution, sector: int, window: int) -> bool:
    """Move the sector's hour in this window to a free one, and return whether there was one."""
    mask = solution.masks[sector]
    rest = mask ^ 1 << window
    target = _best_addition(model, solution, sector, rest, free_windows(model, solution, sector) & ~mask)
    if target >= 0:
        assign(model, solution, sector, rest | 1 << target)
    return target >= 0
