"""The annealing's current solution, which may overflow, and the best one that it has passed that does not.

A *hard* limit fines overflow, and gives nothing for spare room. A *soft* one charges by the augmented Lagrangian, so
that the small canals under it can be settled without upsetting its balance at each move.
"""

from typing import NamedTuple, Protocol, cast

import numpy as np

from scheduling.solver.search.bits import first
from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.model import Floats, Ints, Model
from scheduling.solver.search.solution import Solution, objective_of, totals


class PenaltyParams(NamedTuple):
    """How overflow is fined. Each limit has a fine for a unit in each window, which adapts as the search goes."""

    first_fine: float = 0.1  # in mean costs of the same water
    least_fine: float = 0.01  # likewise
    rate: float = 0.1  # by how much of itself a fine rises in an update
    fixed_overflow: float = 0.02  # in mean flows of a sector: any overflow is fined as if it were this much larger


PENALTY = PenaltyParams()
MAX_CHANGES = 256  # in one move
DRIFT = 1e-11  # relative: the error that the running objective may gather, and which is no improvement


class Counters(Protocol):
    """The numbers that kernels change. They are a numpy record, since the fields of a tuple cannot be assigned."""

    objective: float
    best_objective: float  # infinite until a solution is within the limits
    overflows: int  # how many limits are exceeded, counting each window
    changes: int  # the length of the undo log
    dirty: int  # the length of `dirty_sectors`


COUNTERS_DTYPE = np.dtype(list(Counters.__annotations__.items()), align=True)


class AnnealingState(NamedTuple):
    solution: Solution
    prices: Floats  # by row and window, for a unit
    fines: Floats  # by row and window, for a unit
    stiffness: Floats  # by row; 0 where it is hard
    least_fine: float
    fixed_overflow: float  # in units
    counters: Counters
    best_masks: Ints  # by sector
    dirty_sectors: Ints  # those that may differ from `best_masks`
    is_dirty: Ints  # by sector
    undo_sectors: Ints  # the sectors that the move in hand has changed
    undo_masks: Ints  # the mask that each of them had


def new_annealing_state(
    model: Model, solution: Solution, prices: Floats, unit_cost: float, mean_flow: float
) -> AnnealingState:
    counters = cast(Counters, np.zeros(1, COUNTERS_DTYPE).view(np.recarray)[0])
    counters.objective = totals(model, solution.masks).objective
    counters.overflows = int(np.count_nonzero(solution.room < 0))
    counters.best_objective = np.inf if counters.overflows else counters.objective
    return AnnealingState(
        solution=solution,
        prices=prices,
        fines=np.full(prices.shape, PENALTY.first_fine * unit_cost),
        stiffness=np.zeros(len(prices)),
        least_fine=PENALTY.least_fine * unit_cost,
        fixed_overflow=PENALTY.fixed_overflow * mean_flow,
        counters=counters,
        best_masks=solution.masks.copy(),
        dirty_sectors=np.zeros_like(solution.masks),
        is_dirty=np.zeros_like(solution.masks),
        undo_sectors=np.zeros(MAX_CHANGES, np.int64),
        undo_masks=np.zeros(MAX_CHANGES, np.int64),
    )


@kernel
def penalty(state: AnnealingState, row: int, window: int, room: int) -> float:
    """A hard limit: price · overflow + fine · (overflow + fixed_overflow). A soft one: max(λ - ρ · room, 0)² / 2ρ."""
    stiffness = state.stiffness[row]
    if stiffness:
        return float(max(state.prices[row, window] - stiffness * room, 0.0) ** 2 / (2 * stiffness))
    if room >= 0:
        return 0.0
    overflow = float(-room)
    return float(state.prices[row, window] * overflow + state.fines[row, window] * (overflow + state.fixed_overflow))


@kernel
def update_fines(state: AnnealingState, decay: float, most_fine: float) -> None:
    """A hard limit's fine rises while it overflows, and otherwise falls `decay` times as fast."""
    for row in range(state.fines.shape[0]):
        if state.stiffness[row]:
            continue
        for window in range(state.fines.shape[1]):
            direction = 1 if state.solution.room[row, window] < 0 else -decay
            fine = state.fines[row, window] * (1 + PENALTY.rate * direction)
            state.fines[row, window] = min(max(fine, state.least_fine), most_fine)


@kernel
def apply_change(model: Model, state: AnnealingState, sector: int, mask: int) -> float:
    """Give the sector these windows, in a way that can be undone. Return the change in objective and penalty."""
    counters = state.counters
    state.undo_sectors[counters.changes] = sector
    state.undo_masks[counters.changes] = state.solution.masks[sector]
    counters.changes += 1
    return _set_mask(model, state, sector, mask)


@kernel
def reject_move(model: Model, state: AnnealingState) -> None:
    counters = state.counters
    while counters.changes:
        counters.changes -= 1
        _set_mask(model, state, state.undo_sectors[counters.changes], state.undo_masks[counters.changes])


@kernel
def accept_move(state: AnnealingState) -> None:
    counters = state.counters
    for sector in state.undo_sectors[: counters.changes]:
        if not state.is_dirty[sector]:
            state.is_dirty[sector] = 1
            state.dirty_sectors[counters.dirty] = sector
            counters.dirty += 1
    counters.changes = 0
    if counters.overflows == 0 and counters.objective < counters.best_objective * (1 - DRIFT):
        _save_best(state)


@kernel
def _save_best(state: AnnealingState) -> None:
    """Only the dirty sectors are copied."""
    counters = state.counters
    counters.best_objective = counters.objective
    for sector in state.dirty_sectors[: counters.dirty]:
        state.best_masks[sector] = state.solution.masks[sector]
        state.is_dirty[sector] = 0
    counters.dirty = 0


@kernel
def _set_mask(model: Model, state: AnnealingState, sector: int, mask: int) -> float:
    """Do what `assign` does, keep the counters true, and return the change in objective and penalty."""
    solution = state.solution
    counters = state.counters
    old_mask = solution.masks[sector]
    delta = objective_of(model, sector, mask) - objective_of(model, sector, old_mask)
    counters.objective += delta
    changed = old_mask ^ mask
    while changed:
        window = first(changed)
        changed &= changed - 1
        freed = model.flow[sector] if old_mask >> window & 1 else -model.flow[sector]
        row = model.row[sector]
        while row >= 0:
            before = solution.room[row, window]
            after = before + freed
            solution.room[row, window] = after
            if min(before, after) < 0 or state.stiffness[row]:
                delta += penalty(state, row, window, after) - penalty(state, row, window, before)
                counters.overflows += int(after < 0) - int(before < 0)
            row = model.parent[row]
    solution.busy[model.pump[sector]] ^= old_mask ^ mask
    solution.masks[sector] = mask
    return delta
