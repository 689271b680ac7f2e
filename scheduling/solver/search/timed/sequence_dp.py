"""The pump's programme: the best times for its sectors in a given order, when each window has a charge.

The sectors are laid end to end, and *progress* is how many of those minutes are done. At the edge of each window the
pump is IDLE, or has been RUNNING up to it, or is GOING on from it with what is due there paid. For a layer (starts
made, pauses inside the present sector), a progress p and a window j:

    GOING[p, j]           = min(RUNNING[p, j] + changeover(p, j), IDLE[p, j] + start(p, j))
    RUNNING[p + W, j + 1] = GOING[p, j] + slice(p, p + W, j)
    IDLE[q, j + 1]        = min(IDLE[q, j], GOING[p, j] + slice(p, q, j) for p < q ≤ p + W)

A slice pays for its minutes, the penalty of each sector that begins in it, and the largest charge among its sectors.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduling.solver.claims import PRIORITY_WEIGHT
from scheduling.solver.search.compiler import kernel, kernel_forceinline
from scheduling.solver.search.model import Floats, Ints
from scheduling.solver.search.timed.model import (
    ASKED,
    FIRST_BLOCK,
    FIRST_SECTOR,
    FLOW,
    HAS_PRIORITY,
    IS_IN_A_BLOCK,
    IS_RUNNING,
    LEAST_FLOW,
    LEFT_OUT_OVER_COST,
    QUIET,
    QUIET_COLUMNS,
    TimedModel,
    by_pump,
)
from scheduling.solver.search.timed.sequence_states import (
    BEGINS,
    BLOCK_LIMIT,
    BOUND,
    CUT,
    MOST_BLOCKS_COUNTED,
    MOST_STARTS_COUNTED,
    PROGRESS,
    QUICK,
    SECTOR,
    SLOT,
    Layers,
    count_layers,
    fill_nodes,
    fill_slots,
    node_residues,
)
from scheduling.solver.times import HOUR

MOST_DAYS_A_PUMP = 6  # of minutes; a pump that asks for over half of that is scaled down first

IDLE, RUNNING, GOING = range(3)
KINDS = 3
NO_SOURCE = -1
# The columns of a table of blocks, after SECTOR:
ON, OFF = 1, 2
# The rows of `vectors`, which hold a value an edge:
START_CHARGE, SLICE, PEAK = range(3)


class SequenceDP(NamedTuple):
    """The programme's working space."""

    charge: Floats  # by sector of the pump and window; infinite where it cannot run
    vectors: Floats
    slots: Ints
    nodes: Ints
    cost: Floats  # by state and edge; a state is a node, a layer and a kind
    source: Ints  # likewise: the state that it was reached from
    is_reached: NDArray[np.bool_]  # by state; the rows of the others hold nothing
    blocks: Ints  # the answer


def most_minutes_a_pump(model: TimedModel) -> int:
    """That the programme has room for."""
    return int(MOST_DAYS_A_PUMP * model.hour_cost.shape[1] * model.width)


def new_sequence_dp(model: TimedModel) -> SequenceDP:
    windows = model.hour_cost.shape[1]
    most_sectors = int(np.diff(model.pumps[:, FIRST_SECTOR]).max())
    nodes = min(int(by_pump(model, model.sectors[:, ASKED]).max()), most_minutes_a_pump(model)) + 1
    states = nodes * (MOST_STARTS_COUNTED + 1) * (MOST_BLOCKS_COUNTED + 1) * KINDS  # only those in use take memory
    return SequenceDP(
        charge=np.zeros((most_sectors, windows)),
        vectors=np.zeros((PEAK + 1, windows + 1)),
        slots=np.zeros((most_sectors + 1, BLOCK_LIMIT + 1), np.int64),
        nodes=np.zeros((nodes, SLOT + 1), np.int64),
        cost=np.empty((states, windows + 1)),
        source=np.empty((states, windows + 1), np.int64),
        is_reached=np.zeros(states, np.bool_),
        blocks=np.zeros((int(np.diff(model.pumps[:, FIRST_BLOCK]).max()) + 1, OFF + 1), np.int64),
    )


@kernel
def minute_worth(model: TimedModel, sector: int) -> float:
    """What leaving one of its minutes out is charged."""
    weight = PRIORITY_WEIGHT if model.sectors[sector, HAS_PRIORITY] else 1
    return float(weight * max(model.sectors[sector, FLOW], LEAST_FLOW) * model.unit_cost * LEFT_OUT_OVER_COST / HOUR)


@kernel
def forced_stop_charge(model: TimedModel, pump: int) -> float:
    """For stopping a running pump at once. In its quiet hours that is worse than any loss of water."""
    minute = model.first_window * model.width
    charge = 0.0
    for column in range(QUIET, QUIET + QUIET_COLUMNS, 2):
        if model.pumps[pump, IS_RUNNING] and model.pumps[pump, column] < minute < model.pumps[pump, column + 1]:
            for sector in range(model.pumps[pump, FIRST_SECTOR], model.pumps[pump + 1, FIRST_SECTOR]):
                charge += minute_worth(model, sector) * (model.sectors[sector, ASKED] + 1)
    return charge


@kernel
def solve_sequence(
    model: TimedModel, dp: SequenceDP, pump: int, sequence: Ints, wanted: Ints, mode: int
) -> tuple[float, int]:
    """Return the least value, which is infinite if there is no way, and how many `dp.blocks` give it."""
    slot_count = fill_slots(model, dp.slots, pump, sequence, wanted)
    layers = count_layers(model, dp.slots, slot_count, pump, mode)
    residues = node_residues(model, dp.slots, slot_count, pump, mode)
    last = fill_nodes(dp.nodes, dp.slots, slot_count, residues, model.width) - 1
    layer_count = layers.starts * layers.pauses
    for state in range((last + 1) * layer_count * KINDS):
        dp.is_reached[state] = False
    is_in_a_block = model.pumps[pump, IS_IN_A_BLOCK] and dp.slots[0, SECTOR] == model.pumps[pump, FIRST_SECTOR]
    _seed(model, dp, pump, layers, is_in_a_block and slot_count > 0, mode)

    for node in range(last):
        slot = dp.nodes[node, SLOT]
        is_changeover = dp.nodes[node, PROGRESS] == dp.slots[slot, BEGINS] and not (node == 0 and is_in_a_block)
        if _enter(model, dp, pump, layers, node, is_changeover):
            _advance(model, dp, pump, layers, node, last, mode)
        if mode >= CUT:
            _leave_out(model, dp, layers, node, is_changeover)

    best, best_state = np.inf, NO_SOURCE
    for layer in range(layer_count):
        state = (last * layer_count + layer) * KINDS + IDLE
        if dp.is_reached[state]:
            _wait(dp.cost[state])
            if dp.cost[state, dp.cost.shape[1] - 1] < best:
                best, best_state = dp.cost[state, dp.cost.shape[1] - 1], state
    if best_state == NO_SOURCE or mode == BOUND:
        return best, 0
    return best, _read_blocks(dp, best_state, layer_count, model.width)


@kernel
def _seed(model: TimedModel, dp: SequenceDP, pump: int, layers: Layers, is_in_a_block: bool, mode: int) -> None:
    """At the first window the pump is idle, or is running and may be stopped at once."""
    pauses = 1 if is_in_a_block and dp.slots[0, BLOCK_LIMIT] else 0
    stop_charge = forced_stop_charge(model, pump)
    if pauses < layers.pauses and (mode >= CUT or not stop_charge):
        _clear(dp.cost, dp.is_reached, pauses * KINDS + IDLE)
        dp.cost[pauses * KINDS + IDLE, model.first_window] = stop_charge
        dp.source[pauses * KINDS + IDLE, model.first_window] = NO_SOURCE
    if model.pumps[pump, IS_RUNNING]:
        _clear(dp.cost, dp.is_reached, RUNNING)
        dp.cost[RUNNING, model.first_window] = 0
        dp.source[RUNNING, model.first_window] = NO_SOURCE


@kernel_forceinline
def _enter(model: TimedModel, dp: SequenceDP, pump: int, layers: Layers, node: int, is_changeover: bool) -> bool:
    """Fill the node's GOING states, and return whether there are any."""
    slot = dp.nodes[node, SLOT]
    hour_cost = model.hour_cost[dp.slots[slot, SECTOR]]
    quiet = model.pumps[pump, QUIET:]
    due = dp.vectors[SLICE, : len(hour_cost)]
    goes_on = False
    for starts in range(layers.starts):
        for pauses in range(layers.pauses):
            state = ((node * layers.starts + starts) * layers.pauses + pauses) * KINDS
            if dp.is_reached[state + RUNNING]:
                for window in range(len(due)):
                    due[window] = hour_cost[window] if is_changeover else 0.0
                if is_changeover:
                    _bar_quiet_hours(due, quiet, model.width, 0)
                _relax(dp.cost, dp.source, dp.is_reached, state + RUNNING, state + GOING, due, 0)
                goes_on = True
            has_a_start = not layers.counts_starts or starts + 1 < layers.starts
            has_a_block = not dp.slots[slot, BLOCK_LIMIT] or pauses < dp.slots[slot, BLOCK_LIMIT]
            if dp.is_reached[state + IDLE] and has_a_start and has_a_block:
                _wait(dp.cost[state + IDLE])
                for window in range(len(due)):
                    due[window] = hour_cost[window] + dp.vectors[START_CHARGE, window]
                _bar_quiet_hours(due, quiet, model.width, 0)
                started = state + layers.counts_starts * layers.pauses * KINDS
                _relax(dp.cost, dp.source, dp.is_reached, state + IDLE, started + GOING, due, 0)
                goes_on = True
    return goes_on


@kernel_forceinline
def _advance(model: TimedModel, dp: SequenceDP, pump: int, layers: Layers, node: int, last: int, mode: int) -> None:
    """Run for one window from the node, or for less and then stop."""
    progress = dp.nodes[node, PROGRESS]
    slot = dp.nodes[node, SLOT]
    slice_cost = dp.vectors[SLICE, : model.hour_cost.shape[1]]
    for starts in range(layers.starts):
        may_pause = mode >= CUT or not layers.counts_starts or starts + 1 < layers.starts
        for pauses in range(layers.pauses):
            going = ((node * layers.starts + starts) * layers.pauses + pauses) * KINDS + GOING
            target = node
            while dp.is_reached[going] and target < last and dp.nodes[target + 1, PROGRESS] <= progress + model.width:
                target += 1
                minutes = dp.nodes[target, PROGRESS] - progress
                runs_on = minutes == model.width and target < last
                if not (may_pause or runs_on or target == last):
                    continue
                target_slot = dp.nodes[target, SLOT]
                ends_a_sector = dp.nodes[target, PROGRESS] == dp.slots[target_slot, BEGINS]
                kept_pauses = pauses if target_slot == slot else 0
                more_pauses = 1 if not ends_a_sector and dp.slots[target_slot, BLOCK_LIMIT] else 0
                may_stop = target == last or (may_pause and kept_pauses + more_pauses < layers.pauses)
                if mode == QUICK and progress % model.width and not (runs_on or ends_a_sector):
                    may_stop = False
                if not (runs_on or may_stop):
                    continue

                _price_slice(model, dp, pump, slot, progress, minutes)
                state = ((target * layers.starts + starts) * layers.pauses + kept_pauses) * KINDS
                if runs_on:
                    _relax(dp.cost, dp.source, dp.is_reached, going, state + RUNNING, slice_cost, 1)
                if may_stop:
                    _bar_quiet_hours(slice_cost, model.pumps[pump, QUIET:], model.width, minutes)
                    _relax(dp.cost, dp.source, dp.is_reached, going, state + more_pauses * KINDS + IDLE, slice_cost, 1)


@kernel_forceinline
def _price_slice(model: TimedModel, dp: SequenceDP, pump: int, slot: int, progress: int, minutes: int) -> None:
    """Write what running for these minutes from the edge of each window costs."""
    windows = model.hour_cost.shape[1]
    slice_cost, peak = dp.vectors[SLICE, :windows], dp.vectors[PEAK]
    sector = dp.slots[slot, SECTOR]
    done = min(dp.slots[slot + 1, BEGINS] - progress, minutes)
    hours = done / HOUR
    hour_cost, charge = model.hour_cost[sector], dp.charge[sector - model.pumps[pump, FIRST_SECTOR]]
    if done == minutes:
        for window in range(windows):
            slice_cost[window] = hours * hour_cost[window] + charge[window]
        return
    for window in range(windows):
        slice_cost[window] = hours * hour_cost[window]
        peak[window] = charge[window]
    while done < minutes:
        _bar_quiet_hours(slice_cost, model.pumps[pump, QUIET:], model.width, done)
        slot += 1
        sector = dp.slots[slot, SECTOR]
        until = min(dp.slots[slot + 1, BEGINS] - progress, minutes)
        hours = 1 + (until - done) / HOUR  # with the penalty of its block
        hour_cost, charge = model.hour_cost[sector], dp.charge[sector - model.pumps[pump, FIRST_SECTOR]]
        for window in range(windows):
            slice_cost[window] += hours * hour_cost[window]
            peak[window] = max(peak[window], charge[window])
        done = until
    for window in range(windows):
        slice_cost[window] += peak[window]


@kernel
def _leave_out(model: TimedModel, dp: SequenceDP, layers: Layers, node: int, is_changeover: bool) -> None:
    """Pass over the minutes up to the next node. A running pump that has not begun a sector passes over all of it."""
    slot = dp.nodes[node, SLOT]
    layer_count = layers.starts * layers.pauses
    lost = dp.vectors[SLICE]
    for kind in range(IDLE, RUNNING + 1):
        target = node + 1
        while kind == RUNNING and is_changeover and dp.nodes[target, SLOT] == slot:
            target += 1
        worth = minute_worth(model, dp.slots[slot, SECTOR]) * (dp.nodes[target, PROGRESS] - dp.nodes[node, PROGRESS])
        for edge in range(len(lost)):
            lost[edge] = worth
        for layer in range(layer_count):
            state = (node * layer_count + layer) * KINDS + kind
            target_layer = layer if dp.nodes[target, SLOT] == slot else layer - layer % layers.pauses
            if dp.is_reached[state]:
                _relax(
                    dp.cost,
                    dp.source,
                    dp.is_reached,
                    state,
                    (target * layer_count + target_layer) * KINDS + kind,
                    lost,
                    0,
                )


@kernel_forceinline
def _bar_quiet_hours(by_window: Floats, quiet: Ints, width: int, minutes: int) -> None:
    """Make it infinite where something would be switched in the quiet hours, this many minutes past the edge."""
    for column in range(0, QUIET_COLUMNS, 2):
        if quiet[column] < quiet[column + 1]:
            first = max((quiet[column] - minutes) // width + 1, 0)
            for window in range(first, min((quiet[column + 1] - minutes - 1) // width + 1, len(by_window))):
                by_window[window] = np.inf


@kernel
def _clear(cost: Floats, is_reached: NDArray[np.bool_], state: int) -> None:
    is_reached[state] = True
    for edge in range(cost.shape[1]):
        cost[state, edge] = np.inf


@kernel_forceinline
def _relax(
    cost: Floats, source: Ints, is_reached: NDArray[np.bool_], state: int, target: int, added: Floats, windows: int
) -> None:
    """Reach the target from the state, this many windows later, where that is cheaper."""
    old, new, new_source = cost[state], cost[target, windows:], source[target, windows:]
    if not is_reached[target]:
        is_reached[target] = True
        cost[target, 0] = cost[target, cost.shape[1] - 1] = np.inf
        for edge in range(len(added)):
            new[edge] = old[edge] + added[edge]
            new_source[edge] = state
        return
    for edge in range(len(added)):
        value = old[edge] + added[edge]
        is_better = value < new[edge]
        new[edge] = value if is_better else new[edge]
        new_source[edge] = state if is_better else new_source[edge]


@kernel_forceinline
def _wait(cost: Floats) -> None:
    """An idle pump may stay so."""
    least = np.inf
    for edge in range(len(cost)):
        least = min(least, cost[edge])
        cost[edge] = least


@kernel
def _read_blocks(dp: SequenceDP, state: int, layer_count: int, width: int) -> int:
    """Follow the sources back from the end of the day. Return how many blocks there are."""
    edge = dp.cost.shape[1] - 1
    count = 0
    while True:
        while state % KINDS == IDLE and edge and dp.cost[state, edge - 1] <= dp.cost[state, edge]:
            edge -= 1
        earlier = dp.source[state, edge]
        if earlier == NO_SOURCE:
            break
        if earlier % KINDS == GOING:
            edge -= 1
            node, target = earlier // KINDS // layer_count, state // KINDS // layer_count
            count = _add_slice(dp.blocks, count, dp.slots, dp.nodes[node], dp.nodes[target], edge * width)
        state = earlier
    for block in range(count // 2):
        for column in range(OFF + 1):
            mirror = count - 1 - block
            dp.blocks[block, column], dp.blocks[mirror, column] = dp.blocks[mirror, column], dp.blocks[block, column]
    return count


@kernel
def _add_slice(blocks: Ints, count: int, slots: Ints, node: Ints, target: Ints, minute: int) -> int:
    """Add its sectors to the blocks, which are the latest first. One that goes on into the next window is extended."""
    for slot in range(target[SLOT], node[SLOT] - 1, -1):
        if slots[slot, BEGINS] == target[PROGRESS]:
            continue
        on = minute + max(slots[slot, BEGINS] - node[PROGRESS], 0)
        off = minute + min(slots[slot + 1, BEGINS], target[PROGRESS]) - node[PROGRESS]
        if not (count and blocks[count - 1, SECTOR] == slots[slot, SECTOR] and blocks[count - 1, ON] == off):
            blocks[count, SECTOR] = slots[slot, SECTOR]
            blocks[count, OFF] = off
            count += 1
        blocks[count - 1, ON] = on
    return count
