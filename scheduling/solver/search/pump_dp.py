"""The dynamic programme that finds the cheapest windows for one sector, or for several on one pump, at any prices.

The caller puts each sector in a slot of a `PumpDP`, writes what each window costs it, and calls `solve_dp`.
"""

from typing import NamedTuple

import numpy as np

from scheduling.solver.search.bits import count, starts
from scheduling.solver.search.compiler import kernel, kernel_inline
from scheduling.solver.search.model import Floats, Ints, Model

MAX_SLOTS = 12
MAX_CELLS = 2**24  # memory is taken only for those that are used, which is seldom a thousandth of them


class PumpDP(NamedTuple):
    """The programme's input, result and working memory. A *slot* holds one of the sectors that are solved together."""

    sector: Ints  # by slot, as are the next seven
    hours: Ints
    max_blocks: Ints
    mask: Ints  # the result
    saved_mask: Ints  # for the caller: the mask that the sector had
    counted_blocks: Ints  # `max_blocks` where the programme counts the slot's blocks, else 0
    stride: Ints  # what an hour of the slot adds to the number of a state
    hours_done: Ints  # in the state in hand
    run_cost: Floats  # by slot and window; infinite where the sector may not run
    start_cost: Floats  # by slot and window; never negative
    cells: Floats  # the values of the recurrence


def new_pump_dp(model: Model) -> PumpDP:
    windows = model.limit.shape[1]
    return PumpDP(
        sector=np.zeros(MAX_SLOTS, np.int64),
        hours=np.zeros(MAX_SLOTS, np.int64),
        max_blocks=np.zeros(MAX_SLOTS, np.int64),
        mask=np.zeros(MAX_SLOTS, np.int64),
        saved_mask=np.zeros(MAX_SLOTS, np.int64),
        counted_blocks=np.zeros(MAX_SLOTS, np.int64),
        stride=np.zeros(MAX_SLOTS, np.int64),
        hours_done=np.zeros(MAX_SLOTS, np.int64),
        run_cost=np.zeros((MAX_SLOTS, windows)),
        start_cost=np.zeros((MAX_SLOTS, windows)),
        cells=np.empty(MAX_CELLS),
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
    """Whether the programme for these slots takes at most `cells`, and fits in memory even with all blocks counted."""
    needed = slots + 1.0
    block_states = 1.0
    idle = dp.run_cost.shape[1]
    for slot in range(slots):
        needed *= dp.hours[slot] + 1
        idle -= dp.hours[slot]
        if dp.max_blocks[slot] < dp.hours[slot]:
            block_states *= dp.max_blocks[slot]
    needed *= max(idle, 0) + 1
    return slots == 1 or (needed <= cells and needed * block_states <= MAX_CELLS)


@kernel
def solve_dp(dp: PumpDP, slots: int) -> float:
    """Write each slot's mask and return their cost, which is infinite if they cannot all be placed.

    Counting blocks multiplies the states, so a slot's are counted only once a result gives it too many.
    """
    for slot in range(slots):
        dp.counted_blocks[slot] = 0
    cost = _solve_single(dp) if slots == 1 else _solve_joint(dp, slots)
    while cost < np.inf and _count_excess_blocks(dp, slots):
        cost = _solve_joint(dp, slots)
    return cost


@kernel_inline
def _count_excess_blocks(dp: PumpDP, slots: int) -> bool:
    """Start counting the blocks of each slot whose mask has too many. Return whether there was one."""
    has_excess = False
    for slot in range(slots):
        if count(starts(dp.mask[slot])) > dp.max_blocks[slot]:
            dp.counted_blocks[slot] = dp.max_blocks[slot]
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
    on = dp.cells
    best = dp.cells[(hours + 1) * width :]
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


@kernel
def _solve_joint(dp: PumpDP, slots: int) -> float:
    """Solve the slots together, so that no two run in one window.

    A state p holds each slot's hours done and, where blocks are counted, the restarts that it may have used. With s
    windows idle, and j the last window, as in `_solve_single`:

        on[p, i, s] = run_cost[i, j] + min(on[p less an hour of i, i, s],
                                           best[the state that i starts from, s] + start_cost[i, j])
        best[p, s]  = min(on[p, i, s] over the slots i, best[p, s - 1])

    A state's cells are `width` for `best`, then `width` for each slot's `on`.
    """
    cells = dp.cells
    states = 1
    width = dp.run_cost.shape[1] + 1
    for slot in range(slots):
        dp.stride[slot] = states
        dp.hours_done[slot] = 0
        states *= (dp.hours[slot] + 1) * max(dp.counted_blocks[slot], 1)
        width -= dp.hours[slot]
    if width < 1:
        return np.inf

    state_size = (slots + 1) * width
    total_done = 0
    for state in range(states):
        best_at = state * state_size
        for cell in range(best_at, best_at + state_size):
            cells[cell] = np.inf
        if total_done == 0:
            cells[best_at] = 0.0
        for slot in range(slots):
            if dp.hours_done[slot]:
                _relax_slot(dp, slot, state, total_done, state_size, width)
        for idle in range(1, width):
            cells[best_at + idle] = min(cells[best_at + idle], cells[best_at + idle - 1])
        total_done += _increment_hours_done(dp, slots, state + 1)

    total = float(cells[(states - 1) * state_size + width - 1])
    if total < np.inf:
        _backtrack_joint(dp, slots, states - 1, state_size, width)
    return total


@kernel
def _increment_hours_done(dp: PumpDP, slots: int, state: int) -> int:
    """Step `hours_done`, a mixed-radix counter, on to this state, and return the change in its sum."""
    change = 0
    for slot in range(slots):
        if dp.hours_done[slot] < dp.hours[slot]:
            dp.hours_done[slot] += 1
            return change + 1
        change -= dp.hours_done[slot]
        dp.hours_done[slot] = 0
        restart_stride = dp.stride[slot] * (dp.hours[slot] + 1)
        if dp.counted_blocks[slot] and state // restart_stride % dp.counted_blocks[slot]:
            break
    return change


@kernel
def _state_before_start(dp: PumpDP, slot: int, state: int) -> int:
    """Return the state before the slot began a block with its latest hour, or -1 if it has no restart left."""
    before = int(state - dp.stride[slot])
    if dp.counted_blocks[slot] == 0 or dp.hours_done[slot] == 1:
        return before
    restart_stride = dp.stride[slot] * (dp.hours[slot] + 1)
    return int(before - restart_stride) if state // restart_stride % dp.counted_blocks[slot] else -1


@kernel
def _relax_slot(dp: PumpDP, slot: int, state: int, total_done: int, state_size: int, width: int) -> None:
    """Work out `on[state, slot]` for each count of idle windows, and lower `best[state]` to it."""
    on_at = state * state_size + (slot + 1) * width
    source = _state_before_start(dp, slot, state)
    start_barrier = 0.0 if source >= 0 else np.inf

    on = dp.cells[on_at:]
    best = dp.cells[state * state_size :]
    previous_on = dp.cells[on_at - dp.stride[slot] * state_size :]
    source_best = dp.cells[max(source, 0) * state_size :]
    run_cost = dp.run_cost[slot, total_done - 1 :]
    start_cost = dp.start_cost[slot, total_done - 1 :]
    for idle in range(width):
        cost = run_cost[idle] + min(previous_on[idle], source_best[idle] + start_cost[idle] + start_barrier)
        on[idle] = cost
        best[idle] = min(best[idle], cost)


@kernel
def _backtrack_joint(dp: PumpDP, slots: int, state: int, state_size: int, width: int) -> None:
    """Write the masks that give the final state its value, from the last hour back."""
    cells = dp.cells
    for slot in range(slots):
        dp.mask[slot] = 0
        dp.hours_done[slot] = dp.hours[slot]
    idle = width - 1
    running = -1  # the slot whose block is being followed
    for total_done in range(dp.run_cost.shape[1] - idle, 0, -1):
        while running < 0:
            for slot in range(slots):
                if cells[state * state_size + (slot + 1) * width + idle] == cells[state * state_size + idle]:
                    running = slot
            if running < 0:
                idle -= 1
        window = total_done + idle - 1
        source = _state_before_start(dp, running, state)
        dp.mask[running] |= 1 << window
        dp.hours_done[running] -= 1
        state -= dp.stride[running]
        previous_on = cells[state * state_size + (running + 1) * width + idle]
        if source >= 0 and cells[source * state_size + idle] + dp.start_cost[running, window] < previous_on:
            state = source
            running = -1
