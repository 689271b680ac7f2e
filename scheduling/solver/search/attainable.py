"""How many of its hours each pump could run with the district to itself, given allowed hours and blocks."""

from typing import NamedTuple

import numpy as np

from scheduling.solver.search.bits import count
from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.model import Ints, Model, hours_in, sectors_of_pump
from scheduling.solver.search.pump_dp import PumpDP, fill_slots, new_pump_dp, solve_dp
from scheduling.solver.search.share_queue import Standings, equal_standings, sector_standing


class CellBudget(NamedTuple):
    """How large the joint programmes of the pumps may be."""

    all_pumps: int = 3 * 10**8  # for one pass over the district: a tenth of a second or so
    least_a_pump: int = 2**12
    most_a_pump: int = 2**20


class PackingCosts(NamedTuple):
    """The costs that pack a pump's hours early and in few blocks. Running in a window costs the window's number."""

    start: float = 1e4  # for each block
    contested: float = 1e6  # for a window that a sector of a later batch cannot do without


CELL_BUDGET = CellBudget()
PACKING_COSTS = PackingCosts()
MAX_LOG_STATES = 50  # far beyond any budget; it keeps the exponential finite


def joint_cells(model: Model, budget: CellBudget | None = None) -> int:
    """Return the size of the largest programme that one pump gets. Its sectors beyond that are placed in batches."""
    budget = budget or CELL_BUDGET
    slots = np.diff(model.pump_start)
    idle = model.limit.shape[1] - np.bincount(model.pump, model.hours)
    states = np.exp(np.minimum(np.bincount(model.pump, np.log1p(model.hours)), MAX_LOG_STATES))
    cells = states * (slots + 1) * (np.maximum(idle, 0) + 1)
    rising_cells = np.sort(cells[slots > 1])
    over_budget = rising_cells[np.cumsum(rising_cells) > budget.all_pumps]
    if not len(over_budget):
        return budget.most_a_pump
    return int(min(max(over_budget[0], budget.least_a_pump), budget.most_a_pump))


def attainable_masks(model: Model, standings: Standings | None = None) -> Ints:
    """Return masks that keep every rule but the limits, with as many of the hours as those rules leave.

    Without `standings`, the sectors of a pump that has too few hours are equals.
    """
    standings = standings or equal_standings(model)
    most_hours = np.minimum(model.hours, hours_in(model.allowed))
    hours, trial, masks = np.zeros((3, len(most_hours)), np.int64)
    _pack_pumps(model, new_pump_dp(model), standings, joint_cells(model), most_hours, hours, trial, masks)
    return masks


@kernel
def _pack_pumps(
    model: Model, dp: PumpDP, standings: Standings, cells: int, most_hours: Ints, hours: Ints, trial: Ints, masks: Ints
) -> None:
    """An overbooked pump is filled an hour at a time, always for the sector with the lowest standing."""
    for pump in range(len(model.pump_start) - 1):
        if _pack_pump(model, dp, cells, most_hours, pump, trial, masks):
            continue
        while True:
            sector = _least_served(model, standings, most_hours, hours, pump)
            if sector < 0:
                break
            hours[sector] += 1
            if not _pack_pump(model, dp, cells, hours, pump, trial, masks):
                hours[sector] -= 1
                most_hours[sector] = hours[sector]


@kernel
def _least_served(model: Model, standings: Standings, most_hours: Ints, hours: Ints, pump: int) -> int:
    """Return the pump's sector with the lowest standing among those that may still gain an hour, or -1."""
    chosen = -1
    lowest = np.inf
    for sector in sectors_of_pump(model, pump):
        if hours[sector] < most_hours[sector] and sector_standing(standings, sector, hours[sector]) < lowest:
            chosen = sector
            lowest = sector_standing(standings, sector, hours[sector])
    return chosen


@kernel
def _pack_pump(model: Model, dp: PumpDP, cells: int, hours: Ints, pump: int, trial: Ints, masks: Ints) -> bool:
    """Place the pump's hours, early and in few blocks, and write their masks if all find a place."""
    first, end = model.pump_start[pump], model.pump_start[pump + 1]
    busy = 0
    while first < end:
        slots = fill_slots(model, dp, hours, first, end, cells)
        first += slots
        for slot in range(slots):
            _set_packing_costs(model, dp, slot, busy, model.pump_sectors[first:end], hours)
        if solve_dp(dp, slots) == np.inf:
            return False
        for slot in range(slots):
            trial[dp.sector[slot]] = dp.mask[slot]
            busy |= dp.mask[slot]
    for sector in sectors_of_pump(model, pump):
        masks[sector] = trial[sector]
    return True


@kernel
def _set_packing_costs(model: Model, dp: PumpDP, slot: int, busy: int, later_sectors: Ints, hours: Ints) -> None:
    free = model.allowed[dp.sector[slot]] & ~busy
    for window in range(dp.run_cost.shape[1]):
        dp.start_cost[slot, window] = PACKING_COSTS.start
        dp.run_cost[slot, window] = window if free >> window & 1 else np.inf
        for later in later_sectors:
            if model.allowed[later] >> window & 1:
                dp.run_cost[slot, window] += PACKING_COSTS.contested * hours[later] / count(model.allowed[later])
