"""Drop the limits and charge for them instead: every pump's best answer to a set of prices."""

from typing import NamedTuple

import numpy as np

from scheduling.solver.search.answers import Table, at_face_prices, cheapest, seat
from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.layout import objective_of
from scheduling.solver.search.masks import trimmed
from scheduling.solver.search.model import Floats, Ints, Model
from scheduling.solver.search.reach import joint_cells, seat_batch

BATCH_CELLS, TOLL_STEPS = 2**10, 20  # for a pump whose sectors are too many for one programme


class Sweep(NamedTuple):
    masks: Ints  # by sector; they keep every rule but the limits
    objectives: Floats  # by sector
    value: float  # what these answers pay, less the price of the limits
    bound: float  # a lower bound on the objective: `value`, or less where a pump was placed in turn


class Charges(NamedTuple):
    prices: Floats  # by row and window, for a unit of flow
    tolls: Floats  # by pump and window, for the use of a pump that is placed in turn


def sweep(model: Model, table: Table, reach: Ints, prices: Floats, tolls: Floats | None = None) -> Sweep:
    """`prices` are not negative. `tolls` are improved in place, so that the next sweep can go on from them."""
    masks, objectives = np.zeros_like(model.flow), np.zeros(len(model.flow))
    charges = Charges(prices, new_tolls(model) if tolls is None else tolls)
    paid, least = _sweep(model, table, joint_cells(model), reach, charges, masks, objectives)
    worth = float(np.sum(prices * model.limit))
    return Sweep(masks, objectives, paid - worth, least - worth)


def new_tolls(model: Model) -> Floats:
    return np.zeros((len(model.pump_start), model.limit.shape[1]))


@kernel
def _sweep(
    model: Model, table: Table, cells: int, reach: Ints, charges: Charges, masks: Ints, objectives: Floats
) -> tuple[float, float]:
    paid, least = 0.0, 0.0
    for pump in range(len(model.pump_start) - 1):
        first, end = model.pump_start[pump], model.pump_start[pump + 1]
        is_joint = seat_batch(model, table, model.hours, first, end, cells) == end - first
        placed = _in_turn(model, table, cells if is_joint else min(cells, BATCH_CELLS), charges, pump, masks)
        own = 0.0
        for sector in model.pump_sectors[first:end]:
            if not placed:
                masks[sector] = trimmed(reach[sector], model.hours[sector])
            objectives[sector] = objective_of(model, sector, masks[sector])
            own += objectives[sector] + _charge(model, charges.prices, sector, masks[sector])
        paid += own
        least += own if is_joint else _bound_by_tolls(model, table, charges, pump, own)
    return paid, least


@kernel
def _in_turn(model: Model, table: Table, cells: int, charges: Charges, pump: int, masks: Ints) -> bool:
    """Place as many together as `cells` allows. Each batch but the last pays the tolls, to leave the next its due."""
    first, end, busy = model.pump_start[pump], model.pump_start[pump + 1], 0
    while first < end:
        seats = seat_batch(model, table, model.hours, first, end, cells)
        first += seats
        for place in range(seats):
            _price_seat(model, table, charges, place, busy, first < end)
        if cheapest(table, seats) == np.inf:
            return False
        for place in range(seats):
            masks[table.sector[place]] = table.mask[place]
            busy |= table.mask[place]
    return True


@kernel
def _bound_by_tolls(model: Model, table: Table, charges: Charges, pump: int, paid: float) -> float:
    """Let the sectors overlap and charge a toll for each window of the pump. Any tolls give a bound on what it pays.

    They are raised where sectors overlap and lowered where none runs, in subgradient steps aimed at `paid`.
    """
    tolls, excess, best = charges.tolls[pump], table.run[1], 0.0
    for turn in range(TOLL_STEPS):
        value, steepness = 0.0, 0.0
        for window in range(len(tolls)):
            value -= tolls[window]
            excess[window] = -1
        for sector in model.pump_sectors[model.pump_start[pump] : model.pump_start[pump + 1]]:
            seat(model, table, 0, sector, model.hours[sector])
            _price_seat(model, table, charges, 0, 0, True)
            value += cheapest(table, 1)
            for window in range(len(tolls)):
                excess[window] += table.mask[0] >> window & 1
        best = max(best, value)
        for window in range(len(tolls)):
            steepness += excess[window] ** 2 if tolls[window] > 0 or excess[window] > 0 else 0
        if steepness == 0:
            break
        for window in range(len(tolls)):
            tolls[window] = max(tolls[window] + 0.9**turn * (paid - value) / steepness * excess[window], 0.0)
    return best


@kernel
def _price_seat(model: Model, table: Table, charges: Charges, place: int, busy: int, with_tolls: bool) -> None:
    sector = table.sector[place]
    at_face_prices(model, table, place, model.allowed[sector] & ~busy)
    row = model.row[sector]
    while row >= 0:
        for window in range(table.run.shape[1]):
            table.run[place, window] += model.flow[sector] * charges.prices[row, window]
        row = model.parent[row]
    for window in range(table.run.shape[1] if with_tolls else 0):
        table.run[place, window] += charges.tolls[model.pump[sector], window]


@kernel
def _charge(model: Model, prices: Floats, sector: int, mask: int) -> float:
    total, row = 0.0, model.row[sector]
    while row >= 0:
        for window in range(prices.shape[1]):
            total += prices[row, window] * (mask >> window & 1)
        row = model.parent[row]
    return float(total * model.flow[sector])
