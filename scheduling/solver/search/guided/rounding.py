"""The GRASP construction: give each pump one of its equally good answers, so that the load follows the master's."""

import numpy as np

from scheduling.solver.search.chance import Dice, uniform
from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.guided.master import Mix
from scheduling.solver.search.layout import Layout, assign, empty_layout
from scheduling.solver.search.model import Floats, Ints, Model

JITTER = 0.4  # how far a pump's flow is blurred before the pumps are put in order


def construct(model: Model, mix: Mix, prices: Floats, dice: Dice) -> Layout:
    """Largest flow first, so that the small pumps even out what the large ones left. It may overflow a little."""
    layout, flows = empty_layout(model), np.bincount(model.pump, model.flow).astype(np.float64)
    _blur(flows, dice)
    stakes = np.where(prices > 0, 1.0, 0.2)
    _construct(model, layout, mix, np.argsort(-flows, kind="stable"), stakes, np.zeros(model.limit.shape))
    return layout


@kernel
def _blur(flows: Floats, dice: Dice) -> None:
    for pump in range(len(flows)):
        flows[pump] *= 1 + JITTER * uniform(dice)


@kernel
def _construct(model: Model, layout: Layout, mix: Mix, order: Ints, stakes: Floats, owed: Floats) -> None:
    """`owed` is the master's load of the pumps so far, less their true load. Each answer keeps it least."""
    for pump in order:
        sectors = model.pump_sectors[model.pump_start[pump] : model.pump_start[pump + 1]]
        columns = range(mix.group_start[mix.group[pump]], mix.group_start[mix.group[pump] + 1])
        for column in columns:
            _owe(model, sectors, mix.masks[mix.sweeps[column]], mix.weights[column], stakes, owed)
        chosen, least = 0, np.inf
        for column in columns:
            change = _owe(model, sectors, mix.masks[mix.sweeps[column]], -1.0, stakes, owed)
            _owe(model, sectors, mix.masks[mix.sweeps[column]], 1.0, stakes, owed)
            if change < least:
                chosen, least = mix.sweeps[column], change
        _owe(model, sectors, mix.masks[chosen], -1.0, stakes, owed)
        for sector in sectors:
            assign(model, layout, sector, mix.masks[chosen, sector])


@kernel
def _owe(model: Model, sectors: Ints, masks: Ints, weight: float, stakes: Floats, owed: Floats) -> float:
    """Add this much of an answer's load, and return the change in the sum of squares."""
    change = 0.0
    for sector in sectors:
        row = model.row[sector]
        while row >= 0:
            for window in range(owed.shape[1]):
                load = weight * model.flow[sector] * (masks[sector] >> window & 1)
                change += stakes[row, window] * load * (2 * owed[row, window] + load)
                owed[row, window] += load
            row = model.parent[row]
    return change
