"""The local search of section 4.4.2, the VND of section 4.6, and the perturbation of section 4.5."""

import math

import numpy as np

from scheduling.solver.search.bits import count
from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.model import Ints, Model
from scheduling.solver.search.published.moves import LEFT, RIGHT, random_shift, shift, split, total_shift
from scheduling.solver.search.rng import Rng, shuffle, uniform
from scheduling.solver.search.solution import Solution, assign, free_windows, keeps_blocks, objective_of
from scheduling.solver.search.state import Search

SPLIT_FROM_HOURS = 16  # a sector with so many hours is split, and one with fewer is shifted
LEAST_GAIN = 1e-12  # relative; less is the noise of floats
SPLIT_OR_TOTAL_SHIFT, TOTAL_SHIFT, RANDOM_SHIFT, UNIT_SHIFT = range(4)
VND_ORDER = (TOTAL_SHIFT, RANDOM_SHIFT, UNIT_SHIFT)


def local_search(search: Search, solution: Solution) -> None:
    descend(search.model, solution, SPLIT_OR_TOTAL_SHIFT, _shuffled(search), search.rng)


def vnd(search: Search, solution: Solution) -> None:
    """Descend in each neighbourhood in turn, and go back to the first after any gain."""
    level = 0
    while level < len(VND_ORDER):
        change = descend(search.model, solution, VND_ORDER[level], _shuffled(search), search.rng)
        level = 0 if change < 0 else level + 1


def perturb(search: Search, solution: Solution, percent: int) -> None:
    """Shift this share of the sectors at random, whatever it costs."""
    order = _shuffled(search)
    _shift_at_random(search.model, solution, order[: math.ceil(len(order) * percent / 100)], search.rng)


def _shuffled(search: Search) -> Ints:
    order = np.arange(len(search.model.flow), dtype=np.int64)
    shuffle(search.rng, order)
    return order


@kernel
def descend(model: Model, solution: Solution, neighbourhood: int, order: Ints, rng: Rng) -> float:
    """Take each first improvement until a whole round of the sectors has none. Returns the objective's change."""
    change = 0.0
    side = LEFT
    turn = failures = 0
    while failures < len(order):
        sector = order[turn % len(order)]
        delta = try_move(model, solution, sector, neighbourhood, side, rng)
        if delta == 0:
            delta = try_move(model, solution, sector, neighbourhood, -side, rng)
        change += delta
        failures = 0 if delta < 0 else failures + 1
        side = -side
        turn += 1
    return change


@kernel
def try_move(model: Model, solution: Solution, sector: int, neighbourhood: int, side: int, rng: Rng) -> float:
    """Make the move if it lowers the objective, and return by how much it changed."""
    mask = solution.masks[sector]
    moved = neighbour(model, solution, sector, neighbourhood, side, rng)
    if moved == mask:
        return 0.0
    before = objective_of(model, sector, mask)
    after = objective_of(model, sector, moved)
    if after >= before * (1 - LEAST_GAIN):
        return 0.0
    assign(model, solution, sector, moved)
    return after - before


@kernel
def neighbour(model: Model, solution: Solution, sector: int, neighbourhood: int, side: int, rng: Rng) -> int:
    mask = int(solution.masks[sector])
    if mask == 0:
        return mask
    free = free_windows(model, solution, sector)
    if neighbourhood == UNIT_SHIFT:
        moved = shift(mask, free, side, 1)
    elif neighbourhood == RANDOM_SHIFT:
        moved = random_shift(mask, free, side, model.limit.shape[1], rng)
    elif neighbourhood == SPLIT_OR_TOTAL_SHIFT and count(mask) >= SPLIT_FROM_HOURS:
        moved = split(model, sector, mask, free)
    else:
        moved = total_shift(mask, free, side)
    return moved if keeps_blocks(model, sector, moved) else mask


@kernel
def _shift_at_random(model: Model, solution: Solution, sectors: Ints, rng: Rng) -> None:
    for sector in sectors:
        side = LEFT if uniform(rng) < 0.5 else RIGHT
        moved = neighbour(model, solution, sector, RANDOM_SHIFT, side, rng)
        if moved == solution.masks[sector]:
            moved = neighbour(model, solution, sector, RANDOM_SHIFT, -side, rng)
        assign(model, solution, sector, moved)
