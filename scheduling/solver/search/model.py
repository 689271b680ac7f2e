"""A Problem as the arrays that kernels read."""

from collections.abc import Hashable, Iterable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from scheduling.solver.problem import Problem
from scheduling.solver.search.compiler import kernel_inline
from scheduling.solver.window_masks import mask_of, windows_in

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

UNITS_IN_M3H = 10**6  # flows are compared as whole numbers of these
CHANGE_SURCHARGE = 0.01
FLOAT_ROUNDING = 4e-16  # the relative error that turning m³/h into units can add


class Model(NamedTuple):
    """A *row* is a limit: row 0 is the outorga, the others are canals. A sector loads its row and those above it."""

    flow: Ints  # by sector, in units
    hours: Ints  # by sector
    hour_cost: Floats  # by sector and window
    allowed: Ints  # by sector: a mask, less the windows that are closed to it or too small for it alone
    max_blocks: Ints  # by sector
    pump: Ints  # by sector; one that shares no pump has its own
    pump_sectors: Ints  # the sectors, pump after pump, each pump's by falling power
    pump_start: Ints  # by pump, and one more: where its sectors begin in `pump_sectors`
    row: Ints  # by sector
    parent: Ints  # by row; -1 above the outorga
    limit: Ints  # by row and window, in units


def flow_units(flows: ArrayLike) -> Ints:
    """Rounded up, as limits are rounded down, so that what fits in units fits in m³/h."""
    return np.ceil(np.asarray(flows, np.float64) * (UNITS_IN_M3H * (1 - FLOAT_ROUNDING))).astype(np.int64)


def limit_units(limits: ArrayLike, most: int) -> Ints:
    """`most` is all that could be asked of the limit; cutting it there keeps the number small."""
    units = np.floor(np.asarray(limits, np.float64) * (UNITS_IN_M3H * (1 + FLOAT_ROUNDING)))
    return np.minimum(units, most * (1 + 1e-12) + 1).astype(np.int64)


def windows_by_sector(problem: Problem, masks: Ints) -> dict[str, list[int]]:
    windows_of = cache(windows_in)  # many sectors share a mask
    return {sector.id: windows_of(mask).copy() for sector, mask in zip(problem.sectors, masks.tolist(), strict=True)}


def as_bits(masks: Ints, windows: int) -> NDArray[np.uint8]:
    """A row of zeros and ones for each mask."""
    octets = np.ascontiguousarray(masks, "<i8").view(np.uint8).reshape(len(masks), 8)
    return np.unpackbits(octets, axis=1, count=windows, bitorder="little")


def as_masks(bits: NDArray[np.bool_]) -> Ints:
    return np.asarray(bits @ (1 << np.arange(bits.shape[1], dtype=np.int64)), np.int64)


def build_model(problem: Problem) -> Model:
    sectors = problem.sectors
    windows = problem.window_count
    flow_m3h = np.array([sector.flow for sector in sectors], np.float64)
    power_kw = np.array([sector.power for sector in sectors], np.float64)
    flow = flow_units(flow_m3h)
    pump = group_numbers(index if sector.pump is None else sector.pump for index, sector in enumerate(sectors))

    row_of_canal = {None: 0} | {canal.id: row for row, canal in enumerate(problem.canals, 1)}
    row = _ints(row_of_canal[sector.canal] for sector in sectors)
    parent = _ints([-1, *(row_of_canal[canal.parent] for canal in problem.canals)])
    limit = limit_units([problem.flow_limit, *(canal.flow_limit for canal in problem.canals)], int(flow.sum()))

    whole_day = (1 << windows) - 1
    allowed = _ints(whole_day if sector.allowed is None else mask_of(sector.allowed) for sector in sectors)
    wide_enough = as_masks(_narrowest(limit, parent)[row] >= np.maximum(flow, 1)[:, None])
    return Model(
        flow=flow,
        hours=_ints(sector.hours for sector in sectors),
        hour_cost=_hour_costs(problem, flow_m3h, power_kw),
        allowed=allowed & wide_enough,
        max_blocks=_ints(min(sector.max_blocks or windows, windows) for sector in sectors),
        pump=pump,
        pump_sectors=np.lexsort((-power_kw, pump)),
        pump_start=group_starts(pump),
        row=row,
        parent=parent,
        limit=limit,
    )


def _hour_costs(problem: Problem, flow_m3h: Floats, power_kw: Floats) -> Floats:
    index_of_tariff = {None: 0} | {name: index for index, name in enumerate(problem.tariffs, 1)}
    tariff = _ints(index_of_tariff[sector.tariff] for sector in problem.sectors)
    energy_price = np.array([problem.energy_price, *problem.tariffs.values()], np.float64)
    hour_cost = energy_price[tariff] * power_kw[:, None]
    hour_cost += np.outer(flow_m3h, problem.water_price)
    return hour_cost


@kernel_inline
def sectors_of_pump(model: Model, pump: int) -> Ints:
    return model.pump_sectors[model.pump_start[pump] : model.pump_start[pump + 1]]


def weighted_model(model: Model, problem: Problem) -> Model:
    """Stretch each sector's costs above its cheapest window by its property's weight."""
    if all(weight == 1 for weight in problem.weights.values()):
        return model
    weights = np.array([problem.weights.get(sector.property, 1) for sector in problem.sectors], np.float64)
    least = model.hour_cost.min(axis=1, keepdims=True)
    return model._replace(hour_cost=least + weights[:, None] * (model.hour_cost - least))


def steady_model(model: Model, previous_masks: Ints) -> Model:
    """Make each sector that has previous windows pay a little more in any other."""
    is_another = (as_bits(previous_masks, model.limit.shape[1]) == 0) & (previous_masks > 0)[:, None]
    return model._replace(hour_cost=model.hour_cost * (1 + CHANGE_SURCHARGE * is_another))


def group_numbers(keys: Iterable[Hashable]) -> Ints:
    """Equal keys get the same number, counted from 0 in order of appearance."""
    numbers: dict[Hashable, int] = {}
    return _ints(numbers.setdefault(key, len(numbers)) for key in keys)


def group_starts(numbers: Ints) -> Ints:
    """Where each number's run begins once they are sorted, and where the last one ends."""
    return np.concatenate([[0], np.cumsum(np.bincount(numbers))]).astype(np.int64)


def hours_in(masks: Ints) -> Ints:
    return np.bitwise_count(masks).astype(np.int64)


def mean_flow(model: Model) -> float:
    """Of a sector, over the hours that are run. At least one unit."""
    return max(float(model.flow @ model.hours) / max(int(model.hours.sum()), 1), 1.0)


def path_of(model: Model, row: int) -> list[int]:
    """The row and those above it."""
    path = [row]
    while path[-1]:
        path.append(int(model.parent[path[-1]]))
    return path


def under_each_row(model: Model, by_sector: Ints) -> Ints:
    """By row, the sum over the sectors that load it."""
    direct = np.zeros_like(model.parent)
    sums = np.zeros_like(model.parent)
    np.add.at(direct, model.row, by_sector)
    for row in np.flatnonzero(direct).tolist():
        sums[path_of(model, row)] += direct[row]
    return sums


def binding_limits(model: Model) -> NDArray[np.bool_]:
    """By row and window, whether the limit is open and the sectors could exceed it."""
    return (model.limit > 0) & (model.limit < under_each_row(model, model.flow * (model.hours > 0))[:, None])


def _ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


def _narrowest(limit: Ints, parent: Ints) -> Ints:
    """By row and window, the least limit on the way from the row up to the outorga."""
    narrowest = limit
    above = np.maximum(parent, 0)  # by row: an ancestor, twice as far up in each pass
    while True:
        narrowest = np.minimum(narrowest, narrowest[above])
        if not above.any():
            return narrowest
        above = above[above]
