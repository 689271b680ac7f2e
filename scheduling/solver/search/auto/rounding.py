"""Randomised rounding: give each pump one of its columns, so that the load follows that of the mixtures."""

from typing import NamedTuple

import numpy as np

from scheduling.solver.search.auto.mixtures import COLUMNS, Mixtures
from scheduling.solver.search.bits import first
from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.model import Floats, Ints, Model, sectors_of_pump
from scheduling.solver.search.rng import Rng, uniform
from scheduling.solver.search.solution import Solution, assign, empty_solution


class RoundingParams(NamedTuple):
    jitter: float = 0.4  # a pump's flow is raised by up to this much of itself before the pumps are put in order
    unpriced_weight: float = 0.2  # of the error at a limit that has no price, against 1 where it has


ROUNDING = RoundingParams()


def round_solution(model: Model, mixtures: Mixtures, rng: Rng) -> Solution:
    """Largest flow first, so that the small pumps even out what the large ones left. It may overflow a little."""
    flows = np.bincount(model.pump, model.flow).astype(np.float64)
    _jitter(flows, rng)
    order = np.argsort(-flows, kind="stable")
    error_weights = np.where(mixtures.prices > 0, 1.0, ROUNDING.unpriced_weight)
    solution = empty_solution(model)
    _round_pumps(model, solution, mixtures, order, error_weights, np.zeros(model.limit.shape))
    return solution


@kernel
def _jitter(flows: Floats, rng: Rng) -> None:
    for pump in range(len(flows)):
        flows[pump] *= 1 + ROUNDING.jitter * uniform(rng)


@kernel
def _round_pumps(
    model: Model, solution: Solution, mixtures: Mixtures, order: Ints, error_weights: Floats, error: Floats
) -> None:
    """`error` is the mixtures' load of the pumps so far, less their true load. Each choice keeps it least."""
    for pump in order:
        sectors = sectors_of_pump(model, pump)
        weights = mixtures.weights[pump]
        for column in range(COLUMNS):
            if weights[column]:
                _add_error(model, sectors, mixtures.masks[column], weights[column], error_weights, error)

        chosen = mixtures.masks[0]
        least_change = np.inf
        for column in range(COLUMNS):
            if not weights[column]:
                continue
            masks = mixtures.masks[column]
            change = _add_error(model, sectors, masks, -1.0, error_weights, error)
            _add_error(model, sectors, masks, 1.0, error_weights, error)
            if change < least_change:
                chosen = masks
                least_change = change

        _add_error(model, sectors, chosen, -1.0, error_weights, error)
        for sector in sectors:
            assign(model, solution, sector, chosen[sector])


@kernel
def _add_error(model: Model, sectors: Ints, masks: Ints, weight: float, error_weights: Floats, error: Floats) -> float:
    """Add `weight` times these sectors' load to the error, and return the change in its weighted sum of squares."""
    change = 0.0
    for sector in sectors:
        load = weight * model.flow[sector]
        mask = masks[sector]
        while mask:
            window = first(mask)
            mask &= mask - 1
            row = model.row[sector]
            while row >= 0:
                change += error_weights[row, window] * load * (2 * error[row, window] + load)
                error[row, window] += load
                row = model.parent[row]
    return change
