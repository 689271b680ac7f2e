"""What is left to plan of a timed problem, as the arrays that kernels read."""

from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from scheduling.solver.problem import Problem
from scheduling.solver.search.model import Floats, Ints, build_model, flow_units, path_of, weighted_model
from scheduling.solver.timed.commitments import PumpJob
from scheduling.solver.timed.usage import TimedUsage

LEFT_OUT_OVER_COST = 1e6  # in the pump's programme, water that is left out weighs this many times what it costs to pump
LEAST_FLOW = 1000  # in units: a sector that draws nothing still wants its minutes
LEAST_COST = 1e-6  # keeps `unit_cost` above 0 on a day when nothing is charged
LOAD_DIGITS = 6

# The columns of `sectors`:
FLOW, ALLOWED, MAX_BLOCKS, ROW, ASKED, IS_ONE_OF_SEVERAL, HAS_PRIORITY = range(7)
# The columns of `pumps`. It has one more row, which holds where the last pump's sectors, blocks and rows end.
FIRST_SECTOR, FIRST_BLOCK, FIRST_ROW, IS_FREE, MAX_STARTS, IS_RUNNING, IS_IN_A_BLOCK, QUIET = range(8)
QUIET_COLUMNS = 4  # two stretches


class TimedModel(NamedTuple):
    """Sectors are numbered pump after pump, and once for each turn. A *row* is a limit, as in `search.model`.

    Columns of one table stand in for separate arrays, since each array makes every kernel slower to compile and call.
    """

    sectors: Ints
    pumps: Ints
    hour_cost: Floats  # by sector and window
    pump_rows: Ints  # those that each pump loads, pump after pump
    parent: Ints  # by row
    width: int  # of a window, in minutes
    step: int  # every time is a multiple of this many minutes
    first_window: int  # that has not begun
    unit_cost: float  # of a unit of flow for an hour: the scale of every price


class Models(NamedTuple):
    true: TimedModel
    weighted: TimedModel  # the same object where the problem has no weights
    room: Ints  # by row and window: the limit, less what is fixed


def build_timed_models(problem: Problem, jobs: list[PumpJob], fixed: TimedUsage, begun: int) -> Models:
    base = build_model(problem)
    index_of = {sector.id: index for index, sector in enumerate(problem.sectors)}
    sector_jobs = [sector_job for job in jobs for sector_job in job.sectors]
    chosen = _ints(index_of[sector_job.sector.id] for sector_job in sector_jobs)
    max_blocks = _ints(sector_job.blocks for sector_job in sector_jobs)
    asked = _ints(sector_job.minutes for sector_job in sector_jobs)
    has_other_turns = np.bincount(chosen)[chosen] > 1
    has_priority = _ints(sector_job.sector.priority for sector_job in sector_jobs)
    sectors = np.column_stack(
        [base.flow[chosen], base.allowed[chosen], max_blocks, base.row[chosen], asked, has_other_turns, has_priority]
    )

    paths = [path_of(base, row) for row in range(len(base.parent))]
    rows = base.row.tolist()
    pump_rows = [{row for item in job.sectors for row in paths[rows[index_of[item.sector.id]]]} for job in jobs]
    volume = np.maximum(sectors[:, FLOW], LEAST_FLOW) * asked
    true = TimedModel(
        sectors=sectors,
        pumps=_pump_table(jobs, pump_rows, problem),
        hour_cost=base.hour_cost[chosen],
        pump_rows=_ints(row for loaded in pump_rows for row in sorted(loaded)),
        parent=base.parent,
        width=problem.window_minutes,
        step=problem.step_minutes,
        first_window=begun,
        unit_cost=max(float(base.hour_cost[chosen].max(axis=1) @ asked), LEAST_COST) / max(float(volume.sum()), 1),
    )
    weighted = weighted_model(base, problem)
    fixed_load = flow_units(np.round(list(fixed.load.values()), LOAD_DIGITS))
    return Models(
        true=true,
        weighted=true if weighted is base else true._replace(hour_cost=weighted.hour_cost[chosen]),
        room=np.maximum(base.limit - fixed_load, 0),
    )


def _pump_table(jobs: list[PumpJob], pump_rows: list[set[int]], problem: Problem) -> Ints:
    pumps = np.zeros((len(jobs) + 1, QUIET + QUIET_COLUMNS), np.int64)
    pumps[1:, FIRST_SECTOR] = list(accumulate(len(job.sectors) for job in jobs))
    pumps[1:, FIRST_BLOCK] = list(accumulate(_most_blocks(job, problem.window_count) for job in jobs))
    pumps[1:, FIRST_ROW] = list(accumulate(map(len, pump_rows)))
    for pump, job in enumerate(jobs):
        is_free = len(job.sectors) > 1 and not job.pump.rules.in_order
        quiet = [
            _on_an_edge_if_outside(minute, problem)
            for stretch in job.pump.rules.quiet_stretches()
            for minute in stretch
        ]
        values = [is_free, job.starts, job.is_running, job.is_in_a_block, *quiet]
        pumps[pump, IS_FREE : IS_FREE + len(values)] = values
    return pumps


def _on_an_edge_if_outside(minute: int, problem: Problem) -> int:
    """Quiet hours that end inside a window make the programme slower."""
    if minute < 0:
        return -problem.window_minutes
    return minute if minute <= problem.day_minutes else problem.day_minutes + problem.window_minutes


def _most_blocks(job: PumpJob, window_count: int) -> int:
    """Each start can part one sector in two."""
    return min(len(job.sectors) + min(job.starts, window_count), sum(item.blocks for item in job.sectors))


def without_forced_stops(model: TimedModel) -> TimedModel:
    """With quiet hours that begin no sooner than the first window, so that stopping there wakes nobody."""
    pumps = model.pumps.copy()
    if model.first_window:
        beginnings = pumps[:, QUIET : QUIET + QUIET_COLUMNS : 2]
        np.maximum(beginnings, model.first_window * model.width, out=beginnings, where=pumps[:, [IS_RUNNING]] > 0)
    return model._replace(pumps=pumps)


def pump_of_each_sector(model: TimedModel) -> Ints:
    return np.repeat(np.arange(len(model.pumps) - 1), np.diff(model.pumps[:, FIRST_SECTOR]))


def by_pump(model: TimedModel, by_sector: Ints | Floats) -> Floats:
    """Add values up over each pump's sectors."""
    return np.add.reduceat(by_sector.astype(np.float64), model.pumps[:-1, FIRST_SECTOR])


def _ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)
