"""Decide which hours go unserved when the water cannot cover the demand. This comes before cost."""

import numpy as np

from scheduling.solver.claims import FLOOR_SHARE, PRIORITY_WEIGHT
from scheduling.solver.search.bits import count
from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.model import Floats, Ints, Model, as_bits, hours_in
from scheduling.solver.search.share_queue import (
    GAIN,
    LOSE,
    Demand,
    ShareQueue,
    move_hour,
    new_share_queue,
    next_sector,
    served_volumes,
)


def ration_day(model: Model, demand: Demand, masks: Ints) -> Ints:
    """Return the hours to place for each sector, so that each limit holds as a volume over the whole day."""
    spare = model.limit.sum(axis=1)
    spare[0] = min(spare[0], demand.volume)
    whole_day = (1 << model.limit.shape[1]) - 1
    return _ration(model, demand, masks, np.full_like(spare, whole_day), spare)


def ration_windows(model: Model, demand: Demand, masks: Ints, crowded: Ints) -> Ints:
    """Like `ration_day`, over the `crowded` windows: a mask for each row, which `masks` avoid as far as they can."""
    spare = (model.limit * as_bits(crowded, model.limit.shape[1])).sum(axis=1)
    return _ration(model, demand, masks, crowded, spare)


def hardship(demand: Demand, hours: Ints) -> float:
    """The unserved volume, counted more where it falls on few claims, on arrears, under the floor or on priority.

    Any hour more lowers it, and the more the lower its claim stands.
    """
    served = served_volumes(demand, hours)
    lacking = np.maximum(demand.wanted - served, 0)
    has_priority = demand.standings.has_priority[demand.claim_sectors[demand.first_sector[:-1]]]
    behind = demand.arrears - demand.arrears.min(initial=0)
    weights = np.where(has_priority, PRIORITY_WEIGHT, 1)
    under_floor = np.maximum(demand.floor - served, 0) * floor_weight(demand.arrears)
    return float(np.sum(weights * (lacking * (1 + 2 * behind + lacking / demand.whole) + under_floor)))


def floor_weight(arrears: Floats) -> float:
    """What water that is lacking under the floor adds to a hardship: enough to outweigh anybody's arrears.

    That holds even where only a part of an hour, as small as the floor's share, lies under it.
    """
    return 2 * float(arrears.max(initial=0) - arrears.min(initial=0)) / FLOOR_SHARE


def _ration(model: Model, demand: Demand, masks: Ints, crowded: Ints, spare: Ints) -> Ints:
    """Take whole hours from the claim with the highest standing until the rest fits; give back what still fits.

    `spare` is by row: the volume that its crowded windows have left.
    """
    hours = hours_in(masks)
    kept = masks.copy()
    _draw_all(model, masks, crowded, spare)
    if spare.min() < 0:
        _take_hours(model, demand, new_share_queue(demand, hours, LOSE), kept, crowded, spare)
        _give_back_hours(model, demand, new_share_queue(demand, hours, GAIN), masks, kept, crowded, spare)
    return hours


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
def _take_hours(model: Model, demand: Demand, queue: ShareQueue, kept: Ints, crowded: Ints, spare: Ints) -> None:
    while True:
        sector = next_sector(demand, queue)
        if sector < 0:
            break
        at_fault = kept[sector] & _short_windows(model, sector, 0, crowded, spare)
        _move_earliest(model, demand, queue, sector, at_fault, kept, crowded, spare)


@kernel
def _give_back_hours(
    model: Model, demand: Demand, queue: ShareQueue, masks: Ints, kept: Ints, crowded: Ints, spare: Ints
) -> None:
    while True:
        sector = next_sector(demand, queue)
        if sector < 0:
            break
        taken = masks[sector] & ~kept[sector]
        with_room = taken & ~_short_windows(model, sector, model.flow[sector], crowded, spare)
        _move_earliest(model, demand, queue, sector, with_room, kept, crowded, spare)


@kernel
def _short_windows(model: Model, sector: int, needed: int, crowded: Ints, spare: Ints) -> int:
    """Return the crowded windows of those of the sector's limits that have less than `needed` to spare."""
    windows = 0
    row = model.row[sector]
    while row >= 0:
        if spare[row] < needed:
            windows |= crowded[row]
        row = model.parent[row]
    return windows


@kernel
def _move_earliest(
    model: Model, demand: Demand, queue: ShareQueue, sector: int, windows: int, kept: Ints, crowded: Ints, spare: Ints
) -> None:
    """Take or give the earliest of these windows, as the queue's side says. With none, pass the sector over."""
    if not windows or not model.flow[sector]:
        queue.waiting[sector] = 0
        return
    earliest = windows & -windows
    move_hour(demand, queue, sector)
    kept[sector] ^= earliest
    _draw(model, sector, earliest, queue.side, crowded, spare)
