"""Let each lot in turn take its best option, with the best times of its pumps under it.

    value(lot) = min over the options of (surcharge + Σ over its pumps of the pump's best response)

The pumps respond one after another, so that each is charged for the load of those before it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduling.solver.search.choice.options import OptionCosts
from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.model import Floats, Ints
from scheduling.solver.search.rng import Rng
from scheduling.solver.search.timed.best_response import (
    SUM_NOISE,
    Charges,
    Steadiness,
    Sweep,
    choose_blocks,
    overflows,
    set_charges,
)
from scheduling.solver.search.timed.model import FIRST_BLOCK, FIRST_SECTOR, TimedModel
from scheduling.solver.search.timed.sequence_dp import ON, SequenceDP
from scheduling.solver.search.timed.sequence_states import SECTOR
from scheduling.solver.search.timed.solution import TimedSolution, draw, note_minutes


class Choosing(NamedTuple):
    lot_pumps: Ints  # lot after lot
    first_pump: Ints  # by lot, and one more
    is_tried: NDArray[np.bool_]  # by lot and option. The one that it has is tried anyway
    surcharge: Floats  # by lot, for any option but 0
    regret: Floats  # by lot and option: its value when it was last tried, less that of the option which the lot had
    orders: Ints  # by option and sector: the `sequence` that was last found best under it
    kept: TimedSolution  # working space: the best times of the lot in hand
    compares_money: bool  # options are compared without the start penalties, by which their times are still chosen


@kernel
def respond_by_lot(
    model: TimedModel,
    dp: SequenceDP,
    solution: TimedSolution,
    steadiness: Steadiness,
    charges: Charges,
    sweep: Sweep,
    costs: OptionCosts,
    choosing: Choosing,
    lots: Ints,
    rng: Rng,
) -> None:
    """The model's `hour_cost` is written over. A lot that finds no way keeps its option and its blocks."""
    option_count = len(choosing.orders)
    for lot in lots:
        pumps = choosing.lot_pumps[choosing.first_pump[lot] : choosing.first_pump[lot + 1]]
        if not sweep.only_overflowing or _any_overflows(model, solution, pumps):
            had = solution.option[pumps[0]]
            best = value_had = np.inf
            _draw_pumps(model, solution, pumps, -1)
            _copy_pumps(model, solution, choosing.kept, pumps)
            _copy_order(model, solution.sequence, choosing.orders[had], pumps)
            for turn in range(option_count):
                option = (had + turn) % option_count
                if turn and not choosing.is_tried[lot, option]:
                    continue
                _copy_order(model, choosing.orders[option], solution.sequence, pumps)
                value = 0.0
                for pump in pumps:
                    _set_option(model, solution, costs, pump, option)
                    set_charges(model, dp, solution.room, steadiness, charges, pump)
                    value += choose_blocks(model, dp, solution, steadiness, sweep, pump, rng)
                    value -= _start_penalties(model, solution, pump) if choosing.compares_money else 0.0
                    draw(model, solution, pump, 1)
                _draw_pumps(model, solution, pumps, -1)
                _copy_order(model, solution.sequence, choosing.orders[option], pumps)

                value_had = value if turn == 0 else value_had
                if max(value, value_had) < np.inf:
                    choosing.regret[lot, option] = value - value_had
                value += choosing.surcharge[lot] if option else 0.0
                if value < best - SUM_NOISE * abs(value):
                    best = value
                    _copy_pumps(model, solution, choosing.kept, pumps)
                else:
                    _copy_pumps(model, choosing.kept, solution, pumps)
            _copy_order(model, choosing.orders[solution.option[pumps[0]]], solution.sequence, pumps)
            _draw_pumps(model, solution, pumps, 1)
        for pump in pumps:
            note_minutes(model, solution, pump)


@kernel
def _start_penalties(model: TimedModel, solution: TimedSolution, pump: int) -> float:
    first = model.pumps[pump, FIRST_BLOCK]
    total = 0.0
    for block in solution.blocks[first : first + solution.block_count[pump]]:
        total += model.hour_cost[block[SECTOR], block[ON] // model.width]
    return total


@kernel
def _any_overflows(model: TimedModel, solution: TimedSolution, pumps: Ints) -> bool:
    count = 0
    for pump in pumps:
        count += overflows(model, solution, pump)
    return count > 0


@kernel
def _draw_pumps(model: TimedModel, solution: TimedSolution, pumps: Ints, sign: int) -> None:
    for pump in pumps:
        draw(model, solution, pump, sign)


@kernel
def _set_option(model: TimedModel, solution: TimedSolution, costs: OptionCosts, pump: int, option: int) -> None:
    solution.option[pump] = option
    for sector in range(model.pumps[pump, FIRST_SECTOR], model.pumps[pump + 1, FIRST_SECTOR]):
        hour_cost, base, energy = (
            model.hour_cost[sector],
            costs.base[sector],
            costs.energy[costs.tariff[sector, option]],
        )
        for window in range(len(hour_cost)):
            hour_cost[window] = base[window] + costs.power[sector] * energy[window]


@kernel
def _copy_pumps(model: TimedModel, source: TimedSolution, target: TimedSolution, pumps: Ints) -> None:
    """Their blocks and their option."""
    for pump in pumps:
        target.option[pump] = source.option[pump]
        target.block_count[pump] = source.block_count[pump]
        first = model.pumps[pump, FIRST_BLOCK]
        for block in range(first, first + source.block_count[pump]):
            for column in range(source.blocks.shape[1]):
                target.blocks[block, column] = source.blocks[block, column]


@kernel
def _copy_order(model: TimedModel, source: Ints, target: Ints, pumps: Ints) -> None:
    for pump in pumps:
        for place in range(model.pumps[pump, FIRST_SECTOR], model.pumps[pump + 1, FIRST_SECTOR]):
            target[place] = source[place]
