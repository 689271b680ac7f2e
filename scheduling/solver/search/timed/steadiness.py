"""The previous times as the search holds them, and the bonus for keeping them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from scheduling.solver.search.model import Floats, Ints
from scheduling.solver.search.timed.best_response import Steadiness
from scheduling.solver.search.timed.model import ASKED, FIRST_BLOCK, MAX_BLOCKS, TimedModel, by_pump
from scheduling.solver.search.timed.sequence_dp import OFF, ON
from scheduling.solver.search.timed.solution import TimedSolution, empty_solution, set_times
from scheduling.solver.timed.commitments import Commitments, PumpJob
from scheduling.solver.timed.pumps import starting_blocks
from scheduling.solver.times import HOUR, Times, since
from scheduling.solver.window_masks import mask_of


@dataclass(frozen=True)
class SteadinessParams:
    # In parts of the pump's own objective:
    bonus: float = 0.02  # for keeping all its times
    start_charge: float = 0.01  # for each start at another time
    issued_start_charge: float = 0.02  # on a day whose orders are issued
    usual_blocks: int = 4  # a sector, whose penalties count in the most that a pump could pay


PARAMS = SteadinessParams()


def no_steadiness(model: TimedModel) -> Steadiness:
    pumps = len(model.pumps) - 1
    nothing = empty_solution(model, np.zeros((0, 0), np.int64))
    return Steadiness(nothing.blocks, nothing.block_count, np.zeros(pumps, np.int64), np.zeros(pumps), np.zeros(pumps))


def build_steadiness(
    model: TimedModel, jobs: list[PumpJob], commitments: Commitments, objectives: Floats
) -> Steadiness:
    """`objectives` are what each pump would pay with the district to itself."""
    previous = empty_solution(model, np.zeros((0, 0), np.int64))
    start_windows = np.zeros(len(jobs), np.int64)
    windows = range(model.hour_cost.shape[1])
    for pump, job in enumerate(jobs):
        starts = (block.on // model.width for block in starting_blocks(job.pump.blocks(commitments.previous)))
        start_windows[pump] = mask_of(window for window in starts if window in windows)
        if times := _times_to_keep(model, job, commitments):
            set_times(model, previous, pump, job, times)
    bonus, start_charge = PARAMS.bonus * objectives, PARAMS.start_charge * objectives
    if commitments.are_issued:
        # More than any saving, and never less than the mean, so that what counts is how many orders change.
        hours_and_blocks = model.sectors[:, ASKED] / HOUR + np.minimum(
            model.sectors[:, MAX_BLOCKS], PARAMS.usual_blocks
        )
        dearest = by_pump(model, model.hour_cost.max(axis=1) * hours_and_blocks)
        bonus = np.maximum(dearest, dearest.mean())
        start_charge = PARAMS.issued_start_charge * objectives
    return Steadiness(previous.blocks, previous.block_count, start_windows, bonus, start_charge * (start_windows > 0))


def _times_to_keep(model: TimedModel, job: PumpJob, commitments: Commitments) -> Times | None:
    """What is still to come of the pump's previous times, if it could run them now. The windows are checked later."""
    previous = commitments.previous
    edge = model.first_window * model.width
    blocks = job.pump.blocks(previous)
    first_minute = 0 if commitments.are_issued else edge
    minutes = range(first_minute, model.hour_cost.shape[1] * model.width + 1, model.step)
    if not all(on < off and on in minutes and off in minutes for on, off, _place in blocks):
        return None
    ahead = {item.sector.id: since(previous.get(item.sector.id, ()), edge) for item in job.sectors}
    is_all_in_the_job = sum(map(len, ahead.values())) == sum(block.off > edge for block in blocks)
    return ahead if is_all_in_the_job and not any(job.pump.faults(previous, model.width)) else None


def unsteadiness(model: TimedModel, solution: TimedSolution, steadiness: Steadiness) -> float:
    """The bonuses that the solution forgoes, and what its starts at other times are charged."""
    pump = np.repeat(np.arange(len(solution.block_count)), np.diff(model.pumps[:, FIRST_BLOCK]))
    position = np.arange(len(pump)) - model.pumps[pump, FIRST_BLOCK]
    on, off = solution.blocks[:, ON], solution.blocks[:, OFF]
    is_a_start = (position < solution.block_count[pump]) & ((position == 0) | (on != np.roll(off, 1)))
    pump, window = pump[is_a_start], on[is_a_start] // model.width
    start_charges = steadiness.start_charge[pump] @ (1 - (steadiness.start_windows[pump] >> window & 1))
    return float(start_charges + steadiness.bonus @ ~kept_pumps(model, solution, steadiness))


def kept_pumps(model: TimedModel, solution: TimedSolution, steadiness: Steadiness) -> NDArray[np.bool_]:
    """By pump, whether it has its previous times."""
    first_blocks: Ints = model.pumps[:-1, FIRST_BLOCK]
    ends = np.repeat(first_blocks + solution.block_count, np.diff(model.pumps[:, FIRST_BLOCK]))
    differs = (solution.blocks != steadiness.blocks).any(axis=1) & (np.arange(len(ends)) < ends)
    return np.asarray((solution.block_count == steadiness.block_count) & ~np.logical_or.reduceat(differs, first_blocks))
