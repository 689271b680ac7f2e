"""The Lagrangian relaxation: the limits are dropped and charged for, so that each pump can be solved by itself.

    L(prices) = Σ over the pumps of min(objective + prices · load) - prices · limit

For any prices that are not negative, L is a lower bound on the objective.
"""

import math
from typing import NamedTuple

import numpy as np

from scheduling.solver.search.attainable import CellBudget, joint_cells
from scheduling.solver.search.bits import trimmed
from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.model import Floats, Ints, Model, sectors_of_pump
from scheduling.solver.search.pump_dp import PumpDP, fill_slot, fill_slots, set_base_costs, solve_dp
from scheduling.solver.search.solution import objective_of
from scheduling.solver.stop import Stop


class LargePumpParams(NamedTuple):
    """For a pump whose sectors are too many for one programme."""

    batch_cells: int = 2**10  # the largest programme for a batch of them
    subgradient_steps: int = 20  # on the pump's prices
    step_decay: float = 0.9  # a step's length over that of the one before


LARGE_PUMP = LargePumpParams()
THOROUGH_BUDGET = CellBudget(all_pumps=2 * 10**10, most_a_pump=2**30)  # about three seconds
THOROUGH_PARTS = 64  # between which it looks whether the solve must stop


class Relaxation(NamedTuple):
    masks: Ints  # by sector; they keep every rule but the limits
    objectives: Floats  # by sector
    value: float  # what these masks pay, less the price of the limits
    bound: float  # a lower bound on the objective: `value`, or less where a pump was placed in batches


class Multipliers(NamedTuple):
    prices: Floats  # by row and window, for a unit of flow
    pump_prices: Floats  # by window, for the use of the pump in hand if it is placed in batches


def solve_relaxation(model: Model, dp: PumpDP, attainable: Ints, prices: Floats) -> Relaxation:
    """Quickly: where there are many long pumps, they are placed in batches. `prices` are not negative."""
    masks, objectives = np.zeros_like(model.flow), np.zeros(len(model.flow))
    pumps = np.arange(len(model.pump_start) - 1)
    multipliers = Multipliers(prices, np.zeros(prices.shape[1]))
    paid, least_paid = _solve_pumps(model, dp, pumps, joint_cells(model), attainable, multipliers, masks, objectives)
    price_of_limits = float(np.sum(prices * model.limit))
    return Relaxation(masks, objectives, value=paid - price_of_limits, bound=least_paid - price_of_limits)


def thorough_bound(model: Model, dp: PumpDP, attainable: Ints, prices: Floats, stop: Stop) -> float:
    """The bound with programmes that may take seconds in all. Minus infinity if the solve must stop first."""
    masks, objectives = np.zeros_like(model.flow), np.zeros(len(model.flow))
    multipliers = Multipliers(prices, np.zeros(prices.shape[1]))
    cells = joint_cells(model, THOROUGH_BUDGET)
    bound = -float(np.sum(prices * model.limit))
    for pumps in np.array_split(np.arange(len(model.pump_start) - 1), THOROUGH_PARTS):
        if stop.interrupts():
            return -math.inf
        bound += _solve_pumps(model, dp, pumps, cells, attainable, multipliers, masks, objectives)[1]
    return bound


@kernel
def _solve_pumps(
    model: Model,
    dp: PumpDP,
    pumps: Ints,
    cells: int,
    attainable: Ints,
    multipliers: Multipliers,
    masks: Ints,
    objectives: Floats,
) -> tuple[float, float]:
    """Write `masks` and `objectives`. Return what the pumps pay, and a lower bound on what they must."""
    paid = least_paid = 0.0
    for pump in pumps:
        first, end = model.pump_start[pump], model.pump_start[pump + 1]
        is_joint = fill_slots(model, dp, model.hours, first, end, cells) == end - first
        batch_cells = cells if is_joint else min(cells, LARGE_PUMP.batch_cells)
        is_placed = _place_in_batches(model, dp, batch_cells, multipliers.prices, pump, masks)
        pump_paid = 0.0
        for sector in sectors_of_pump(model, pump):
            if not is_placed:
                masks[sector] = trimmed(attainable[sector], model.hours[sector])
            objectives[sector] = objective_of(model, sector, masks[sector])
            pump_paid += objectives[sector] + _price_of_load(model, multipliers.prices, sector, masks[sector])
        paid += pump_paid
        least_paid += pump_paid if is_joint else _subgradient_bound(model, dp, multipliers, pump, pump_paid)
    return paid, least_paid


@kernel
def _place_in_batches(model: Model, dp: PumpDP, cells: int, prices: Floats, pump: int, masks: Ints) -> bool:
    """Place as many together as `cells` allows, and the next in the windows that those leave."""
    first, end = model.pump_start[pump], model.pump_start[pump + 1]
    busy = 0
    while first < end:
        slots = fill_slots(model, dp, model.hours, first, end, cells)
        first += slots
        for slot in range(slots):
            _set_priced_costs(model, dp, prices, slot, busy)
        if solve_dp(dp, slots) == np.inf:
            return False
        for slot in range(slots):
            masks[dp.sector[slot]] = dp.mask[slot]
            busy |= dp.mask[slot]
    return True


@kernel
def _subgradient_bound(model: Model, dp: PumpDP, multipliers: Multipliers, pump: int, target: float) -> float:
    """Let the pump's sectors overlap and charge them for its windows. Any such prices give a bound on what it pays.

    The prices rise where sectors overlap and fall where none runs, in Polyak steps aimed at `target`:

        price[j] ← max(price[j] + decay^step · (target - value) / |subgradient|² · subgradient[j], 0)
    """
    pump_prices = multipliers.pump_prices
    for window in range(len(pump_prices)):
        pump_prices[window] = 0.0
    subgradient = dp.run_cost[1]  # only slot 0 is solved here, so this row is free
    bound = 0.0
    for step in range(LARGE_PUMP.subgradient_steps):
        value = _solve_overlapping(model, dp, multipliers, pump, subgradient)
        bound = max(bound, value)
        squared_norm = 0.0
        for window in range(len(pump_prices)):
            if pump_prices[window] > 0 or subgradient[window] > 0:
                squared_norm += subgradient[window] ** 2
        if squared_norm == 0:
            break
        length = LARGE_PUMP.step_decay**step * (target - value) / squared_norm
        for window in range(len(pump_prices)):
            pump_prices[window] = max(pump_prices[window] + length * subgradient[window], 0.0)
    return bound


@kernel
def _solve_overlapping(model: Model, dp: PumpDP, multipliers: Multipliers, pump: int, subgradient: Floats) -> float:
    """Solve each of the pump's sectors by itself, and return the value. The subgradient is those running, less 1."""
    pump_prices = multipliers.pump_prices
    value = 0.0
    for window in range(len(pump_prices)):
        value -= pump_prices[window]
        subgradient[window] = -1
    for sector in sectors_of_pump(model, pump):
        fill_slot(model, dp, 0, sector, model.hours[sector])
        _set_priced_costs(model, dp, multipliers.prices, 0, 0)
        _add_pump_prices(dp, 0, pump_prices)
        value += solve_dp(dp, 1)
        for window in range(len(pump_prices)):
            subgradient[window] += dp.mask[0] >> window & 1
    return value


@kernel
def _set_priced_costs(model: Model, dp: PumpDP, prices: Floats, slot: int, busy: int) -> None:
    sector = dp.sector[slot]
    set_base_costs(model, dp, slot, model.allowed[sector] & ~busy)
    row = model.row[sector]
    while row >= 0:
        for window in range(dp.run_cost.shape[1]):
            dp.run_cost[slot, window] += model.flow[sector] * prices[row, window]
        row = model.parent[row]


@kernel
def _add_pump_prices(dp: PumpDP, slot: int, pump_prices: Floats) -> None:
    for window in range(len(pump_prices)):
        dp.run_cost[slot, window] += pump_prices[window]


@kernel
def _price_of_load(model: Model, prices: Floats, sector: int, mask: int) -> float:
    total = 0.0
    row = model.row[sector]
    while row >= 0:
        for window in range(prices.shape[1]):
            total += prices[row, window] * (mask >> window & 1)
        row = model.parent[row]
    return float(total * model.flow[sector])
