"""Decide which hours go unserved when the water cannot cover the demand. This comes before cost."""

import numpy as np

from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.masks import count
from scheduling.solver.search.model import Ints, Model, as_bits, hours_in
from scheduling.solver.search.turns import GAIN, LOSE, Needs, Turns, new_turns, next_sector, shares, take_turn


def ration(model: Model, needs: Needs, masks: Ints, crowded: Ints | None = None) -> Ints:
    """The hours to place for each sector, so that each limit holds as a volume over its `crowded` windows.

    `crowded` is a mask for each row, by default the whole day, and `masks` avoid those windows as far as they can.
    Whole hours are taken from whichever property has the highest served share until the rest fits, and those that
    still fit are given back.
    """
    windows = model.limit.shape[1]
    spare = (model.limit if crowded is None else model.limit * as_bits(crowded, windows)).sum(axis=1)
    if crowded is None:
        crowded, spare[0] = np.full_like(spare, (1 << windows) - 1), min(spare[0], needs.volume)
    hours, kept = hours_in(masks), masks.copy()
    _draw_all(model, masks, crowded, spare)
    if spare.min() < 0:
        for side in (LOSE, GAIN):
            _ration(model, needs, new_turns(needs, hours, side), masks, kept, crowded, spare)
    return hours


def hardship(needs: Needs, hours: Ints) -> float:
    """The unserved volume, counted up to twice where it falls on few properties. Any hour more lowers it."""
    lacking = 1 - shares(needs, hours)
    return float(np.sum(needs.wanted * lacking * (1 + lacking)))


@kernel
def _draw_all(model: Model, masks: Ints, crowded: Ints, spare: Ints) -> None:
    for sector in range(len(masks)):
        _draw(model, sector, masks[sector], 1, crowded, spare)


@kernel
def _draw(model: Model, sector: int, mask: int, sign: int, crowded: Ints, spare: Ints) -> None:
    row = model.row[sector]
    while row >= 0:
        spare[row] -= sign * model.flow[sector] * count(mask & crowded[row])
        row = model.parent[row]


@kernel
def _ration(model: Model, needs: Needs, turns: Turns, masks: Ints, kept: Ints, crowded: Ints, spare: Ints) -> None:
    while True:
        sector = next_sector(needs, turns)
        if sector < 0:
            break
        flow, row, lacking = model.flow[sector], model.row[sector], 0
        while row >= 0:
            lacking |= crowded[row] if spare[row] < (flow if turns.side == GAIN else 0) else 0
            row = model.parent[row]
        choice = masks[sector] & ~kept[sector] & ~lacking if turns.side == GAIN else kept[sector] & lacking
        if choice and flow:
            take_turn(needs, turns, sector)
            kept[sector] ^= choice & -choice
            _draw(model, sector, choice & -choice, turns.side, crowded, spare)
        else:
            turns.waiting[sector] = 0
