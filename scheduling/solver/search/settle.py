"""Make any layout a plan: within the limits, and with no hour unserved that would still fit."""

import numpy as np

from scheduling.solver.search.answers import Table, at_face_prices, cheapest, seat
from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.layout import Layout, assign, free_windows, open_windows, roomy_windows
from scheduling.solver.search.masks import count, trimmed
from scheduling.solver.search.model import Ints, Model, hours_in
from scheduling.solver.search.reach import seat_batch
from scheduling.solver.search.repair import Asking, new_asking, squeeze_in
from scheduling.solver.search.turns import GAIN, LOSE, Needs, Turns, new_turns, next_sector, take_turn


def settle(model: Model, needs: Needs, table: Table, layout: Layout) -> None:
    """Overflow is shed by the properties with the highest served share, and spare room goes to the lowest."""
    hours = hours_in(layout.masks)
    if layout.room.min() < 0:
        _shed(model, needs, table, layout, new_turns(needs, hours, LOSE))
    # A pass that moves sectors may open room for one that it had passed over, so the last pass is one that adds none.
    asking, added = new_asking(model), True
    while added and (hours < needs.possible).any():
        volume = needs.volume - int(model.flow @ hours)
        added = _top_up(model, needs, table, layout, new_turns(needs, hours, GAIN), asking, volume)


@kernel
def overfill(model: Model, table: Table, layout: Layout, reach: Ints) -> None:
    """Give each sector that lacks hours all of them, in as few full windows as it can.

    Otherwise a shortage would fall on whichever sectors were placed last.
    """
    for sector in range(len(layout.masks)):
        if count(layout.masks[sector]) >= model.hours[sector]:
            continue
        full = ~free_windows(model, layout, sector)
        if _avoiding(model, table, sector, model.hours[sector], open_windows(model, layout, sector), full):
            assign(model, layout, sector, table.mask[0])
            continue
        pump = model.pump[sector]
        for mate in model.pump_sectors[model.pump_start[pump] : model.pump_start[pump + 1]]:
            assign(model, layout, mate, trimmed(reach[mate], model.hours[mate]))


@kernel
def _avoiding(model: Model, table: Table, sector: int, hours: int, windows: int, unwanted: int) -> bool:
    """Find the cheapest way to run in `windows`, among those that use the fewest of the `unwanted`."""
    seat(model, table, 0, sector, hours)
    at_face_prices(model, table, 0, windows)
    dear = 1.0
    for window in range(table.run.shape[1]):
        dear += 2 * model.hour_cost[sector, window]
    for window in range(table.run.shape[1]):
        table.run[0, window] += dear * (unwanted >> window & 1)
    return cheapest(table, 1) < np.inf


@kernel
def _shed(model: Model, needs: Needs, table: Table, layout: Layout, turns: Turns) -> None:
    while True:
        sector = next_sector(needs, turns)
        if sector < 0:
            break
        over = layout.masks[sector] & ~roomy_windows(model, layout, model.row[sector], 0)
        if not over or not model.flow[sector]:
            turns.waiting[sector] = 0
            continue
        free = free_windows(model, layout, sector)
        _avoiding(model, table, sector, turns.hours[sector], free, over)
        if table.mask[0] & over == over:
            take_turn(needs, turns, sector)
            _avoiding(model, table, sector, turns.hours[sector], free, over)
        assign(model, layout, sector, table.mask[0])


@kernel
def _top_up(
    model: Model, needs: Needs, table: Table, layout: Layout, turns: Turns, asking: Asking, volume: int
) -> bool:
    added = False
    while True:
        sector = next_sector(needs, turns)
        if sector < 0:
            break
        if model.flow[sector] <= volume and (
            _one_more(model, table, layout, sector)
            or _one_more_on_the_pump(model, table, layout, turns.hours, sector)
            or squeeze_in(model, layout, asking, sector)
        ):
            take_turn(needs, turns, sector)
            volume -= model.flow[sector]
            added = True
        else:
            turns.waiting[sector] = 0
    return added


@kernel
def _one_more(model: Model, table: Table, layout: Layout, sector: int) -> bool:
    mask, free = layout.masks[sector], free_windows(model, layout, sector)
    if free == mask or not _avoiding(model, table, sector, count(mask) + 1, free, 0):
        return False
    assign(model, layout, sector, table.mask[0])
    return True


@kernel
def _one_more_on_the_pump(model: Model, table: Table, layout: Layout, hours: Ints, sector: int) -> bool:
    """Place all of the pump's sectors anew. They never run together, so each may count on the room of the others."""
    first, end = model.pump_start[model.pump[sector]], model.pump_start[model.pump[sector] + 1]
    hours[sector] += 1
    seats = seat_batch(model, table, hours, first, end, 2**15)
    hours[sector] -= 1
    if seats == 1 or seats < end - first:
        return False
    for place in range(seats):
        table.was[place] = layout.masks[table.sector[place]]
        assign(model, layout, table.sector[place], 0)
    for place in range(seats):
        at_face_prices(model, table, place, free_windows(model, layout, table.sector[place]))
    found = cheapest(table, seats) < np.inf
    for place in range(seats):
        assign(model, layout, table.sector[place], table.mask[place] if found else table.was[place])
    return found
