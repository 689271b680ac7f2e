"""Where the sectors are, with the room that they leave kept up to date."""

from typing import NamedTuple

import numpy as np

from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.masks import count, first, starts
from scheduling.solver.search.model import Ints, Model


class Layout(NamedTuple):
    masks: Ints  # by sector
    room: Ints  # by row and window: the limit less the load
    busy: Ints  # by pump: the windows in which it runs


def empty_layout(model: Model) -> Layout:
    return Layout(np.zeros_like(model.flow), model.limit.copy(), np.zeros_like(model.flow))


def layout_of(model: Model, masks: Ints) -> Layout:
    """No two sectors of a pump may overlap in `masks`. The limits may be broken: the room is then negative."""
    layout = empty_layout(model)
    _assign_all(model, layout, masks)
    return layout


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
def _assign_all(model: Model, layout: Layout, masks: Ints) -> None:
    for sector in range(len(masks)):
        assign(model, layout, sector, masks[sector])


@kernel
def roomy_windows(model: Model, layout: Layout, row: int, flow: int) -> int:
    """The windows in which the row, and each above it, has room for this flow. With 0: those that do not overflow."""
    roomy = -1
    while row >= 0:
        here = 0
        for window in range(layout.room.shape[1]):
            here |= (layout.room[row, window] >= flow) << window
        roomy &= here
        row = model.parent[row]
    return roomy


@kernel
def open_windows(model: Model, layout: Layout, sector: int) -> int:
    """The windows that the sector's allowed hours and its pump leave to it, whatever room they have."""
    return int(model.allowed[sector] & ~(layout.busy[model.pump[sector]] ^ layout.masks[sector]))


@kernel
def free_windows(model: Model, layout: Layout, sector: int) -> int:
    """The windows in which the sector could run while the others stay: its own, and the open ones with room."""
    roomy = roomy_windows(model, layout, model.row[sector], model.flow[sector])
    return int(open_windows(model, layout, sector) & roomy | layout.masks[sector])


@kernel
def loads(model: Model, sector: int, row: int) -> bool:
    own = model.row[sector]
    while own >= 0 and own != row:
        own = model.parent[own]
    return bool(own == row)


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
def totals(model: Model, masks: Ints) -> tuple[float, float]:
    """The cost and the objective."""
    cost, penalty = 0.0, 0.0
    for sector in range(len(masks)):
        cost += cost_of(model, sector, masks[sector])
        penalty += cost_of(model, sector, starts(masks[sector]))
    return cost, cost + penalty
