"""A timed solution in the search: each pump's blocks, with the room that they leave kept up to date."""

from typing import NamedTuple

import numpy as np

from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.model import Floats, Ints
from scheduling.solver.search.timed.model import FIRST_BLOCK, FIRST_ROW, FIRST_SECTOR, FLOW, ROW, TimedModel
from scheduling.solver.search.timed.sequence_dp import OFF, ON
from scheduling.solver.search.timed.sequence_states import SECTOR
from scheduling.solver.timed.commitments import PumpJob
from scheduling.solver.times import HOUR, Block, Times


class TimedSolution(NamedTuple):
    blocks: Ints  # each pump's, in the order of the clock, from its FIRST_BLOCK on
    block_count: Ints  # by pump
    sequence: Ints  # each pump's sectors in the order in which they are laid end to end
    wanted: Ints  # by sector: the minutes to place. After a pump has been placed, those that it got
    room: Ints  # by row and window: the limit less the load
    option: Ints  # by pump: the tariff that its property has chosen, where there is a choice. 0 is its own

    def copy(self) -> "TimedSolution":
        return TimedSolution._make(array.copy() for array in self)


def empty_solution(model: TimedModel, room: Ints) -> TimedSolution:
    return TimedSolution(
        blocks=np.zeros((model.pumps[-1, FIRST_BLOCK], OFF + 1), np.int64),
        block_count=np.zeros(len(model.pumps) - 1, np.int64),
        sequence=np.arange(len(model.sectors)),
        wanted=np.zeros(len(model.sectors), np.int64),
        room=room.copy(),
        option=np.zeros(len(model.pumps) - 1, np.int64),
    )


def solution_of(model: TimedModel, room: Ints, blocks: Ints, block_count: Ints) -> TimedSolution:
    """The limits may be broken: the room is then negative."""
    solution = empty_solution(model, room)._replace(blocks=blocks.copy(), block_count=block_count.copy())
    _draw_all(model, solution)
    return solution


def set_times(model: TimedModel, solution: TimedSolution, pump: int, job: PumpJob, times: Times) -> None:
    """Write the pump's blocks, and leave the room as it is. It gets none if they do not fit the job's turns."""
    first_sector, first_block = model.pumps[pump, FIRST_SECTOR], model.pumps[pump, FIRST_BLOCK]
    minutes_left = [item.minutes for item in job.sectors]
    blocks = []
    for (on, off), sector_id in sorted((block, name) for name in times for block in times[name]):
        turns = [turn for turn, item in enumerate(job.sectors) if item.sector.id == sector_id and minutes_left[turn]]
        if not turns or minutes_left[turns[0]] < off - on:
            return
        minutes_left[turns[0]] -= off - on
        blocks.append((first_sector + turns[0], on, off))
    if 0 < len(blocks) <= model.pumps[pump + 1, FIRST_BLOCK] - first_block:
        solution.block_count[pump] = len(blocks)
        solution.blocks[first_block : first_block + len(blocks)] = blocks


def blocks_in_use(model: TimedModel, solution: TimedSolution) -> Ints:
    capacity = np.diff(model.pumps[:, FIRST_BLOCK])
    ends = np.repeat(model.pumps[:-1, FIRST_BLOCK] + solution.block_count, capacity)
    return solution.blocks[np.arange(len(ends)) < ends]


def times_of(model: TimedModel, solution: TimedSolution, jobs: list[PumpJob]) -> dict[str, list[Block]]:
    sector_ids = [item.sector.id for job in jobs for item in job.sectors]
    times: dict[str, list[Block]] = {sector_id: [] for sector_id in sector_ids}
    for sector, on, off in blocks_in_use(model, solution).tolist():
        times[sector_ids[sector]].append(Block(on, off))
    return times


def costs_by_pump(model: TimedModel, solution: TimedSolution) -> tuple[Floats, Floats]:
    """Return each pump's cost, and its objective."""
    costs, objectives = np.zeros((2, len(solution.block_count)))
    _write_costs(model, solution, costs, objectives)
    return costs, objectives


@kernel
def _write_costs(model: TimedModel, solution: TimedSolution, costs: Floats, objectives: Floats) -> None:
    for pump in range(len(costs)):
        first = model.pumps[pump, FIRST_BLOCK]
        for block in solution.blocks[first : first + solution.block_count[pump]]:
            hour_cost = model.hour_cost[block[SECTOR]]
            cost = block_cost(hour_cost, block[ON], block[OFF], model.width)
            costs[pump] += cost
            objectives[pump] += cost + hour_cost[block[ON] // model.width]


@kernel
def block_cost(hour_cost: Floats, on: int, off: int, width: int) -> float:
    cost = 0.0
    for window in range(on // width, (off - 1) // width + 1):
        cost += hour_cost[window] * (min(off, (window + 1) * width) - max(on, window * width))
    return cost / HOUR


@kernel
def draw(model: TimedModel, solution: TimedSolution, pump: int, sign: int) -> None:
    """Take the pump's largest flow in each window from the room, or with -1 give it back."""
    first = model.pumps[pump, FIRST_BLOCK]
    for row in model.pump_rows[model.pumps[pump, FIRST_ROW] : model.pumps[pump + 1, FIRST_ROW]]:
        shared_window, counted = -1, 0  # the last window so far, and the flow that it has been charged
        for block in solution.blocks[first : first + solution.block_count[pump]]:
            upstream = model.sectors[block[SECTOR], ROW]
            while upstream >= 0 and upstream != row:
                upstream = model.parent[upstream]
            flow = model.sectors[block[SECTOR], FLOW] if upstream == row else 0
            for window in range(block[ON] // model.width, (block[OFF] - 1) // model.width + 1):
                if window != shared_window:
                    shared_window, counted = window, 0
                solution.room[row, window] -= sign * max(flow - counted, 0)
                counted = max(counted, flow)


@kernel
def _draw_all(model: TimedModel, solution: TimedSolution) -> None:
    for pump in range(len(solution.block_count)):
        draw(model, solution, pump, 1)
        note_minutes(model, solution, pump)


@kernel
def note_minutes(model: TimedModel, solution: TimedSolution, pump: int) -> None:
    """Make what the pump's sectors want what they have."""
    for sector in range(model.pumps[pump, FIRST_SECTOR], model.pumps[pump + 1, FIRST_SECTOR]):
        solution.wanted[sector] = 0
    first = model.pumps[pump, FIRST_BLOCK]
    for block in solution.blocks[first : first + solution.block_count[pump]]:
        solution.wanted[block[SECTOR]] += block[OFF] - block[ON]


@kernel
def windows_with_less_room(model: TimedModel, solution: TimedSolution, pump: int, row: int, room: int) -> int:
    """Return in how many of the pump's windows the row has less room than this. With 0: in how many it overflows."""
    first = model.pumps[pump, FIRST_BLOCK]
    count, last_window = 0, -1
    for block in solution.blocks[first : first + solution.block_count[pump]]:
        for window in range(max(block[ON] // model.width, last_window + 1), (block[OFF] - 1) // model.width + 1):
            count += solution.room[row, window] < room
            last_window = window
    return count
