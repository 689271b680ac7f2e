"""Where the sectors are, with the room that they leave kept up to date."""

from typing import NamedTuple

import numpy as np

from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.masks import count, starts
from scheduling.solver.search.model import Ints, Model


class Layout(NamedTuple):
    masks: Ints  # by sector
    room: Ints  # by row and window: the limit less the load
    busy: Ints  # by pump: the windows in which it runs


def empty_layout(model: Model) -> Layout:
    return Layout(np.zeros_like(model.flow), model.limit.copy(), np.zeros_like(model.flow))


def copy_layout(layout: Layout) -> Layout:
    return Layout(layout.masks.copy(), layout.room.copy(), layout.busy.copy())


@kernel
def assign(model: Model, layout: Layout, sector: int, mask: int) -> None:
    """Give a sector these windows in place of its own."""
    old = layout.masks[sector]
    if old == mask:
        return
    flow, row = model.flow[sector], model.row[sector]
    while row >= 0:
        for window in range(layout.room.shape[1]):
            layout.room[row, window] += flow * ((old >> window & 1) - (mask >> window & 1))
        row = model.parent[row]
    layout.busy[model.pump[sector]] ^= old ^ mask
    layout.masks[sector] = mask


@kernel
def open_windows(model: Model, layout: Layout, sector: int) -> int:
    """The windows that the sector's allowed hours and its pump leave to it, whatever room they have."""
    return int(model.allowed[sector] & ~(layout.busy[model.pump[sector]] ^ layout.masks[sector]))


@kernel
def free_windows(model: Model, layout: Layout, sector: int) -> int:
    """The windows in which the sector could run while the others stay: its own, and the open ones with room."""
    free = open_windows(model, layout, sector)
    flow, row = model.flow[sector], model.row[sector]
    while row >= 0:
        roomy = 0
        for window in range(layout.room.shape[1]):
            roomy |= (layout.room[row, window] >= flow) << window
        free &= roomy
        row = model.parent[row]
    return int(free | layout.masks[sector])


@kernel
def keeps_blocks(model: Model, sector: int, mask: int) -> bool:
    return bool(count(starts(mask)) <= model.max_blocks[sector])


@kernel
def cost_of(model: Model, sector: int, mask: int) -> float:
    total = 0.0
    for window in range(model.hour_cost.shape[1]):
        if mask >> window & 1:
            total += model.hour_cost[sector, window]
    return total


@kernel
def objective_of(model: Model, sector: int, mask: int) -> float:
    """The sector's part of the objective: each of its hours, and the first hour of each block once more."""
    return cost_of(model, sector, mask) + cost_of(model, sector, starts(mask))


@kernel
def totals(model: Model, masks: Ints) -> tuple[int, float, float]:
    """The water served in units, the cost and the objective. A sector that draws nothing counts one unit an hour."""
    served, cost, penalty = 0, 0.0, 0.0
    for sector in range(len(masks)):
        served += max(model.flow[sector], 1) * count(masks[sector])
        cost += cost_of(model, sector, masks[sector])
        penalty += cost_of(model, sector, starts(masks[sector]))
    return served, cost, cost + penalty
