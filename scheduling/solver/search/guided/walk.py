"""The plan that the iterated search stands on, which may overflow, and the best that it has passed that does not."""

from typing import NamedTuple

import numpy as np

from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.layout import Layout, objective_of, totals
from scheduling.solver.search.masks import first
from scheduling.solver.search.model import Floats, Ints, Model

OBJECTIVE, BEST = range(2)  # in `values`
OVERFLOWING, STRAYED, STEPS = range(3)  # in `counts`
MOST_STEPS = 256
FIRST_FINE, LEAST_FINE = 0.1, 0.01  # in mean costs of the same water
FINE_RATE, TOLL = 0.1, 0.02


class Walk(NamedTuple):
    """Overflow pays the limit's price and a fine, which is for each unit and for a `toll` of units more."""

    layout: Layout
    prices: Floats  # by row and window, for a unit
    fines: Floats  # by row and window, for a unit
    least_fine: float
    toll: float
    values: Floats
    counts: Ints
    best: Ints  # by sector
    strayed: Ints  # the sectors that may differ from `best`
    has_strayed: Ints  # by sector
    steps: Ints  # of the move in hand: each a sector and the mask that it had


def new_walk(model: Model, layout: Layout, prices: Floats, unit_cost: float, mean_flow: float) -> Walk:
    objective, overflowing = totals(model, layout.masks)[1], int(np.count_nonzero(layout.room < 0))
    return Walk(
        layout,
        prices,
        np.full(prices.shape, FIRST_FINE * unit_cost),
        LEAST_FINE * unit_cost,
        TOLL * mean_flow,
        np.array([objective, np.inf if overflowing else objective]),
        np.array([overflowing, 0, 0], np.int64),
        layout.masks.copy(),
        np.zeros_like(layout.masks),
        np.zeros_like(layout.masks),
        np.zeros((MOST_STEPS, 2), np.int64),
    )


@kernel
def penalty(walk: Walk, row: int, window: int, room: int) -> float:
    over = float(max(-room, 0))
    return float(walk.prices[row, window] * over + walk.fines[row, window] * (over + walk.toll * (room < 0)))


@kernel
def review_fines(walk: Walk, easing: float) -> None:
    """A limit's fine rises while it overflows, and otherwise falls `easing` times as fast."""
    for row in range(walk.fines.shape[0]):
        for window in range(walk.fines.shape[1]):
            fine = walk.fines[row, window] * (1 + FINE_RATE * (1 if walk.layout.room[row, window] < 0 else -easing))
            walk.fines[row, window] = min(max(fine, walk.least_fine), walk.least_fine * 1e8)


@kernel
def step(model: Model, walk: Walk, sector: int, mask: int) -> float:
    """Give the sector these windows, in a way that can be undone. Returns the change in objective and penalty."""
    walk.steps[walk.counts[STEPS], 0], walk.steps[walk.counts[STEPS], 1] = sector, walk.layout.masks[sector]
    walk.counts[STEPS] += 1
    return _put(model, walk, sector, mask)


@kernel
def undo(model: Model, walk: Walk) -> None:
    while walk.counts[STEPS]:
        walk.counts[STEPS] -= 1
        _put(model, walk, walk.steps[walk.counts[STEPS], 0], walk.steps[walk.counts[STEPS], 1])


@kernel
def keep(walk: Walk) -> None:
    """Accept the steps in hand. Only the sectors that strayed are copied when a new best is reached."""
    for place in range(walk.counts[STEPS]):
        sector = walk.steps[place, 0]
        if not walk.has_strayed[sector]:
            walk.has_strayed[sector] = 1
            walk.strayed[walk.counts[STRAYED]] = sector
            walk.counts[STRAYED] += 1
    walk.counts[STEPS] = 0
    if walk.counts[OVERFLOWING] == 0 and walk.values[OBJECTIVE] < walk.values[BEST] * (1 - 1e-11):
        walk.values[BEST] = walk.values[OBJECTIVE]
        for sector in walk.strayed[: walk.counts[STRAYED]]:
            walk.best[sector], walk.has_strayed[sector] = walk.layout.masks[sector], 0
        walk.counts[STRAYED] = 0


@kernel
def _put(model: Model, walk: Walk, sector: int, mask: int) -> float:
    layout = walk.layout
    old = layout.masks[sector]
    change = objective_of(model, sector, mask) - objective_of(model, sector, old)
    walk.values[OBJECTIVE] += change
    flow, rest = model.flow[sector], old ^ mask
    while rest:
        window, row = first(rest), model.row[sector]
        rest &= rest - 1
        while row >= 0:
            before = layout.room[row, window]
            after = before + (flow if old >> window & 1 else -flow)
            layout.room[row, window] = after
            if min(before, after) < 0:
                change += penalty(walk, row, window, after) - penalty(walk, row, window, before)
                walk.counts[OVERFLOWING] += int(after < 0) - int(before < 0)
            row = model.parent[row]
    layout.busy[model.pump[sector]] ^= old ^ mask
    layout.masks[sector] = mask
    return change
