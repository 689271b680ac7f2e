"""Let each pump in turn take its best times, given the others' and what the limits charge.

A limit that is exceeded by x charges a pump, for its largest flow f in the window, in one of two ways:

    (max(λ + ρ (x + f), 0)² − max(λ + ρ x, 0)²) / 2ρ    the augmented Lagrangian, with price λ and stiffness ρ
    λ f + fine · (the overflow that f adds)              with no stiffness; under an infinite fine the limit holds
"""

from typing import NamedTuple

import numpy as np

from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.model import Floats, Ints
from scheduling.solver.search.rng import Rng, random_below
from scheduling.solver.search.timed.model import (
    ALLOWED,
    FIRST_BLOCK,
    FIRST_ROW,
    FIRST_SECTOR,
    FLOW,
    IS_FREE,
    IS_IN_A_BLOCK,
    IS_RUNNING,
    ROW,
    TimedModel,
)
from scheduling.solver.search.timed.sequence_dp import (
    OFF,
    ON,
    START_CHARGE,
    SequenceDP,
    forced_stop_charge,
    minute_worth,
    solve_sequence,
)
from scheduling.solver.search.timed.sequence_states import CUT, SECTOR
from scheduling.solver.search.timed.solution import (
    TimedSolution,
    block_cost,
    draw,
    note_minutes,
    windows_with_less_room,
)

SUM_NOISE = 1e-11  # relative: a pump moves only for more than this


class Charges(NamedTuple):
    prices: Floats  # by row and window, for a unit of flow
    stiffness: Floats  # by row
    fines: Floats  # by row and window, for a unit of overflow
    least_overflow: float  # added to any overflow, so that a small one is worth removing


class Steadiness(NamedTuple):
    """The previous times, and what leaving them is charged."""

    blocks: Ints  # as a solution's
    block_count: Ints  # by pump; 0 where they break a rule now
    start_windows: Ints  # by pump, a mask
    bonus: Floats  # by pump, for keeping all its times
    start_charge: Floats  # by pump, for each start in another window


class Sweep(NamedTuple):
    mode: int  # of the programme
    cut_mode: int  # the programme for a pump that cannot have all it wants; the same as `mode` for none
    only_overflowing: bool
    orders_tried: int  # for a pump in free order, beside the one that it has


@kernel
def respond(
    model: TimedModel,
    dp: SequenceDP,
    solution: TimedSolution,
    steadiness: Steadiness,
    charges: Charges,
    sweep: Sweep,
    pumps: Ints,
    values: Floats,
    rng: Rng,
) -> None:
    """Write each pump's least value too. One that finds no way keeps its blocks."""
    for pump in pumps:
        if not sweep.only_overflowing or overflows(model, solution, pump):
            draw(model, solution, pump, -1)
            set_charges(model, dp, solution.room, steadiness, charges, pump)
            values[pump] = choose_blocks(model, dp, solution, steadiness, sweep, pump, rng)
            draw(model, solution, pump, 1)
        note_minutes(model, solution, pump)


@kernel
def overflows(model: TimedModel, solution: TimedSolution, pump: int) -> bool:
    count = 0
    for row in model.pump_rows[model.pumps[pump, FIRST_ROW] : model.pumps[pump + 1, FIRST_ROW]]:
        count += windows_with_less_room(model, solution, pump, row, 0)
    return count > 0


@kernel
def set_charges(
    model: TimedModel, dp: SequenceDP, room: Ints, steadiness: Steadiness, charges: Charges, pump: int
) -> None:
    first = model.pumps[pump, FIRST_SECTOR]
    for sector in range(first, model.pumps[pump + 1, FIRST_SECTOR]):
        charge = dp.charge[sector - first]
        for window in range(len(charge)):
            charge[window] = 0.0 if model.sectors[sector, ALLOWED] >> window & 1 else np.inf
        row = model.sectors[sector, ROW]
        while row >= 0:
            _add_charges(charge, model.sectors[sector, FLOW], room[row], charges, row)
            row = model.parent[row]
    for window in range(room.shape[1]):
        is_as_before = steadiness.start_windows[pump] >> window & 1
        dp.vectors[START_CHARGE, window] = 0.0 if is_as_before else steadiness.start_charge[pump]


@kernel
def _add_charges(charge: Floats, flow: int, room: Ints, charges: Charges, row: int) -> None:
    prices, stiffness, fines = charges.prices[row], charges.stiffness[row], charges.fines[row]
    if stiffness:
        for window in range(len(charge)):
            without = prices[window] - stiffness * room[window]
            low, high = max(without, 0.0), max(without + stiffness * flow, 0.0)
            charge[window] += (high - low) * (high + low) * (0.5 / stiffness)
    else:
        for window in range(len(charge)):
            overflow = flow - room[window] + charges.least_overflow if room[window] >= 0 else flow
            fine = fines[window] * overflow if flow > max(room[window], 0) else 0.0
            charge[window] += prices[window] * flow + fine


@kernel
def choose_blocks(
    model: TimedModel,
    dp: SequenceDP,
    solution: TimedSolution,
    steadiness: Steadiness,
    sweep: Sweep,
    pump: int,
    rng: Rng,
) -> float:
    """Keep the pump's blocks, or take its previous ones or the programme's. Return their value."""
    first = model.pumps[pump, FIRST_BLOCK]
    blocks = solution.blocks[first : model.pumps[pump + 1, FIRST_BLOCK]]
    best = _value(model, dp, solution.wanted, pump, blocks[: solution.block_count[pump]])
    if steadiness.block_count[pump]:
        previous = steadiness.blocks[first : first + steadiness.block_count[pump]]
        value = _value(model, dp, solution.wanted, pump, previous) - steadiness.bonus[pump]
        if value < best:
            best = value
            solution.block_count[pump] = _copy_blocks(previous, blocks)

    sequence = solution.sequence[model.pumps[pump, FIRST_SECTOR] : model.pumps[pump + 1, FIRST_SECTOR]]
    movable = sequence[model.pumps[pump, IS_IN_A_BLOCK] :]
    orders = 1 + sweep.orders_tried if model.pumps[pump, IS_FREE] and len(movable) > 1 else 1
    mode = sweep.mode
    while True:
        has_a_way = False
        for order in range(orders):
            taken = put = 0
            if order:
                taken = random_below(rng, len(movable))
                put = (taken + 1 + random_below(rng, len(movable) - 1)) % len(movable)
                _move(movable, taken, put)
            value, count = solve_sequence(model, dp, pump, solution.sequence, solution.wanted, mode)
            has_a_way |= value < np.inf
            if value < best - SUM_NOISE * abs(value):
                best = value
                solution.block_count[pump] = _copy_blocks(dp.blocks[:count], blocks)
            else:
                _move(movable, put, taken)
        if has_a_way or mode >= CUT or sweep.cut_mode < CUT:
            return best
        mode = sweep.cut_mode


@kernel
def _value(model: TimedModel, dp: SequenceDP, wanted: Ints, pump: int, blocks: Ints) -> float:
    """What the programme would make of these blocks. Infinite if they give a sector more than it wants."""
    first_sector = model.pumps[pump, FIRST_SECTOR]
    value = 0.0
    for sector in range(first_sector, model.pumps[pump + 1, FIRST_SECTOR]):
        lacking = wanted[sector]
        for block in blocks:
            lacking -= block[OFF] - block[ON] if block[SECTOR] == sector else 0
        if lacking:
            value += lacking * minute_worth(model, sector) if lacking > 0 else np.inf

    running_until = model.first_window * model.width if model.pumps[pump, IS_RUNNING] else -1
    if len(blocks) == 0 or blocks[0, ON] != running_until:
        value += forced_stop_charge(model, pump)
    elif model.pumps[pump, IS_IN_A_BLOCK] and blocks[0, SECTOR] == first_sector:
        value -= model.hour_cost[first_sector, model.first_window]  # its penalty is in the past
    last_window, peak = -1, 0.0
    for block in blocks:
        hour_cost = model.hour_cost[block[SECTOR]]
        value += block_cost(hour_cost, block[ON], block[OFF], model.width) + hour_cost[block[ON] // model.width]
        if block[ON] != running_until:
            value += dp.vectors[START_CHARGE, block[ON] // model.width]
        running_until = block[OFF]
        for window in range(block[ON] // model.width, (block[OFF] - 1) // model.width + 1):
            if window != last_window:
                value += peak
                last_window, peak = window, 0.0
            peak = max(peak, dp.charge[block[SECTOR] - first_sector, window])
    return value + peak


@kernel
def _copy_blocks(blocks: Ints, into: Ints) -> int:
    for block in range(len(blocks)):
        for column in range(OFF + 1):
            into[block, column] = blocks[block, column]
    return len(blocks)


@kernel
def _move(items: Ints, taken: int, put: int) -> None:
    """Take one item out, and put it back in another place."""
    step = 1 if put > taken else -1
    for place in range(taken, put, step):
        items[place], items[place + step] = items[place + step], items[place]
