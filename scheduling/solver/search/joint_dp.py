"""The dynamic programme for several sectors that share a pump, or for one whose blocks are limited.

A sector goes through *stages*, from nothing done to all its hours done, and each block takes it to a later stage. A
*state* p holds every sector's stage. Windows that are closed to all of them are left out. With s of the others idle:

    best[p, s] = min(best[p, s - 1],
                     best[p less a block of sector i, s] + the cost of that block, over the sectors and their blocks)

The block ends after hours(p) + s windows. Four values of s are worked out at a time.
"""

from typing import NamedTuple

import numpy as np

from scheduling.solver.search.bits import block
from scheduling.solver.search.compiler import kernel, kernel_inline
from scheduling.solver.search.model import Floats, Ints
from scheduling.solver.search.quads import (
    QUAD_SIZE,
    add_quads,
    load_quad,
    min_quads,
    quad_of,
    running_minimum,
    store_quad,
)

MAX_SLOTS = 24
MAX_CELLS = 2**24  # memory is taken only for those that are used, which is seldom a thousandth of them
ROW_LENGTH = 72  # of `block_costs`: the most windows, and room for a quad that begins at the last

# The columns of `slots`, `stages` and `blocks`:
HOURS, MAX_BLOCKS, STAGE, FIRST_STAGE, LAST_STAGE, FIRST_ENTRY = range(6)
HOURS_DONE, FIRST_BLOCK, END_BLOCK = range(3)
CELLS_BACK, COST_AT, LENGTH, SOURCE = range(4)


class JointDP(NamedTuple):
    """The caller writes each slot's HOURS and MAX_BLOCKS. The rest is working memory."""

    slots: Ints  # a row for each sector
    stages: Ints  # a row for each stage, slot after slot
    blocks: Ints  # a row for each block that leads to a stage, stage after stage
    entries: Ints  # flat: CELLS_BACK and COST_AT of each block that leads to the state in hand, the last slot's first
    windows: Ints  # those that are open to some slot
    block_costs: Floats  # flat: a row for each slot and length, by the first of the block's open windows
    cells: Floats  # flat: best[p, s]


def new_joint_dp(windows: int) -> JointDP:
    return JointDP(
        slots=np.zeros((MAX_SLOTS, FIRST_ENTRY + 1), np.int64),
        stages=np.empty((windows**2 + 2 * MAX_SLOTS, END_BLOCK + 1), np.int64),
        blocks=np.empty((windows**3 + MAX_SLOTS, SOURCE + 1), np.int64),
        entries=np.empty(2 * (windows**2 + MAX_SLOTS), np.int64),
        windows=np.zeros(windows, np.int64),
        block_costs=np.zeros((windows + 1) * ROW_LENGTH),
        cells=np.empty(MAX_CELLS),
    )


@kernel
def stage_count(hours: int, max_blocks: int) -> int:
    """Unless the limit cannot bind, the stages between the first and the last tell the blocks used too."""
    if max_blocks >= hours:
        return hours + 1
    return (hours - 1) * (max_blocks - 1) + 2


@kernel
def solve_joint(dp: JointDP, slots: int, run_cost: Floats, start_cost: Floats, masks: Ints) -> float:
    """Write each slot's mask and return their cost, which is infinite if they cannot all be placed."""
    open_count = _list_open_windows(dp, slots, run_cost)
    idle = open_count
    for slot in range(slots):
        idle -= dp.slots[slot, HOURS]
    if idle < 0:
        return np.inf
    width = (idle // QUAD_SIZE + 1) * QUAD_SIZE
    _price_blocks(dp, slots, open_count, run_cost, start_cost)
    states = _list_stages(dp, slots, width)
    _fill_cells(dp, states, width)
    total = float(dp.cells[(states - 1) * width + idle])
    if total < np.inf:
        _backtrack(dp, slots, (states - 1) * width, open_count - idle, idle, masks)
    return total


@kernel_inline
def _list_open_windows(dp: JointDP, slots: int, run_cost: Floats) -> int:
    open_count = 0
    for window in range(len(dp.windows)):
        for slot in range(slots):
            if run_cost[slot, window] < np.inf:
                dp.windows[open_count] = window
                open_count += 1
                break
    return open_count


@kernel_inline
def _price_blocks(dp: JointDP, slots: int, open_count: int, run_cost: Floats, start_cost: Floats) -> None:
    """Row 0 holds what it costs the slot in hand to run on into each window, which it cannot do past a closed one."""
    costs = dp.block_costs
    row = 0
    for slot in range(slots):
        for length in range(1, dp.slots[slot, HOURS] + 1):
            row += ROW_LENGTH
            if length == 1:
                previous = -1
                for position in range(open_count):
                    window = dp.windows[position]
                    costs[position] = run_cost[slot, window] if window == previous + 1 else np.inf
                    costs[row + position] = run_cost[slot, window] + start_cost[slot, window]
                    previous = window
                continue
            for position in range(0, open_count - length + 1, QUAD_SIZE):
                shorter = load_quad(costs, row - ROW_LENGTH + position)
                store_quad(costs, row + position, add_quads(shorter, load_quad(costs, position + length - 1)))


@kernel_inline
def _list_stages(dp: JointDP, slots: int, width: int) -> int:
    """List each slot's stages and the blocks that lead to them. Return the number of states."""
    states = 1
    stage = listed = cost_row = 0
    for slot in range(slots):
        hours, max_blocks = dp.slots[slot, HOURS], dp.slots[slot, MAX_BLOCKS]
        first = stage
        last = first + stage_count(hours, max_blocks) - 1
        dp.slots[slot, STAGE] = dp.slots[slot, FIRST_STAGE] = first
        dp.slots[slot, LAST_STAGE] = last
        dp.slots[slot, FIRST_ENTRY] = 0
        done = 0
        while stage <= last:
            sources = range(first, stage)
            if stage == last:
                done = hours
            elif max_blocks < hours and stage >= first + hours:  # it follows a stage of fewer hours and one block fewer
                sources = range(stage - hours - done + 2, stage - hours + 1)
            elif max_blocks < hours and stage > first:
                sources = range(first, first + 1)
            dp.stages[stage, HOURS_DONE] = done
            dp.stages[stage, FIRST_BLOCK] = listed
            for source in sources:
                length = done - dp.stages[source, HOURS_DONE]
                dp.blocks[listed, CELLS_BACK] = (stage - source) * states * width
                dp.blocks[listed, COST_AT] = (cost_row + length) * ROW_LENGTH - length
                dp.blocks[listed, LENGTH] = length
                dp.blocks[listed, SOURCE] = source
                listed += 1
            dp.stages[stage, END_BLOCK] = listed
            done = done + 1 if done < hours - 1 else 1
            stage += 1
        states *= last - first + 1
        cost_row += hours
    return states


@kernel_inline
def _fill_cells(dp: JointDP, states: int, width: int) -> None:
    cells, entries = dp.cells, dp.entries
    for idle in range(width):
        cells[idle] = 0.0
    hours_done = 0
    for state in range(1, states):
        more_hours, end_entry = _next_state(dp)
        hours_done += more_hours
        least = quad_of(np.inf)
        for idle in range(0, width, QUAD_SIZE):
            cell = state * width + idle
            ending = quad_of(np.inf)
            entry = 0
            while entry < end_entry:
                before = load_quad(cells, cell - entries[entry + CELLS_BACK])
                cost = load_quad(dp.block_costs, entries[entry + COST_AT] + hours_done + idle)
                ending = min_quads(ending, add_quads(before, cost))
                entry += 2
            least = running_minimum(least, ending)
            store_quad(cells, cell, least)


@kernel_inline
def _next_state(dp: JointDP) -> tuple[int, int]:
    """Step the slots' stages on, as the digits of a counter. Return the change in hours done, and the entries' end."""
    more_hours = slot = 0
    while dp.slots[slot, STAGE] == dp.slots[slot, LAST_STAGE]:
        dp.slots[slot, STAGE] = dp.slots[slot, FIRST_STAGE]
        more_hours -= dp.slots[slot, HOURS]
        slot += 1
    stage = dp.slots[slot, STAGE] + 1
    dp.slots[slot, STAGE] = stage
    more_hours += dp.stages[stage, HOURS_DONE] - dp.stages[stage - 1, HOURS_DONE]
    entry = dp.slots[slot, FIRST_ENTRY]
    for listed in range(dp.stages[stage, FIRST_BLOCK], dp.stages[stage, END_BLOCK]):
        dp.entries[np.uint64(entry + CELLS_BACK)] = dp.blocks[np.uint64(listed), CELLS_BACK]
        dp.entries[np.uint64(entry + COST_AT)] = dp.blocks[np.uint64(listed), COST_AT]
        entry += 2
    for restarted in range(slot):
        dp.slots[restarted, FIRST_ENTRY] = entry
    return more_hours, entry


@kernel_inline
def _backtrack(dp: JointDP, slots: int, state_at: int, hours_done: int, idle: int, masks: Ints) -> None:
    """Write the masks that give the last state its value, from the last block back."""
    for slot in range(slots):
        masks[slot] = 0
    while hours_done:
        while idle and dp.cells[state_at + idle - 1] == dp.cells[state_at + idle]:
            idle -= 1
        slot, listed = _last_block(dp, slots, state_at + idle, hours_done + idle)
        hours_done -= dp.blocks[listed, LENGTH]
        masks[slot] |= block(dp.windows[hours_done + idle], dp.blocks[listed, LENGTH])
        dp.slots[slot, STAGE] = dp.blocks[listed, SOURCE]
        state_at -= dp.blocks[listed, CELLS_BACK]


@kernel_inline
def _last_block(dp: JointDP, slots: int, cell: int, end: int) -> tuple[int, int]:
    """Return the slot and the block that give this cell its value."""
    least, best_slot, best_block = np.inf, 0, 0
    for slot in range(slots):
        stage = dp.slots[slot, STAGE]
        for listed in range(dp.stages[stage, FIRST_BLOCK], dp.stages[stage, END_BLOCK]):
            cost = dp.cells[cell - dp.blocks[listed, CELLS_BACK]] + dp.block_costs[dp.blocks[listed, COST_AT] + end]
            if cost < least:
                least, best_slot, best_block = cost, slot, listed
    return best_slot, best_block
