"""The dynamic programme that finds the cheapest windows for one sector, or for several on one pump, at any prices.

The caller puts each sector in a slot of a `PumpDP`, writes what each window costs it, and calls `solve_dp`.
"""

from typing import NamedTuple

import numpy as np

from scheduling.solver.search.bits import count, starts
from scheduling.solver.search.compiler import kernel, kernel_inline
from scheduling.solver.search.joint_dp import (
    HOURS,
    MAX_BLOCKS,
    MAX_CELLS,
    MAX_SLOTS,
    JointDP,
    new_joint_dp,
    solve_joint,
    stage_count,
)
from scheduling.solver.search.model import Floats, Ints, Model
from scheduling.solver.search.quads import QUAD_SIZE

FREE_BLOCK_LIMIT = 2  # a limit of so many blocks, or fewer, adds no states to the programme


class PumpDP(NamedTuple):
    """The programme's input, result and working memory. A *slot* holds one of the sectors that are solved together."""

    sector: Ints  # by slot, as are the next four
    hours: Ints
    max_blocks: Ints
    mask: Ints  # the result
    saved_mask: Ints  # for the caller: the mask that the sector had
    run_cost: Floats  # by slot and window; infinite where the sector may not run
    start_cost: Floats  # by slot and window; never negative
    joint: JointDP


def new_pump_dp(model: Model) -> PumpDP:
    windows = model.limit.shape[1]
    return PumpDP(
        sector=np.zeros(MAX_SLOTS, np.int64),
        hours=np.zeros(MAX_SLOTS, np.int64),
        max_blocks=np.zeros(MAX_SLOTS, np.int64),
        mask=np.zeros(MAX_SLOTS, np.int64),
        saved_mask=np.zeros(MAX_SLOTS, np.int64),
        run_cost=np.zeros((MAX_SLOTS, windows)),
        start_cost=np.zeros((MAX_SLOTS, windows)),
        joint=new_joint_dp(windows),
    )


@kernel
def fill_slot(model: Model, dp: PumpDP, slot: int, sector: int, hours: int) -> None:
    dp.sector[slot] = sector
    dp.hours[slot] = hours
    dp.max_blocks[slot] = model.max_blocks[sector]


@kernel
def fill_slots(model: Model, dp: PumpDP, hours: Ints, first: int, end: int, cells: int) -> int:
    """Fill slots with `pump_sectors[first:end]`, or as many of them as fit in `cells`. Return how many."""
    slots = 0
    while slots < min(end - first, MAX_SLOTS):
        sector = model.pump_sectors[first + slots]
        fill_slot(model, dp, slots, sector, hours[sector])
        if not fits_in_cells(dp, slots + 1, cells):
            break
        slots += 1
    return slots


@kernel
def set_base_costs(model: Model, dp: PumpDP, slot: int, windows: int) -> None:
    """Charge the slot its sector's hourly costs in the mask `windows`, and bar it from the rest."""
    sector = dp.sector[slot]
    for window in range(dp.run_cost.shape[1]):
        cost = model.hour_cost[sector, window]
        dp.start_cost[slot, window] = cost
        dp.run_cost[slot, window] = cost if windows >> window & 1 else np.inf


@kernel
def fits_in_cells(dp: PumpDP, slots: int, cells: int) -> bool:
    """Whether the programme for these slots takes at most `cells` of work, and fits in memory with blocks counted."""
    states = counted_states = 1.0
    idle = dp.run_cost.shape[1]
    for slot in range(slots):
        states *= stage_count(dp.hours[slot], _first_block_limit(dp, slot))
        counted_states *= stage_count(dp.hours[slot], dp.max_blocks[slot])
        idle -= dp.hours[slot]
    width = max(idle, 0) + 1
    return slots == 1 or (states * (slots + 1) * width <= cells and counted_states * (width + QUAD_SIZE) <= MAX_CELLS)


@kernel
def solve_dp(dp: PumpDP, slots: int) -> float:
    """Write each slot's mask and return their cost, which is infinite if they cannot all be placed.

    Counting many blocks multiplies the states, so a slot's are counted only once a result gives it too many.
    """
    for slot in range(slots):
        dp.joint.slots[slot, HOURS] = dp.hours[slot]
        dp.joint.slots[slot, MAX_BLOCKS] = _first_block_limit(dp, slot)
    is_single = slots == 1
    while True:
        cost = _solve_single(dp) if is_single else solve_joint(dp.joint, slots, dp.run_cost, dp.start_cost, dp.mask)
        if cost == np.inf or not _count_excess_blocks(dp, slots):
            return cost
        is_single = False


@kernel_inline
def _first_block_limit(dp: PumpDP, slot: int) -> int:
    return int(dp.max_blocks[slot] if dp.max_blocks[slot] <= FREE_BLOCK_LIMIT else dp.hours[slot])


@kernel_inline
def _count_excess_blocks(dp: PumpDP, slots: int) -> bool:
    """Start counting the blocks of each slot whose mask has too many. Return whether there was one."""
    has_excess = False
    for slot in range(slots):
        if count(starts(dp.mask[slot])) > dp.max_blocks[slot]:
            dp.joint.slots[slot, MAX_BLOCKS] = dp.max_blocks[slot]
            has_excess = True
    return has_excess


@kernel
def _solve_single(dp: PumpDP) -> float:
    """Solve slot 0 with any number of blocks.

    With k hours done and s windows idle, the last window is j = k + s - 1. `on` is the least cost with the sector
    running in j, and `best` the least whether or not it is:

        on[k, s]   = run_cost[j] + min(on[k - 1, s], best[k - 1, s] + start_cost[j])
        best[k, s] = min(on[k, s], best[k, s - 1])

    Both are stored flat, with [k, s] at k · width + s.
    """
    hours = dp.hours[0]
    width = dp.run_cost.shape[1] - hours + 1
    on = dp.joint.cells
    best = dp.joint.cells[(hours + 1) * width :]
    for idle in range(width):
        on[idle] = np.inf
        best[idle] = 0.0
    for done in range(1, hours + 1):
        least = np.inf
        for idle in range(width):
            window = done + idle - 1
            cell = done * width + idle
            cost = dp.run_cost[0, window] + min(on[cell - width], best[cell - width] + dp.start_cost[0, window])
            least = min(least, cost)
            on[cell] = cost
            best[cell] = least
    total = float(best[(hours + 1) * width - 1])
    dp.mask[0] = _backtrack_single(on, best, dp.start_cost[0], hours, width) if total < np.inf else 0
    return total


@kernel_inline
def _backtrack_single(on: Floats, best: Floats, start_cost: Floats, hours: int, width: int) -> int:
    """Return the mask that gives the last cell of `best` its value."""
    mask = 0
    idle = width - 1
    is_running = False
    for done in range(hours, 0, -1):
        while not is_running and on[done * width + idle] != best[done * width + idle]:
            idle -= 1
        window = done + idle - 1
        mask |= 1 << window
        previous = (done - 1) * width + idle
        is_running = on[previous] <= best[previous] + start_cost[window]
    return mask
