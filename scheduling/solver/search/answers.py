"""The cheapest windows for one sector, or for several on one pump, at any prices: a dynamic programme.

The caller seats the sectors at a `Table`, writes what each window costs them, and calls `cheapest`.
"""

from typing import NamedTuple

import numpy as np

from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.masks import count, starts
from scheduling.solver.search.model import Floats, Ints, Model

SEATS = 12
CELLS = 2**24  # memory is taken only for those that are used, which is seldom a thousandth of them


class Table(NamedTuple):
    sector: Ints  # by seat, as are the next seven
    hours: Ints
    max_blocks: Ints
    mask: Ints  # the answer
    was: Ints  # for the caller: the mask that the sector had
    layers: Ints  # `max_blocks` where the programme counts the seat's blocks, else 0
    stride: Ints  # what an hour of the seat adds to the number of a state
    done: Ints  # its hours in the state in hand
    run: Floats  # by seat and window: the price of running; infinite where it may not
    start: Floats  # by seat and window: the price of starting, which is never negative
    cells: Floats


def new_table(model: Model) -> Table:
    by_seat = [np.zeros(SEATS, np.int64) for _ in range(8)]
    by_window = [np.zeros((SEATS, model.limit.shape[1])) for _ in range(2)]
    return Table._make([*by_seat, *by_window, np.empty(CELLS)])


@kernel
def seat(model: Model, table: Table, place: int, sector: int, hours: int) -> None:
    table.sector[place], table.hours[place], table.max_blocks[place] = sector, hours, model.max_blocks[sector]


@kernel
def at_face_prices(model: Model, table: Table, place: int, windows: int) -> None:
    """The seat pays its own costs, and may run in these windows alone."""
    sector = table.sector[place]
    for window in range(table.run.shape[1]):
        cost = model.hour_cost[sector, window]
        table.start[place, window] = cost
        table.run[place, window] = cost if windows >> window & 1 else np.inf


@kernel
def is_within(table: Table, seats: int, usual_cells: int) -> bool:
    """Whether the programme for these seats takes at most `usual_cells`, and fits even with all blocks counted."""
    usual, worst, idle = seats + 1.0, 1.0, table.run.shape[1]
    for place in range(seats):
        usual *= table.hours[place] + 1
        worst *= table.max_blocks[place] if table.max_blocks[place] < table.hours[place] else 1
        idle -= table.hours[place]
    usual *= max(idle, 0) + 1
    return seats == 1 or (usual <= usual_cells and usual * worst <= CELLS)


@kernel
def cheapest(table: Table, seats: int) -> float:
    """Write each seat's mask and return their price, which is infinite if they cannot all be placed.

    Counting blocks multiplies the states, so a seat's are counted only once an answer gives it too many.
    """
    for place in range(seats):
        table.layers[place] = 0
    price = _alone(table) if seats == 1 else _together(table, seats)
    while price < np.inf:
        broken = False
        for place in range(seats):
            if count(starts(table.mask[place])) > table.max_blocks[place]:
                broken = True
                table.layers[place] = table.max_blocks[place]
        if not broken:
            break
        price = _together(table, seats)
    return price


@kernel
def _alone(table: Table) -> float:
    """With k hours done and s windows idle, the last window is j = k + s - 1:

    on[k, s]   = run[j] + min(on[k - 1, s], best[k - 1, s] + start[j])
    best[k, s] = min(on[k, s], best[k, s - 1])
    """
    hours, cells = table.hours[0], table.cells
    width = table.run.shape[1] - hours + 1
    best = (hours + 1) * width  # `on` begins at cell 0
    for idle in range(width):
        cells[idle], cells[best + idle] = np.inf, 0.0
    for done in range(1, hours + 1):
        least, here = np.inf, done * width
        for idle in range(width):
            window, before = done + idle - 1, here - width + idle
            price = table.run[0, window] + min(cells[before], cells[best + before] + table.start[0, window])
            least = min(least, price)
            cells[here + idle], cells[best + here + idle] = price, least
    total = float(cells[2 * best - 1])
    mask, idle, running = 0, width - 1, False
    for done in range(hours if total < np.inf else 0, 0, -1):
        while not running and cells[done * width + idle] != cells[best + done * width + idle]:
            idle -= 1
        window, before = done + idle - 1, (done - 1) * width + idle
        mask |= 1 << window
        running = cells[before] <= cells[best + before] + table.start[0, window]
    table.mask[0] = mask
    return total


@kernel
def _together(table: Table, seats: int) -> float:
    """`_alone`, over a state p that holds each seat's hours done and, where counted, the restarts it may have used:

    on[p, i, s] = run[i, j] + min(on[p less an hour of i, i, s], best[the state that i starts from, s] + start[i, j])
    best[p, s]  = min(on[p, i, s] over the seats i, best[p, s - 1])
    """
    states, width, cells = 1, table.run.shape[1] + 1, table.cells
    for place in range(seats):
        table.stride[place], table.done[place] = states, 0
        states *= (table.hours[place] + 1) * max(table.layers[place], 1)
        width -= table.hours[place]
    if width < 1:
        return np.inf
    size = (seats + 1) * width  # a state's cells: `best`, then `on` for each seat
    level = 0  # the hours done in all
    for state in range(states):
        best = state * size
        for cell in range(best, best + size):
            cells[cell] = np.inf
        if level == 0:
            cells[best] = 0.0
        for place in range(seats):
            if table.done[place]:
                _advance(table, place, state, level, size, width)
        for idle in range(1, width):
            cells[best + idle] = min(cells[best + idle], cells[best + idle - 1])
        level += _count_on(table, seats, state + 1)
    total = float(cells[(states - 1) * size + width - 1])
    if total < np.inf:
        _trace(table, seats, states - 1, size, width)
    return total


@kernel
def _count_on(table: Table, seats: int, state: int) -> int:
    """Turn `done` on to this state as an odometer turns, and return the change in its sum."""
    change = 0
    for place in range(seats):
        if table.done[place] < table.hours[place]:
            table.done[place] += 1
            return change + 1
        change -= table.done[place]
        table.done[place] = 0
        if table.layers[place] and state // (table.stride[place] * (table.hours[place] + 1)) % table.layers[place]:
            break
    return change


@kernel
def _starts_from(table: Table, place: int, state: int) -> int:
    """The state before the seat began a block with its latest hour; -1 if it has no restart left for that."""
    before = int(state - table.stride[place])
    if table.layers[place] == 0 or table.done[place] == 1:
        return before
    restart = table.stride[place] * (table.hours[place] + 1)
    return int(before - restart) if state // restart % table.layers[place] else -1


@kernel
def _advance(table: Table, place: int, state: int, level: int, size: int, width: int) -> None:
    cells, best, on = table.cells, state * size, state * size + (place + 1) * width
    was_on, source = on - table.stride[place] * size, _starts_from(table, place, state)
    run, start = table.run[place, level - 1 :], table.start[place, level - 1 :]
    stopped, kept_on, ons, bests = cells[max(source, 0) * size :], cells[was_on:], cells[on:], cells[best:]
    barred = 0.0 if source >= 0 else np.inf
    for idle in range(width):
        ons[idle] = price = run[idle] + min(kept_on[idle], stopped[idle] + start[idle] + barred)
        bests[idle] = min(bests[idle], price)


@kernel
def _trace(table: Table, seats: int, state: int, size: int, width: int) -> None:
    cells, idle, running = table.cells, width - 1, -1
    for place in range(seats):
        table.mask[place], table.done[place] = 0, table.hours[place]
    for level in range(table.run.shape[1] - idle, 0, -1):
        while running < 0:
            for place in range(seats):
                if cells[state * size + (place + 1) * width + idle] == cells[state * size + idle]:
                    running = place
            idle -= running < 0
        window, source = level + idle - 1, _starts_from(table, running, state)
        table.mask[running] |= 1 << window
        table.done[running] -= 1
        state -= table.stride[running]
        kept_on = cells[state * size + (running + 1) * width + idle]
        if source >= 0 and cells[source * size + idle] + table.start[running, window] < kept_on:
            state, running = source, -1
