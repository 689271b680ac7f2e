"""Simulated annealing over compound moves.

A move pushes one sector, the *leader*, to other good windows. A few *followers* are then placed anew to make up for it.
"""

import math
from typing import NamedTuple

import numpy as np

from scheduling.solver.search.auto.annealing_state import (
    AnnealingState,
    accept_move,
    apply_change,
    reject_move,
    update_fines,
)
from scheduling.solver.search.bits import count
from scheduling.solver.search.compiler import kernel, kernel_inline
from scheduling.solver.search.model import Ints, Model, sectors_of_pump
from scheduling.solver.search.pump_dp import MAX_SLOTS, PumpDP, fill_slot, fits_in_cells, set_base_costs, solve_dp
from scheduling.solver.search.rng import Rng, random_below, uniform
from scheduling.solver.search.solution import loads_row, windows_with_room


class MoveParams(NamedTuple):
    max_followers: int = 5
    draws_a_follower: int = 6  # the candidates among which a follower is chosen
    least_span: int = 4  # they are drawn from at least this many neighbours on either side of the leader
    ignore_room_chance: float = 0.8  # that the leader goes by the window prices alone, whatever room there is
    price_share_chance: float = 0.3  # that another pays a part of those prices too, to leave room for who comes after
    push_cost_share: float = 0.1  # the leader is pushed into or out of one window by at least this much of its cost,
    push_temperatures: int = 4  # and this many times the temperature more
    mate_chance: float = 0.35  # that one more sector of the same pump is placed too
    mate_cells: int = 2**13  # the largest programme for those
    least_moves_an_update: int = 200  # between two updates of the fines
    fines_a_move: int = 4  # with many limits the updates are rarer, so that a move pays for no more fines than this


MOVE = MoveParams()


class Neighbours(NamedTuple):
    """The sectors by canal and then by flow: those near each other can best trade places."""

    order: Ints
    rank: Ints  # by sector: its position in `order`


def build_neighbours(model: Model) -> Neighbours:
    order = np.lexsort((model.flow, model.row))
    return Neighbours(order, np.argsort(order))


@kernel
def anneal(
    model: Model,
    dp: PumpDP,
    state: AnnealingState,
    neighbours: Neighbours,
    rng: Rng,
    moves: int,
    temperature: float,
    fine_decay: float,
) -> None:
    """Make moves at one temperature, by the Metropolis rule: accept if delta ≤ -temperature · ln(uniform)."""
    moves_an_update = max(MOVE.least_moves_an_update, state.fines.size // MOVE.fines_a_move)
    for move in range(moves):
        threshold = -temperature * math.log(1 - uniform(rng))
        if try_move(model, dp, state, neighbours, rng, temperature, threshold) <= threshold:
            accept_move(state)
        else:
            reject_move(model, state)
        if move % moves_an_update == 0:
            update_fines(state, fine_decay)


@kernel
def try_move(
    model: Model,
    dp: PumpDP,
    state: AnnealingState,
    neighbours: Neighbours,
    rng: Rng,
    temperature: float,
    threshold: float,
) -> float:
    """Move a leader, then followers until the change in objective and penalty is within the threshold. Return it."""
    masks = state.solution.masks
    leader = random_below(rng, len(masks))
    old_mask = masks[leader]
    delta = _move_leader(model, dp, state, rng, leader, temperature)
    vacated = old_mask & ~masks[leader]
    taken = masks[leader] & ~old_mask
    for _ in range(MOVE.max_followers):
        if delta <= threshold or state.counters.changes == 0:
            break
        overflowing = taken & ~windows_with_room(model, state.solution, model.row[leader], 0)
        follower = _choose_follower(masks, neighbours, rng, leader, overflowing or taken, vacated)
        old_mask = masks[follower]
        delta += _move_follower(model, dp, state, rng, follower, temperature)
        follower_vacated = old_mask & ~masks[follower]
        follower_taken = masks[follower] & ~old_mask
        vacated = (vacated & ~follower_taken) | follower_vacated
        taken = (taken & ~follower_vacated) | follower_taken
    return delta


@kernel
def _choose_follower(masks: Ints, neighbours: Neighbours, rng: Rng, leader: int, taken: int, vacated: int) -> int:
    """Of a few sectors drawn near the leader, return the one most in the windows taken and least in those vacated."""
    sectors = len(neighbours.order)
    span = int(MOVE.least_span * (sectors / MOVE.least_span) ** uniform(rng)) + 1  # log-uniform
    low = max(neighbours.rank[leader] - span, 0)
    high = min(neighbours.rank[leader] + span + 1, sectors)
    chosen = leader
    best_fit = -1
    for _ in range(MOVE.draws_a_follower):
        candidate = neighbours.order[low + random_below(rng, high - low)]
        mask = masks[candidate]
        fit = count(mask & taken) + count(~mask & vacated) if mask & taken else 0
        if candidate != leader and fit > best_fit:
            chosen = candidate
            best_fit = fit
    return chosen


@kernel_inline
def _move_leader(model: Model, dp: PumpDP, state: AnnealingState, rng: Rng, sector: int, temperature: float) -> float:
    slots = _fill_slots_with_mates(model, dp, state.solution.masks, rng, sector)
    ignores_room = uniform(rng) < MOVE.ignore_room_chance
    price_share = 1.0 if ignores_room else _draw_price_share(rng)
    _set_costs(model, dp, state, slots, price_share, ignores_room)
    _add_noise(dp, rng, temperature)

    window = random_below(rng, dp.run_cost.shape[1])
    push = MOVE.push_cost_share * model.hour_cost[sector, window] / (1 - uniform(rng))  # heavy-tailed
    push += MOVE.push_temperatures * temperature
    is_running = state.solution.masks[sector] >> window & 1
    dp.run_cost[0, window] += push if is_running else -push
    return _solve_and_apply(model, dp, state, slots)


@kernel_inline
def _move_follower(model: Model, dp: PumpDP, state: AnnealingState, rng: Rng, sector: int, temperature: float) -> float:
    slots = _fill_slots_with_mates(model, dp, state.solution.masks, rng, sector)
    _set_costs(model, dp, state, slots, _draw_price_share(rng), False)
    _add_noise(dp, rng, temperature)
    return _solve_and_apply(model, dp, state, slots)


@kernel_inline
def _fill_slots_with_mates(model: Model, dp: PumpDP, masks: Ints, rng: Rng, sector: int) -> int:
    """Put the sector in slot 0, and a random few of its pump's others after it. Return how many slots are filled."""
    on_pump = sectors_of_pump(model, model.pump[sector])
    fill_slot(model, dp, 0, sector, count(masks[sector]))
    slots = 1
    offset = random_below(rng, len(on_pump))
    for index in range(len(on_pump)):
        mate = on_pump[(offset + index) % len(on_pump)]
        if mate == sector:
            continue
        if slots == MAX_SLOTS or uniform(rng) > MOVE.mate_chance:
            break
        fill_slot(model, dp, slots, mate, count(masks[mate]))
        if fits_in_cells(dp, slots + 1, MOVE.mate_cells):
            slots += 1
    return slots


@kernel
def _draw_price_share(rng: Rng) -> float:
    if uniform(rng) < MOVE.price_share_chance:
        return uniform(rng)
    return 0.0


@kernel_inline
def _add_noise(dp: PumpDP, rng: Rng, temperature: float) -> None:
    for window in range(dp.run_cost.shape[1]):
        dp.run_cost[0, window] += temperature * uniform(rng)


@kernel_inline
def _solve_and_apply(model: Model, dp: PumpDP, state: AnnealingState, slots: int) -> float:
    delta = 0.0
    if solve_dp(dp, slots) < np.inf:
        for slot in range(slots):
            if dp.mask[slot] != state.solution.masks[dp.sector[slot]]:
                delta += apply_change(model, state, dp.sector[slot], dp.mask[slot])
    return delta


@kernel_inline
def _set_costs(
    model: Model, dp: PumpDP, state: AnnealingState, slots: int, price_share: float, ignores_room: bool
) -> None:
    """Price each slot's windows, and bar those in which a sector of the pump that stays is running."""
    busy = state.solution.busy[model.pump[dp.sector[0]]]
    for slot in range(slots):
        busy ^= state.solution.masks[dp.sector[slot]]
    for slot in range(slots):
        set_base_costs(model, dp, slot, model.allowed[dp.sector[slot]] & ~busy)
        _charge_for_room(model, dp, state, slots, slot, price_share, ignores_room)


@kernel
def _charge_for_room(
    model: Model, dp: PumpDP, state: AnnealingState, slots: int, slot: int, price_share: float, ignores_room: bool
) -> None:
    """The flow that fits pays `price_share` of the window's price, and the rest pays as overflow."""
    windows = dp.run_cost.shape[1]
    flow = model.flow[dp.sector[slot]]
    row = model.row[dp.sector[slot]]
    room = dp.cells  # by window, with the slots' sectors taken out. The cells are free until the programme runs
    while row >= 0:
        for window in range(windows):
            room[window] = np.inf if ignores_room else state.solution.room[row, window]
        for mate in dp.sector[:slots]:
            if loads_row(model, mate, row):
                for window in range(windows):
                    room[window] += model.flow[mate] * (state.solution.masks[mate] >> window & 1)
        for window in range(windows):
            overflow = flow - min(max(room[window], 0.0), flow)
            starts_overflow = 0 <= room[window] < flow
            priced = price_share * (flow - overflow) + overflow
            fined = overflow + state.fixed_overflow * starts_overflow
            dp.run_cost[slot, window] += state.prices[row, window] * priced + state.fines[row, window] * fined
        row = model.parent[row]
