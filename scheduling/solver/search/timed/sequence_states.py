"""The states of the pump's programme: which progresses and which counts it has to tell apart.

A run may stop at any minute, but few are worth trying. The value is linear in the progress of a stop, except where a
run's end or a changeover crosses the edge of a window. So some best answer has only progresses, the *nodes*, that are
a whole number of windows from the end of a sector. Where a price rises, one minute more can be better, since the
changeover then pays its penalty in the cheaper window.
"""

from typing import NamedTuple

from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.model import Floats, Ints
from scheduling.solver.search.timed.model import (
    FIRST_SECTOR,
    IS_IN_A_BLOCK,
    IS_RUNNING,
    MAX_BLOCKS,
    MAX_STARTS,
    QUIET,
    QUIET_COLUMNS,
    TimedModel,
)

# What is asked of the programme:
QUICK = 0  # a second or later run stops only at the edge of a window or the end of a sector
EXACT = 1
BOUND = 2  # as EXACT, but a limit on starts or blocks that is too high to count is dropped. It gives no blocks
CUT = 3  # minutes may be left out, at their worth
CUT_EXACT = 4  # the same, down to the greatest common divisor of all the times

MOST_STARTS_COUNTED = 8
MOST_BLOCKS_COUNTED = 4

# The columns of `slots`, which are the pump's sectors that want water, in order. One more row holds the last's end.
SECTOR, BEGINS, BLOCK_LIMIT = range(3)
# The columns of `nodes`:
PROGRESS, SLOT = range(2)


class Layers(NamedTuple):
    starts: int  # 1 where they are not counted
    pauses: int
    counts_starts: bool


@kernel
def fill_slots(model: TimedModel, slots: Ints, pump: int, sequence: Ints, wanted: Ints) -> int:
    count = 0
    slots[0, BEGINS] = 0
    for place in range(model.pumps[pump, FIRST_SECTOR], model.pumps[pump + 1, FIRST_SECTOR]):
        sector = sequence[place]
        if wanted[sector]:
            slots[count, SECTOR] = sector
            slots[count + 1, BEGINS] = slots[count, BEGINS] + wanted[sector]
            count += 1
    return count


@kernel
def count_layers(model: TimedModel, slots: Ints, slot_count: int, pump: int, mode: int) -> Layers:
    """Count only what can bind. Write each slot's limit on blocks, which is 0 where the starts keep it anyway."""
    windows = model.hour_cost.shape[1]
    all_blocks = -model.pumps[pump, IS_IN_A_BLOCK]
    for sector in range(model.pumps[pump, FIRST_SECTOR], model.pumps[pump + 1, FIRST_SECTOR]):
        all_blocks += model.sectors[sector, MAX_BLOCKS]
    starts = min(model.pumps[pump, MAX_STARTS], all_blocks)
    counts_starts = starts < windows and (starts < all_blocks or slot_count == 1)
    if counts_starts and starts > MOST_STARTS_COUNTED:
        counts_starts = mode != BOUND
        starts = MOST_STARTS_COUNTED
    most_runs = starts + model.pumps[pump, IS_RUNNING] if counts_starts else windows

    pauses = 1
    for slot in range(slot_count):
        limit = model.sectors[slots[slot, SECTOR], MAX_BLOCKS]
        if limit >= most_runs or (limit > MOST_BLOCKS_COUNTED and mode == BOUND):
            limit = 0
        slots[slot, BLOCK_LIMIT] = min(limit, MOST_BLOCKS_COUNTED)
        pauses = max(pauses, slots[slot, BLOCK_LIMIT] + (mode >= CUT))
    return Layers(starts + 1 if counts_starts else 1, pauses, counts_starts)


@kernel
def node_residues(model: TimedModel, slots: Ints, slot_count: int, pump: int, mode: int) -> int:
    """Return the nodes' minutes past a whole number of windows, as a mask."""
    width = model.width
    divisor = width
    for column in range(QUIET, QUIET + QUIET_COLUMNS):
        divisor = _common_divisor(divisor, model.pumps[pump, column])
    takes_every_multiple = mode == CUT_EXACT or (divisor < width and mode != QUICK)
    has_a_rise = False
    residues = 1
    for slot in range(slot_count):
        end = slots[slot + 1, BEGINS]
        residues |= 1 << end % width
        divisor = _common_divisor(divisor, end)
        if slot and model.step == 1 and mode < CUT and _price_rises(model.hour_cost[slots[slot, SECTOR]]):
            has_a_rise = True
            residues |= 1 << (slots[slot, BEGINS] + 1) % width
    if takes_every_multiple:
        for residue in range(0, width, max(1 if has_a_rise else divisor, model.step)):
            residues |= 1 << residue
    return residues


@kernel
def _common_divisor(first: int, second: int) -> int:
    while second:
        first, second = second, first % second
    return abs(first)


@kernel
def _price_rises(hour_cost: Floats) -> bool:
    rises = False
    for window in range(1, len(hour_cost)):
        rises |= hour_cost[window] > hour_cost[window - 1]
    return rises


@kernel
def fill_nodes(nodes: Ints, slots: Ints, slot_count: int, residues: int, width: int) -> int:
    count = slot = residue = 0
    for progress in range(slots[slot_count, BEGINS] + 1):
        if residues >> residue & 1:
            if slot < slot_count and progress == slots[slot + 1, BEGINS]:
                slot += 1
            nodes[count, PROGRESS] = progress
            nodes[count, SLOT] = slot
            count += 1
        residue = residue + 1 if residue + 1 < width else 0
    return count
