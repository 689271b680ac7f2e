"""The local search of section 4.4.2, the VND of section 4.6, and the perturbation of section 4.5."""

import math

import numpy as np

from scheduling.solver.search.chance import Dice, shuffle, uniform
from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.layout import Layout, assign, free_windows, keeps_blocks, objective_of
from scheduling.solver.search.masks import count
from scheduling.solver.search.model import Ints, Model
from scheduling.solver.search.published.moves import LEFT, RIGHT, random_shift, shift, split, total_shift
from scheduling.solver.search.state import Search

SPLIT_FROM_HOURS = 16
SPLIT_OR_TOTAL_SHIFT, TOTAL_SHIFT, RANDOM_SHIFT, UNIT_SHIFT = range(4)
VND_ORDER = (TOTAL_SHIFT, RANDOM_SHIFT, UNIT_SHIFT)


def local_search(search: Search, layout: Layout) -> None:
    descend(search.model, layout, SPLIT_OR_TOTAL_SHIFT, _shuffled(search), search.dice)


def vnd(search: Search, layout: Layout) -> None:
    """Descend in each neighbourhood in turn, and go back to the first after any gain."""
    level = 0
    while level < len(VND_ORDER):
        change = descend(search.model, layout, VND_ORDER[level], _shuffled(search), search.dice)
        level = 0 if change < 0 else level + 1


def perturb(search: Search, layout: Layout, percent: int) -> None:
    """Shift this share of the sectors at random, whatever it costs."""
    order = _shuffled(search)
    _scatter(search.model, layout, order[: math.ceil(len(order) * percent / 100)], search.dice)


def _shuffled(search: Search) -> Ints:
    order = np.arange(len(search.model.flow), dtype=np.int64)
    shuffle(search.dice, order)
    return order


@kernel
def descend(model: Model, layout: Layout, neighbourhood: int, order: Ints, dice: Dice) -> float:
    """Take each first improvement until a whole round of the sectors has none. Returns the objective's change."""
    change, side, turn, failures = 0.0, LEFT, 0, 0
    while failures < len(order):
        sector = order[turn % len(order)]
        step = try_move(model, layout, sector, neighbourhood, side, dice)
        if step == 0:
            step = try_move(model, layout, sector, neighbourhood, -side, dice)
        change += step
        failures = 0 if step < 0 else failures + 1
        side, turn = -side, turn + 1
    return change


@kernel
def try_move(model: Model, layout: Layout, sector: int, neighbourhood: int, side: int, dice: Dice) -> float:
    """Make the move if it lowers the objective, and return by how much it changed."""
    mask = layout.masks[sector]
    moved = neighbour(model, layout, sector, neighbourhood, side, dice)
    if moved == mask:
        return 0.0
    before, after = objective_of(model, sector, mask), objective_of(model, sector, moved)
    if after >= before * (1 - 1e-12):
        return 0.0
    assign(model, layout, sector, moved)
    return after - before


@kernel
def neighbour(model: Model, layout: Layout, sector: int, neighbourhood: int, side: int, dice: Dice) -> int:
    mask = int(layout.masks[sector])
    if mask == 0:
        return mask
    free = free_windows(model, layout, sector)
    if neighbourhood == UNIT_SHIFT:
        moved = shift(mask, free, side, 1)
    elif neighbourhood == RANDOM_SHIFT:
        moved = random_shift(mask, free, side, model.limit.shape[1], dice)
    elif neighbourhood == SPLIT_OR_TOTAL_SHIFT and count(mask) >= SPLIT_FROM_HOURS:
        moved = split(model, sector, mask, free)
    else:
        moved = total_shift(mask, free, side)
    return moved if keeps_blocks(model, sector, moved) else mask


@kernel
def _scatter(model: Model, layout: Layout, sectors: Ints, dice: Dice) -> None:
    for sector in sectors:
        side = LEFT if uniform(dice) < 0.5 else RIGHT
        moved = neighbour(model, layout, sector, RANDOM_SHIFT, side, dice)
        if moved == layout.masks[sector]:
            moved = neighbour(model, layout, sector, RANDOM_SHIFT, -side, dice)
        assign(model, layout, sector, moved)
