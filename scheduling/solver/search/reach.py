"""How many of its hours each pump could run with the district to itself, given allowed hours and blocks."""

import numpy as np

from scheduling.solver.search.answers import SEATS, Table, cheapest, is_within, new_table, seat
from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.masks import count
from scheduling.solver.search.model import Ints, Model, hours_in

CELLS_A_SWEEP = 6 * 10**7  # a fifth of a second or so
FEWEST_CELLS, MOST_CELLS = 2**12, 2**20


def joint_cells(model: Model) -> int:
    """The largest programme that one pump gets. Its sectors beyond that are placed in turn."""
    seats, idle = np.diff(model.pump_start), model.limit.shape[1] - np.bincount(model.pump, model.hours)
    states = np.exp(np.minimum(np.bincount(model.pump, np.log1p(model.hours)), 50))
    cells = np.sort((states * (seats + 1) * (np.maximum(idle, 0) + 1))[seats > 1])
    too_many = cells[np.cumsum(cells) > CELLS_A_SWEEP]
    return int(min(max(too_many[0], FEWEST_CELLS), MOST_CELLS)) if len(too_many) else MOST_CELLS


def reach(model: Model) -> Ints:
    """Masks that keep every rule but the limits, with as many of the hours as those rules leave."""
    hopes = np.minimum(model.hours, hours_in(model.allowed))
    hours, trial, masks = np.zeros((3, len(hopes)), np.int64)
    _reach(model, new_table(model), joint_cells(model), hopes, hours, trial, masks)
    return masks


@kernel
def seat_batch(model: Model, table: Table, hours: Ints, first: int, end: int, cells: int) -> int:
    """Seat `pump_sectors[first:end]`, or as many of them as one programme can hold. Returns how many."""
    seats = 0
    while seats < min(end - first, SEATS):
        sector = model.pump_sectors[first + seats]
        seat(model, table, seats, sector, hours[sector])
        if not is_within(table, seats + 1, cells):
            break
        seats += 1
    return seats


@kernel
def _reach(model: Model, table: Table, cells: int, hopes: Ints, hours: Ints, trial: Ints, masks: Ints) -> None:
    """An overbooked pump is filled an hour at a time, always for the sector with the least of what it asks."""
    for pump in range(len(model.pump_start) - 1):
        if _pack(model, table, cells, hopes, pump, trial, masks):
            continue
        while True:
            sector = _neediest(model, hopes, hours, pump)
            if sector < 0:
                break
            hours[sector] += 1
            if not _pack(model, table, cells, hours, pump, trial, masks):
                hours[sector] -= 1
                hopes[sector] = hours[sector]


@kernel
def _neediest(model: Model, hopes: Ints, hours: Ints, pump: int) -> int:
    neediest, least = -1, 1.0
    for place in range(model.pump_start[pump], model.pump_start[pump + 1]):
        sector = model.pump_sectors[place]
        if hours[sector] < hopes[sector] and hours[sector] / model.hours[sector] < least:
            neediest, least = sector, hours[sector] / model.hours[sector]
    return neediest


@kernel
def _pack(model: Model, table: Table, cells: int, hours: Ints, pump: int, trial: Ints, masks: Ints) -> bool:
    """Place the pump's hours, early and in few blocks, and write their masks if all find a place."""
    first, end, busy = model.pump_start[pump], model.pump_start[pump + 1], 0
    while first < end:
        seats = seat_batch(model, table, hours, first, end, cells)
        for place in range(seats):
            free = model.allowed[table.sector[place]] & ~busy
            for window in range(table.run.shape[1]):
                table.start[place, window] = 1e4
                table.run[place, window] = window if free >> window & 1 else np.inf
        for later in model.pump_sectors[first + seats : end]:  # keep out of the few windows that a later one may use
            for window in range(table.run.shape[1]):
                if model.allowed[later] >> window & 1:
                    for place in range(seats):
                        table.run[place, window] += 1e6 * hours[later] / count(model.allowed[later])
        if cheapest(table, seats) == np.inf:
            return False
        for place in range(seats):
            trial[table.sector[place]] = table.mask[place]
            busy |= table.mask[place]
        first += seats
    for sector in model.pump_sectors[model.pump_start[pump] : end]:
        masks[sector] = trial[sector]
    return True
