"""Repair any solution into a plan: within the limits, and with no hour unserved that would still fit."""

import numpy as np

from scheduling.solver.search.bits import count, trimmed
from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.ejection import Ejections, insert_by_ejection, new_ejections
from scheduling.solver.search.model import Ints, Model, hours_in, sectors_of_pump
from scheduling.solver.search.pump_dp import PumpDP, fill_slot, fill_slots, set_base_costs, solve_dp
from scheduling.solver.search.rationing import ration_day
from scheduling.solver.search.share_queue import GAIN, LOSE, Demand, ShareQueue, move_hour, new_share_queue, next_sector
from scheduling.solver.search.solution import (
    Solution,
    assign,
    free_windows,
    keeps_blocks,
    open_windows,
    solution_of,
    windows_with_room,
)

PUMP_CELLS = 2**15  # the largest programme that is solved to fit one more hour on a pump


def repair(model: Model, demand: Demand, dp: PumpDP, solution: Solution) -> None:
    """Overflow is shed by the claims with the highest standing, and spare room goes to the lowest."""
    _shed(model, demand, dp, solution)
    if _displace_for_priority(model, demand, dp, solution):
        _shed(model, demand, dp, solution)
    _fill(model, demand, dp, solution)


def _shed(model: Model, demand: Demand, dp: PumpDP, solution: Solution) -> None:
    if solution.room.min() < 0:
        _shed_overflow(model, demand, dp, solution, new_share_queue(demand, hours_in(solution.masks), LOSE))


def _displace_for_priority(model: Model, demand: Demand, dp: PumpDP, solution: Solution) -> bool:
    """Give sectors with priority the hours that would fit if no other sector ran, and return whether there were any.

    The others lose what clashes on a pump or exceeds the volume. Their overflow is left to be shed.
    """
    has_priority = demand.standings.has_priority
    priority_demand = demand._replace(possible=demand.possible * has_priority)
    if not (hours_in(solution.masks) < priority_demand.possible).any():
        return False
    alone = solution_of(model, solution.masks * has_priority)
    _fill(model, priority_demand, dp, alone)
    if np.array_equal(hours_in(alone.masks), hours_in(solution.masks) * has_priority):
        return False
    _add_what_pumps_allow(model, alone, solution.masks * (1 - has_priority))
    _trim(model, alone, ration_day(model, demand, alone.masks))
    for array, new_values in zip(solution, alone, strict=True):
        array[:] = new_values
    return True


@kernel
def _add_what_pumps_allow(model: Model, solution: Solution, masks: Ints) -> None:
    for sector in range(len(masks)):
        if masks[sector]:
            mask = masks[sector] & open_windows(model, solution, sector)
            while not keeps_blocks(model, sector, mask):
                mask = trimmed(mask, count(mask) - 1)
            assign(model, solution, sector, mask)


@kernel
def _trim(model: Model, solution: Solution, hours: Ints) -> None:
    for sector in range(len(hours)):
        assign(model, solution, sector, trimmed(solution.masks[sector], hours[sector]))


def _fill(model: Model, demand: Demand, dp: PumpDP, solution: Solution) -> None:
    hours = hours_in(solution.masks)
    # A pass that moves sectors may open room for one that it had passed over, so the last pass is one that adds none.
    ejections = new_ejections(model)
    added = True
    while added and (hours < demand.possible).any():
        volume = demand.volume - int(model.flow @ hours)
        added = _top_up(model, demand, dp, solution, new_share_queue(demand, hours, GAIN), ejections, volume)


@kernel
def overfill(model: Model, dp: PumpDP, solution: Solution, attainable: Ints) -> None:
    """Give each sector that lacks hours all of them, in as few full windows as it can.

    Otherwise a shortage would fall on whichever sectors were placed last.
    """
    for sector in range(len(solution.masks)):
        if count(solution.masks[sector]) >= model.hours[sector]:
            continue
        full = ~free_windows(model, solution, sector)
        if _solve_avoiding(model, dp, sector, model.hours[sector], open_windows(model, solution, sector), full):
            assign(model, solution, sector, dp.mask[0])
            continue
        for mate in sectors_of_pump(model, model.pump[sector]):
            assign(model, solution, mate, trimmed(attainable[mate], model.hours[mate]))


@kernel
def _solve_avoiding(model: Model, dp: PumpDP, sector: int, hours: int, windows: int, unwanted: int) -> bool:
    """Find the cheapest way to run in `windows`, among those that use the fewest of the `unwanted`."""
    fill_slot(model, dp, 0, sector, hours)
    set_base_costs(model, dp, 0, windows)
    deterrent = 1.0  # more than any mask can cost
    for window in range(dp.run_cost.shape[1]):
        deterrent += 2 * model.hour_cost[sector, window]
    for window in range(dp.run_cost.shape[1]):
        dp.run_cost[0, window] += deterrent * (unwanted >> window & 1)
    return solve_dp(dp, 1) < np.inf


@kernel
def _shed_overflow(model: Model, demand: Demand, dp: PumpDP, solution: Solution, queue: ShareQueue) -> None:
    while True:
        sector = next_sector(demand, queue)
        if sector < 0:
            break
        overflowing = solution.masks[sector] & ~windows_with_room(model, solution, model.row[sector], 0)
        if not overflowing or not model.flow[sector]:
            queue.waiting[sector] = 0
            continue
        free = free_windows(model, solution, sector)
        _solve_avoiding(model, dp, sector, queue.hours[sector], free, overflowing)
        if dp.mask[0] & overflowing == overflowing:
            move_hour(demand, queue, sector)
            _solve_avoiding(model, dp, sector, queue.hours[sector], free, overflowing)
        assign(model, solution, sector, dp.mask[0])


@kernel
def _top_up(
    model: Model, demand: Demand, dp: PumpDP, solution: Solution, queue: ShareQueue, ejections: Ejections, volume: int
) -> bool:
    """Give out hours in the queue's order while `volume` lasts, and return whether any was given."""
    added = False
    while True:
        sector = next_sector(demand, queue)
        if sector < 0:
            break
        if model.flow[sector] <= volume and (
            _add_hour(model, dp, solution, sector)
            or _add_hour_on_pump(model, dp, solution, queue.hours, sector)
            or insert_by_ejection(model, solution, ejections, sector)
        ):
            move_hour(demand, queue, sector)
            volume -= model.flow[sector]
            added = True
        else:
            queue.waiting[sector] = 0
    return added


@kernel
def _add_hour(model: Model, dp: PumpDP, solution: Solution, sector: int) -> bool:
    mask = solution.masks[sector]
    free = free_windows(model, solution, sector)
    if free == mask or not _solve_avoiding(model, dp, sector, count(mask) + 1, free, 0):
        return False
    assign(model, solution, sector, dp.mask[0])
    return True


@kernel
def _add_hour_on_pump(model: Model, dp: PumpDP, solution: Solution, hours: Ints, sector: int) -> bool:
    """Place all of the pump's sectors anew. They never run together, so each may count on the room of the others."""
    pump = model.pump[sector]
    first, end = model.pump_start[pump], model.pump_start[pump + 1]
    hours[sector] += 1
    slots = fill_slots(model, dp, hours, first, end, PUMP_CELLS)
    hours[sector] -= 1
    if slots == 1 or slots < end - first:
        return False
    for slot in range(slots):
        dp.saved_mask[slot] = solution.masks[dp.sector[slot]]
        assign(model, solution, dp.sector[slot], 0)
    for slot in range(slots):
        set_base_costs(model, dp, slot, free_windows(model, solution, dp.sector[slot]))
    fits = solve_dp(dp, slots) < np.inf
    for slot in range(slots):
        assign(model, solution, dp.sector[slot], dp.mask[slot] if fits else dp.saved_mask[slot])
    return fits
