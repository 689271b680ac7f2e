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
from scheduling.solver.search.auto.neighbours import Neighbours, choose_follower, draw_leader, draw_row
from scheduling.solver.search.auto.slots import fill_slots_from
from scheduling.solver.search.bits import first
from scheduling.solver.search.compiler import kernel, kernel_inline
from scheduling.solver.search.joint_dp import MAX_SLOTS
from scheduling.solver.search.model import Floats, Model
from scheduling.solver.search.pump_dp import PumpDP, set_base_costs, solve_dp
from scheduling.solver.search.rng import Rng, random_below, uniform
from scheduling.solver.search.solution import loads_row


class MoveParams(NamedTuple):
    max_followers: int = 4
    overflow_chance: float = 0.3  # that the leader is pushed out of a window that overflows, if its limit has one
    ignore_room_chance: float = 0.7  # that the leader goes by the window prices alone, whatever room there is
    price_share_chance: float = 0.4  # that another pays a part of those prices too, to leave room for who comes after
    push_cost_share: float = 0.15  # the leader is pushed into or out of one window by at least this much of its cost,
    push_temperatures: int = 4  # and this many times the temperature more
    mate_chance: float = 0.65  # that one more sector of the same pump is placed too
    usual_states: int = 16  # of the programme for those, which seldom lets them split
    most_states: int = 128
    most_states_chance: float = 0.35


class Step(NamedTuple):
    """Many moves at one temperature."""

    moves: int
    temperature: float
    moves_an_update: int  # of the fines
    fine_decay: float
    most_fine: float


MOVE = MoveParams()


@kernel
def anneal(model: Model, dp: PumpDP, state: AnnealingState, neighbours: Neighbours, rng: Rng, step: Step) -> None:
    """Make the step's moves, by the Metropolis rule: accept if delta ≤ -temperature · ln(uniform)."""
    for move in range(step.moves):
        threshold = -step.temperature * math.log(1 - uniform(rng))
        if try_move(model, dp, state, neighbours, rng, step.temperature, threshold) <= threshold:
            accept_move(state)
        else:
            reject_move(model, state)
        if move % step.moves_an_update == 0:
            update_fines(state, step.fine_decay, step.most_fine)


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
    leader, window = _draw_leader_and_window(state, neighbours, rng)
    old_mask = masks[leader]
    delta = _move_leader(model, dp, state, rng, leader, window, temperature)
    vacated = old_mask & ~masks[leader]
    taken = masks[leader] & ~old_mask
    for _ in range(MOVE.max_followers):
        if delta <= threshold or state.counters.changes == 0:
            break
        row, overflowing = _row_to_mend(model, state, leader, taken, vacated)
        follower = choose_follower(masks, neighbours, rng, leader, row, overflowing or taken, vacated)
        old_mask = masks[follower]
        delta += _move_follower(model, dp, state, rng, follower, temperature)
        follower_vacated = old_mask & ~masks[follower]
        follower_taken = masks[follower] & ~old_mask
        vacated = (vacated & ~follower_taken) | follower_vacated
        taken = (taken & ~follower_vacated) | follower_taken
    return delta


@kernel_inline
def _draw_leader_and_window(state: AnnealingState, neighbours: Neighbours, rng: Rng) -> tuple[int, int]:
    windows = state.prices.shape[1]
    row = draw_row(neighbours, rng)
    drawn = random_below(rng, windows)
    if not state.stiffness[row] and uniform(rng) < MOVE.overflow_chance:
        for offset in range(windows):
            window = (drawn + offset) % windows
            if state.solution.room[row, window] < 0:
                return draw_leader(state.solution.masks, neighbours, rng, row, 1 << window), window
    return draw_leader(state.solution.masks, neighbours, rng, row, 0), drawn


@kernel_inline
def _row_to_mend(model: Model, state: AnnealingState, leader: int, taken: int, vacated: int) -> tuple[int, int]:
    """Return the leader's limit that the move has harmed most, and the windows taken in which that overflows."""
    chosen, most_harm, chosen_overflowing = 0, 0.0, 0
    row = model.row[leader]
    while row >= 0:
        harm, overflowing = 0.0, 0
        changed = 0 if state.stiffness[row] else taken | vacated
        while changed:
            window = first(changed)
            changed &= changed - 1
            room = state.solution.room[row, window]
            overflowing |= (room < 0) << window
            harm += -room * state.fines[row, window] if room < 0 else room * state.prices[row, window]
        if harm > most_harm:
            chosen, most_harm, chosen_overflowing = row, harm, overflowing
        row = model.parent[row]
    return chosen, chosen_overflowing & taken


@kernel_inline
def _move_leader(
    model: Model, dp: PumpDP, state: AnnealingState, rng: Rng, sector: int, window: int, temperature: float
) -> float:
    slots = _fill_slots_with_mates(model, dp, state, rng, sector)
    ignores_room = uniform(rng) < MOVE.ignore_room_chance
    price_share = 1.0 if ignores_room else _draw_price_share(rng)
    _set_costs(model, dp, state, slots, price_share, ignores_room)
    _add_noise(dp, rng, temperature)

    push = MOVE.push_cost_share * model.hour_cost[sector, window] / (1 - uniform(rng))  # heavy-tailed
    push += MOVE.push_temperatures * temperature
    is_running = state.solution.masks[sector] >> window & 1
    dp.run_cost[0, window] += push if is_running else -push
    return _solve_and_apply(model, dp, state, slots)


@kernel_inline
def _move_follower(model: Model, dp: PumpDP, state: AnnealingState, rng: Rng, sector: int, temperature: float) -> float:
    slots = _fill_slots_with_mates(model, dp, state, rng, sector)
    _set_costs(model, dp, state, slots, _draw_price_share(rng), False)
    _add_noise(dp, rng, temperature)
    return _solve_and_apply(model, dp, state, slots)


@kernel
def _fill_slots_with_mates(model: Model, dp: PumpDP, state: AnnealingState, rng: Rng, sector: int) -> int:
    """Put the sector in slot 0, and a random few of its pump's others after it. Return how many slots are filled."""
    slots = 1
    while slots < MAX_SLOTS and uniform(rng) < MOVE.mate_chance:
        slots += 1
    most_states = MOVE.most_states if uniform(rng) < MOVE.most_states_chance else MOVE.usual_states
    return fill_slots_from(model, dp, state.solution.masks, rng, sector, slots, most_states)[0]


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
    flow = model.flow[dp.sector[slot]]
    row = model.row[dp.sector[slot]]
    costs = dp.run_cost[slot]
    room = dp.joint.cells  # by window, with the slots' sectors taken out. The cells are free until the programme runs
    while row >= 0:
        if ignores_room and not state.stiffness[row]:
            for window in range(len(costs)):
                costs[window] += state.prices[row, window] * flow
        else:
            for window in range(len(costs)):
                room[window] = state.solution.room[row, window]
            for mate in dp.sector[:slots]:
                mask = state.solution.masks[mate] if loads_row(model, mate, row) else 0
                while mask:
                    room[first(mask)] += model.flow[mate]
                    mask &= mask - 1
            if state.stiffness[row]:
                _charge_at_soft_limit(state, row, room, flow, costs)
            else:
                _charge_at_hard_limit(state, row, room, flow, price_share, costs)
        row = model.parent[row]


@kernel_inline
def _charge_at_soft_limit(state: AnnealingState, row: int, room: Floats, flow: int, costs: Floats) -> None:
    stiffness = state.stiffness[row]
    for window in range(len(costs)):
        without = state.prices[row, window] - stiffness * room[window]
        low, high = max(without, 0.0), max(without + stiffness * flow, 0.0)
        costs[window] += (high - low) * (high + low) * (0.5 / stiffness)


@kernel_inline
def _charge_at_hard_limit(
    state: AnnealingState, row: int, room: Floats, flow: int, price_share: float, costs: Floats
) -> None:
    """The flow that fits pays `price_share` of the window's price, and the rest pays as overflow."""
    for window in range(len(costs)):
        overflow = flow - min(max(room[window], 0.0), flow)
        starts_overflow = 0 <= room[window] < flow
        priced = price_share * (flow - overflow) + overflow
        fined = overflow + state.fixed_overflow * starts_overflow
        costs[window] += state.prices[row, window] * priced + state.fines[row, window] * fined
