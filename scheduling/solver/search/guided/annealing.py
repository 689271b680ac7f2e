"""The iterated search: push one sector to another good answer, let a few others make up for it, and keep or undo."""

import math
from typing import NamedTuple

import numpy as np

from scheduling.solver.search.answers import SEATS, Table, at_face_prices, cheapest, is_within, seat
from scheduling.solver.search.chance import Dice, below, uniform
from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.guided.walk import STEPS, Walk, keep, review_fines, step, undo
from scheduling.solver.search.layout import loads, roomy_windows
from scheduling.solver.search.masks import count
from scheduling.solver.search.model import Ints, Model

FOLLOWERS, DRAWS_A_FOLLOWER, NEAREST = 5, 6, 4
BOLD = 0.8  # how often the leader goes by the window prices alone, whatever room there is
THRIFTY = 0.3  # how often another pays a part of those prices too, to leave room for who comes after
PUSH = 0.1  # the leader is pushed into or out of one window by this much of its cost
WITH_A_MATE, MATES_CELLS = 0.35, 2**13  # how often one more sector of the same pump is placed with it
MOVES_A_REVIEW = 200


class Neighbours(NamedTuple):
    """The sectors by canal and then by flow: those near each other can best trade places."""

    order: Ints
    place: Ints  # by sector


def neighbours(model: Model) -> Neighbours:
    order = np.lexsort((model.flow, model.row))
    return Neighbours(order, np.argsort(order))


@kernel
def anneal(
    model: Model, table: Table, walk: Walk, near: Neighbours, dice: Dice, moves: int, heat: float, easing: float
) -> None:
    """A move is kept if it is worse by no more than a random margin, whose mean is `heat`."""
    for move in range(moves):
        margin = -heat * math.log(1 - uniform(dice))
        if try_move(model, table, walk, near, dice, heat, margin) <= margin:
            keep(walk)
        else:
            undo(model, walk)
        if move % max(MOVES_A_REVIEW, walk.fines.size // 4) == 0:
            review_fines(walk, easing)


@kernel
def try_move(model: Model, table: Table, walk: Walk, near: Neighbours, dice: Dice, heat: float, margin: float) -> float:
    """Take the steps of one move, and return their change in objective and penalty."""
    masks = walk.layout.masks
    leader = below(dice, len(masks))
    before = masks[leader]
    change = _place_anew(model, table, walk, dice, leader, heat, True)
    left, taken = before & ~masks[leader], masks[leader] & ~before
    for _ in range(FOLLOWERS):
        if change <= margin or walk.counts[STEPS] == 0:
            break
        overflowing = taken & ~roomy_windows(model, walk.layout, model.row[leader], 0)
        other = _follower(walk, near, dice, leader, overflowing or taken, left)
        before = masks[other]
        change += _place_anew(model, table, walk, dice, other, heat, False)
        its_left, its_taken = before & ~masks[other], masks[other] & ~before
        left, taken = left & ~its_taken | its_left, taken & ~its_left | its_taken
    return change


@kernel
def _follower(walk: Walk, near: Neighbours, dice: Dice, leader: int, taken: int, left: int) -> int:
    """Of a few sectors drawn near the leader, the one that is most in the windows taken and least in those left."""
    total = len(near.order)
    span = int(NEAREST * (total / NEAREST) ** uniform(dice)) + 1
    low, high = max(near.place[leader] - span, 0), min(near.place[leader] + span + 1, total)
    chosen, most = leader, -1
    for _ in range(DRAWS_A_FOLLOWER):
        other = near.order[low + below(dice, high - low)]
        mask = walk.layout.masks[other]
        fit = count(mask & taken) + count(~mask & left) if mask & taken else 0
        if other != leader and fit > most:
            chosen, most = other, fit
    return chosen


@kernel
def _place_anew(model: Model, table: Table, walk: Walk, dice: Dice, sector: int, heat: float, leads: bool) -> float:
    masks, seats = walk.layout.masks, _seat_with_mates(model, table, walk, dice, sector)
    others = walk.layout.busy[model.pump[sector]]
    for place in range(seats):
        others ^= masks[table.sector[place]]
    is_bold = leads and uniform(dice) < BOLD
    thrift = 1.0 if is_bold else uniform(dice) if uniform(dice) < THRIFTY else 0.0
    for place in range(seats):
        at_face_prices(model, table, place, model.allowed[table.sector[place]] & ~others)
        _charge_for_room(model, table, walk, seats, place, thrift, is_bold)
    for window in range(table.run.shape[1]):
        table.run[0, window] += heat * uniform(dice)
    if leads:
        window = below(dice, table.run.shape[1])
        push = 4 * heat + PUSH * model.hour_cost[sector, window] / (1 - uniform(dice))
        table.run[0, window] += push if masks[sector] >> window & 1 else -push
    change = 0.0
    if cheapest(table, seats) < np.inf:
        for place in range(seats):
            if table.mask[place] != masks[table.sector[place]]:
                change += step(model, walk, table.sector[place], table.mask[place])
    return change


@kernel
def _seat_with_mates(model: Model, table: Table, walk: Walk, dice: Dice, sector: int) -> int:
    first, end = model.pump_start[model.pump[sector]], model.pump_start[model.pump[sector] + 1]
    seat(model, table, 0, sector, count(walk.layout.masks[sector]))
    seats, offset = 1, below(dice, end - first)
    for place in range(end - first):
        mate = model.pump_sectors[first + (offset + place) % (end - first)]
        if mate != sector:
            if seats == SEATS or uniform(dice) > WITH_A_MATE:
                break
            seat(model, table, seats, mate, count(walk.layout.masks[mate]))
            seats += is_within(table, seats + 1, MATES_CELLS)
    return seats


@kernel
def _charge_for_room(
    model: Model, table: Table, walk: Walk, seats: int, place: int, thrift: float, is_bold: bool
) -> None:
    """The flow that fits pays `thrift` of the window's price, and the rest pays as overflow."""
    flow, row = model.flow[table.sector[place]], model.row[table.sector[place]]
    rooms = table.cells  # free until the programme runs
    while row >= 0:
        for window in range(table.run.shape[1]):
            rooms[window] = np.inf if is_bold else walk.layout.room[row, window]
        for mate in table.sector[:seats]:
            if loads(model, mate, row):
                for window in range(table.run.shape[1]):
                    rooms[window] += model.flow[mate] * (walk.layout.masks[mate] >> window & 1)
        for window in range(table.run.shape[1]):
            price, fine, room = walk.prices[row, window], walk.fines[row, window], rooms[window]
            over = flow - min(max(room, 0.0), flow)
            toll = walk.toll * (0 <= room < flow)
            table.run[place, window] += price * (thrift * (flow - over) + over) + fine * (over + toll)
        row = model.parent[row]
