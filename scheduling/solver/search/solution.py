"""A solution in the search: each sector's windows, with the room that they leave kept up to date."""

from typing import NamedTuple

import numpy as np

from scheduling.solver.search.bits import count, first, starts
from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.model import Ints, Model


class Solution(NamedTuple):
    masks: Ints  # by sector
    room: Ints  # by row and window: the limit less the load
    busy: Ints  # by pump: the windows in which it runs


class Totals(NamedTuple):
    cost: float
    objective: float  # the cost and the penalty for starts


def empty_solution(model: Model) -> Solution:
    return Solution(np.zeros_like(model.flow), model.limit.copy(), np.zeros_like(model.flow))


def solution_of(model: Model, masks: Ints) -> Solution:
    """No two sectors of a pump may overlap in `masks`. The limits may be broken: the room is then negative."""
    solution = empty_solution(model)
    _assign_all(model, solution, masks)
    return solution


def copy_solution(solution: Solution) -> Solution:
    return Solution(solution.masks.copy(), solution.room.copy(), solution.busy.copy())


@kernel
def assign(model: Model, solution: Solution, sector: int, mask: int) -> None:
    """Give a sector these windows in place of its own."""
    old = solution.masks[sector]
    if old == mask:
        return
    flow = model.flow[sector]
    row = model.row[sector]
    while row >= 0:
        for window in range(solution.room.shape[1]):
            solution.room[row, window] += flow * ((old >> window & 1) - (mask >> window & 1))
        row = model.parent[row]
    solution.busy[model.pump[sector]] ^= old ^ mask
    solution.masks[sector] = mask


@kernel
def _assign_all(model: Model, solution: Solution, masks: Ints) -> None:
    for sector in range(len(masks)):
        assign(model, solution, sector, masks[sector])


@kernel
def windows_with_room(model: Model, solution: Solution, row: int, flow: int) -> int:
    """Return the windows in which the row and all above it have room for this flow. With 0: that do not overflow."""
    with_room = -1
    while row >= 0:
        in_row = 0
        for window in range(solution.room.shape[1]):
            in_row |= (solution.room[row, window] >= flow) << window
        with_room &= in_row
        row = model.parent[row]
    return with_room


@kernel
def open_windows(model: Model, solution: Solution, sector: int) -> int:
    """The windows that the sector's allowed hours and its pump leave to it, whatever room they have."""
    return int(model.allowed[sector] & ~(solution.busy[model.pump[sector]] ^ solution.masks[sector]))


@kernel
def free_windows(model: Model, solution: Solution, sector: int) -> int:
    """The windows in which the sector could run while the others stay: its own, and the open ones with room."""
    with_room = windows_with_room(model, solution, model.row[sector], model.flow[sector])
    return int(open_windows(model, solution, sector) & with_room | solution.masks[sector])


@kernel
def loads_row(model: Model, sector: int, row: int) -> bool:
    """Whether the sector's water passes through this limit."""
    upstream = model.row[sector]
    while upstream >= 0 and upstream != row:
        upstream = model.parent[upstream]
    return bool(upstream == row)


@kernel
def keeps_blocks(model: Model, sector: int, mask: int) -> bool:
    return bool(count(starts(mask)) <= model.max_blocks[sector])


@kernel
def cost_of(model: Model, sector: int, mask: int) -> float:
    total = 0.0
    while mask:
        total += model.hour_cost[sector, first(mask)]
        mask &= mask - 1
    return total


@kernel
def objective_of(model: Model, sector: int, mask: int) -> float:
    """The sector's part of the objective: each of its hours, and the first hour of each block once more."""
    return cost_of(model, sector, mask) + cost_of(model, sector, starts(mask))


@kernel
def totals(model: Model, masks: Ints) -> Totals:
    cost = penalty = 0.0
    for sector in range(len(masks)):
        cost += cost_of(model, sector, masks[sector])
        penalty += cost_of(model, sector, starts(masks[sector]))
    return Totals(cost, cost + penalty)
