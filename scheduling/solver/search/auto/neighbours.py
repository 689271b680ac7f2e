"""Draw the sectors that a move of the annealing places anew."""

from typing import NamedTuple

import numpy as np

from scheduling.solver.search.bits import count
from scheduling.solver.search.compiler import kernel, kernel_inline
from scheduling.solver.search.model import Floats, Ints, Model, path_of, under_each_row
from scheduling.solver.search.rng import Rng, random_below, uniform

DRAWS = 6  # the candidates among which a sector is chosen
LEAST_SPAN = 8  # they are drawn from at least this many neighbours on either side of the leader


class Neighbours(NamedTuple):
    """The sectors by canal and then by flow: those near each other can best trade places."""

    order: Ints
    rank: Ints  # by sector: its position in `order`
    first: Ints  # by row: where the sectors that load it begin in `order`
    sectors: Ints  # by row: how many they are
    chances: Floats  # by row: its chance to give the leader, added to those of the rows before it


def build_neighbours(model: Model) -> Neighbours:
    rows = len(model.parent)
    depth_first = np.array(sorted(range(rows), key=lambda row: path_of(model, row)[::-1]))
    row_rank = np.argsort(depth_first)
    order = np.lexsort((model.flow, row_rank[model.row]))
    first = np.searchsorted(row_rank[model.row[order]], row_rank)
    return Neighbours(order, np.argsort(order), first, under_each_row(model, np.ones_like(model.flow)), np.ones(rows))


@kernel_inline
def draw_row(neighbours: Neighbours, rng: Rng) -> int:
    chance = uniform(rng) * neighbours.chances[-1]
    low, high = 0, len(neighbours.chances) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if chance < neighbours.chances[middle] else (middle + 1, high)
    return low


@kernel_inline
def draw_leader(masks: Ints, neighbours: Neighbours, rng: Rng, row: int, windows: int) -> int:
    """A sector that loads the row and, if a few draws find one, runs in these windows."""
    leader = 0
    for _ in range(DRAWS):
        leader = neighbours.order[neighbours.first[row] + random_below(rng, neighbours.sectors[row])]
        if masks[leader] & windows == windows:
            break
    return leader


@kernel
def choose_follower(
    masks: Ints, neighbours: Neighbours, rng: Rng, leader: int, row: int, taken: int, vacated: int
) -> int:
    """Of a few near the leader that load the row, return the one most in the windows taken, least in those vacated."""
    span = int(LEAST_SPAN * max(neighbours.sectors[row] / LEAST_SPAN, 1.0) ** uniform(rng)) + 1  # log-uniform
    low = max(neighbours.rank[leader] - span, neighbours.first[row])
    high = min(neighbours.rank[leader] + span + 1, neighbours.first[row] + neighbours.sectors[row])
    chosen = leader
    best_fit = -1
    for _ in range(DRAWS):
        candidate = neighbours.order[low + random_below(rng, high - low)]
        mask = masks[candidate]
        fit = count(mask & taken) + count(~mask & vacated) if mask & taken else 0
        if candidate != leader and fit > best_fit:
            chosen = candidate
            best_fit = fit
    return chosen
