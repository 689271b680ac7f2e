"""A fractional solution in which each pump runs a mixture of a few *columns*, and the sweep that improves it.

The sweep lowers the augmented Lagrangian, under which a limit with price λ, stiffness ρ and excess x charges
max(λ + ρ x, 0) for a unit more. Each pump in turn moves weight from its dearest column to its cheapest, by the step
that is best if the charges are linear in it: the pairwise, block-coordinate form of Frank and Wolfe's method.
"""

from typing import NamedTuple

import numpy as np

from scheduling.solver.search.auto.slots import fill_slots_from
from scheduling.solver.search.bits import first
from scheduling.solver.search.compiler import kernel, kernel_inline
from scheduling.solver.search.joint_dp import MAX_SLOTS
from scheduling.solver.search.model import Floats, Ints, Model, sectors_of_pump
from scheduling.solver.search.pump_dp import PumpDP, set_base_costs, solve_dp
from scheduling.solver.search.rng import Rng, random_below, shuffle
from scheduling.solver.search.solution import objective_of, solution_of

COLUMNS = 8  # a pump
MOST_STATES = 512  # of the programme that looks for a column
SUM_NOISE = 1e-11  # relative: a column that is cheaper by less is no better


class Mixtures(NamedTuple):
    masks: Ints  # by column and sector
    weights: Floats  # by pump and column; a pump's add up to 1
    objectives: Floats  # by pump and column; infinite for one that is not filled yet
    excess: Floats  # by row and window: the load less the limit
    prices: Floats  # by row and window
    stiffness: Floats  # by row
    values: Floats  # by column, for the pump in hand: its objective and charges
    by_window: Floats  # working memory


def new_mixtures(model: Model, masks: Ints, objectives: Floats) -> Mixtures:
    """Each pump begins with these masks alone. `objectives` are by sector."""
    pump_objectives = np.bincount(model.pump, objectives)
    mixtures = Mixtures(
        masks=np.tile(masks, (COLUMNS, 1)),
        weights=np.zeros((len(pump_objectives), COLUMNS)),
        objectives=np.full((len(pump_objectives), COLUMNS), np.inf),
        excess=-solution_of(model, masks).room.astype(np.float64),
        prices=np.zeros(model.limit.shape),
        stiffness=np.zeros(len(model.limit)),
        values=np.zeros(COLUMNS),
        by_window=np.zeros(model.limit.shape[1]),
    )
    mixtures.weights[:, 0] = 1
    mixtures.objectives[:, 0] = pump_objectives
    return mixtures


@kernel
def improve_mixtures(
    model: Model, dp: PumpDP, mixtures: Mixtures, pumps: Ints, searches: int, sweeps_a_search: int, rng: Rng
) -> float:
    """A *search* is a sweep that looks for new columns. The prices move after each sweep.

    Return what the mixtures paid above their cheapest columns in the last search.
    """
    regret = 0.0
    for number in range(searches * sweeps_a_search):
        is_search = number % sweeps_a_search == 0
        shuffle(rng, pumps)
        paid_above = _sweep(model, dp, mixtures, pumps, is_search, rng)
        if is_search:
            regret = paid_above
        for row in range(len(mixtures.stiffness)):
            for window in range(len(mixtures.by_window)):
                price = mixtures.prices[row, window] + mixtures.stiffness[row] * mixtures.excess[row, window]
                mixtures.prices[row, window] = max(price, 0.0)
    return regret


@kernel_inline
def _sweep(model: Model, dp: PumpDP, mixtures: Mixtures, pumps: Ints, is_search: bool, rng: Rng) -> float:
    regret = 0.0
    for pump in pumps:
        cheapest, dearest = _value_columns(model, mixtures, pump)
        if is_search:
            cheapest = _find_column(model, dp, mixtures, pump, cheapest, rng)
        for column in range(COLUMNS):
            if mixtures.weights[pump, column]:
                regret += mixtures.weights[pump, column] * (mixtures.values[column] - mixtures.values[cheapest])
        saving = mixtures.values[dearest] - mixtures.values[cheapest]
        if saving > 0:
            curvature = _curvature(model, mixtures, pump, dearest, cheapest)
            weight = mixtures.weights[pump, dearest]
            if saving < weight * curvature:
                weight = saving / curvature
            _move_weight(model, mixtures, pump, dearest, cheapest, weight)
    return regret


@kernel_inline
def _set_charges(model: Model, mixtures: Mixtures, row: int) -> None:
    """Write in `by_window` what the row and those above it charge for a unit."""
    charges = mixtures.by_window
    for window in range(len(charges)):
        charges[window] = 0.0
    while row >= 0:
        prices, excess, stiffness = mixtures.prices[row], mixtures.excess[row], mixtures.stiffness[row]
        for window in range(len(charges)):
            charges[window] += max(prices[window] + stiffness * excess[window], 0.0)
        row = model.parent[row]


@kernel_inline
def _value_columns(model: Model, mixtures: Mixtures, pump: int) -> tuple[int, int]:
    """Write `values`. Return the cheapest column, and the dearest that has weight."""
    values = mixtures.values
    for column in range(COLUMNS):
        values[column] = mixtures.objectives[pump, column]
    charged_row = -1
    for sector in sectors_of_pump(model, pump):
        if model.row[sector] != charged_row:
            charged_row = model.row[sector]
            _set_charges(model, mixtures, charged_row)
        for column in range(COLUMNS):
            mask = mixtures.masks[column, sector] if values[column] < np.inf else 0
            charge = 0.0
            while mask:
                charge += mixtures.by_window[np.uint64(first(mask))]
                mask &= mask - 1
            values[column] += model.flow[sector] * charge
    cheapest, dearest = 0, -1
    for column in range(COLUMNS):
        if values[column] < values[cheapest]:
            cheapest = column
        if mixtures.weights[pump, column] and (dearest < 0 or values[column] > values[dearest]):
            dearest = column
    return cheapest, dearest


@kernel_inline
def _find_column(model: Model, dp: PumpDP, mixtures: Mixtures, pump: int, cheapest: int, rng: Rng) -> int:
    """Improve on the cheapest column, and keep the result in place of the least useful. Return the cheapest now."""
    sectors = sectors_of_pump(model, pump)
    masks = mixtures.masks[cheapest]
    drawn = sectors[random_below(rng, len(sectors))]
    slots, busy = fill_slots_from(model, dp, masks, rng, drawn, MAX_SLOTS, MOST_STATES)
    charged_row = model.row[sectors[-1]]
    saving = 0.0
    for slot in range(slots):
        sector = dp.sector[slot]
        if model.row[sector] != charged_row:
            charged_row = model.row[sector]
            _set_charges(model, mixtures, charged_row)
        set_base_costs(model, dp, slot, model.allowed[sector] & ~busy)
        charge = 0.0
        for window in range(len(mixtures.by_window)):
            dp.run_cost[slot, window] += model.flow[sector] * mixtures.by_window[window]
            charge += mixtures.by_window[window] * (masks[sector] >> window & 1)
        saving += objective_of(model, sector, masks[sector]) + model.flow[sector] * charge
    saving -= solve_dp(dp, slots)
    if saving <= SUM_NOISE * mixtures.values[cheapest]:
        return cheapest

    spare = _least_useful(mixtures, pump, cheapest)
    _move_weight(model, mixtures, pump, spare, cheapest, mixtures.weights[pump, spare])
    for sector in sectors:
        mixtures.masks[spare, sector] = masks[sector]
    for slot in range(slots):
        mixtures.masks[spare, dp.sector[slot]] = dp.mask[slot]
    mixtures.objectives[pump, spare] = 0.0
    for sector in sectors:
        mixtures.objectives[pump, spare] += objective_of(model, sector, mixtures.masks[spare, sector])
    mixtures.values[spare] = mixtures.values[cheapest] - saving
    return spare


@kernel_inline
def _least_useful(mixtures: Mixtures, pump: int, kept: int) -> int:
    """The column of least weight, and of those the dearest."""
    weights, values = mixtures.weights[pump], mixtures.values
    spare = 1 if kept == 0 else 0
    for column in range(COLUMNS):
        if column != kept and (weights[column], -values[column]) < (weights[spare], -values[spare]):
            spare = column
    return spare


@kernel_inline
def _curvature(model: Model, mixtures: Mixtures, pump: int, source: int, target: int) -> float:
    """How fast the saving falls as weight moves. A pump on several canals is taken to be on its first."""
    change = mixtures.by_window
    for window in range(len(change)):
        change[window] = 0.0
    sectors = sectors_of_pump(model, pump)
    for sector in sectors:
        before, after = mixtures.masks[source, sector], mixtures.masks[target, sector]
        for window in range(len(change)):
            change[window] += model.flow[sector] * ((after >> window & 1) - (before >> window & 1))
    curvature = 0.0
    row = model.row[sectors[0]]
    while row >= 0:
        stiffness = mixtures.stiffness[row]
        for window in range(len(change)):
            excess = mixtures.excess[row, window] + max(change[window], 0.0)
            curvature += stiffness * change[window] ** 2 * (mixtures.prices[row, window] + stiffness * excess > 0)
        row = model.parent[row]
    return curvature


@kernel
def _move_weight(model: Model, mixtures: Mixtures, pump: int, source: int, target: int, weight: float) -> None:
    if weight == 0:
        return
    mixtures.weights[pump, source] -= weight
    mixtures.weights[pump, target] += weight
    for sector in sectors_of_pump(model, pump):
        after = mixtures.masks[target, sector]
        changed = mixtures.masks[source, sector] ^ after
        while changed:
            window = first(changed)
            changed &= changed - 1
            load = weight * model.flow[sector] * (1 if after >> window & 1 else -1)
            row = model.row[sector]
            while row >= 0:
                mixtures.excess[row, window] += load
                row = model.parent[row]
