"""The least that each pump pays at some prices when its sectors run for whole hours, in any order."""

import numpy as np

from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.joint_dp import MAX_SLOTS
from scheduling.solver.search.model import Floats, Ints
from scheduling.solver.search.pump_dp import PumpDP, fits_in_cells, solve_dp
from scheduling.solver.search.timed.free_order_bound import path_prices
from scheduling.solver.search.timed.model import ALLOWED, FIRST_SECTOR, FLOW, MAX_BLOCKS, ROW, TimedModel
from scheduling.solver.stop import Stop
from scheduling.solver.times import HOUR

MOST_CELLS = 2**23  # of one pump's programme
PUMPS_A_STEP = 200  # between two looks at the clock


def hourly_bounds(model: TimedModel, dp: PumpDP, first_turn: Ints, minutes: Ints, prices: Floats, stop: Stop) -> Floats:
    """By pump; NaN for one that is too large for the joint programme, or that there was no time for.

    A sector that the model holds once for each turn is put together again in its `first_turn`.
    """
    hours = np.bincount(first_turn, minutes, len(minutes)).astype(np.int64) // HOUR
    sectors = model.sectors.copy()
    sectors[:, MAX_BLOCKS] = np.bincount(first_turn, sectors[:, MAX_BLOCKS], len(minutes))
    run_cost = model.hour_cost + path_prices(model, prices)[sectors[:, ROW]] * sectors[:, FLOW, None]
    values = np.full(len(model.pumps) - 1, np.nan)
    for first in range(0, len(values), PUMPS_A_STEP):
        if first and stop.interrupts():
            break
        end = min(first + PUMPS_A_STEP, len(values))
        _solve_pumps(model._replace(sectors=sectors), dp, hours, run_cost, first, end, values)
    return values


@kernel
def _solve_pumps(
    model: TimedModel, dp: PumpDP, hours: Ints, run_cost: Floats, first: int, end: int, values: Floats
) -> None:
    for pump in range(first, end):
        slots = 0
        for sector in range(model.pumps[pump, FIRST_SECTOR], model.pumps[pump + 1, FIRST_SECTOR]):
            if hours[sector] and slots < MAX_SLOTS:
                dp.hours[slots] = hours[sector]
                dp.max_blocks[slots] = model.sectors[sector, MAX_BLOCKS]
                for window in range(run_cost.shape[1]):
                    is_allowed = model.sectors[sector, ALLOWED] >> window & 1
                    dp.run_cost[slots, window] = run_cost[sector, window] if is_allowed else np.inf
                    dp.start_cost[slots, window] = model.hour_cost[sector, window]
            slots += hours[sector] > 0
        if slots == 0:
            values[pump] = 0.0
        elif slots <= MAX_SLOTS and fits_in_cells(dp, slots, MOST_CELLS):
            values[pump] = solve_dp(dp, slots)
