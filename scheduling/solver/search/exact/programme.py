"""An integer programme, put together from arrays."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from scheduling.solver.search.model import UNITS_IN_M3H, Floats, Ints, Model, as_bits, binding_limits, group_numbers


class Programme:
    def __init__(self) -> None:
        self._parts: dict[str, list[Any]] = {}
        self.rows = self.columns = self.entries = 0
        self.options: dict[str, object] = {}

    def add_rows(self, lower: ArrayLike, upper: ArrayLike) -> Ints:
        added = self._add(row_lower=lower, row_upper=upper)
        self.rows += added.size
        return added + self.rows - added.size

    def add_columns(self, cost: ArrayLike, upper: ArrayLike, whole: ArrayLike = True) -> Ints:
        added = self._add(cost=cost, upper=upper, whole=whole)
        self.columns += added.size
        return added + self.columns - added.size

    def add_entries(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike) -> None:
        self.entries += self._add(rows=rows, columns=columns, values=values).size

    def arrays(self) -> dict[str, Any]:
        return {name: np.concatenate(parts) for name, parts in self._parts.items()} | {"options": self.options}

    def _add(self, **parts: ArrayLike) -> Ints:
        """The parts are broadcast to one shape. Returns a count from 0 in that shape."""
        arrays = np.broadcast_arrays(*parts.values())
        for name, array in zip(parts, arrays, strict=True):
            self._parts.setdefault(name, []).append(array.ravel())
        return np.arange(arrays[0].size).reshape(arrays[0].shape)


class Formulation(NamedTuple):
    programme: Programme
    masks_of: Callable[[Floats], Ints]  # a solution to each sector's mask


def sector_kinds(model: Model, apart: ArrayLike = False) -> list[list[int]]:
    """The sectors that have hours, with those that nothing tells apart together. A programme counts a kind as one."""
    is_unique = (np.diff(model.pump_start)[model.pump] > 1) | np.asarray(apart)
    traits = [model.flow, model.hours, model.allowed, model.max_blocks, model.row, np.cumsum(is_unique) * is_unique]
    keys = np.column_stack([*traits, model.hour_cost.view(np.int64)])
    sectors = np.flatnonzero(model.hours).tolist()
    members: dict[int, list[int]] = {}
    for sector, kind in zip(sectors, group_numbers(keys[sector].tobytes() for sector in sectors).tolist(), strict=True):
        members.setdefault(kind, []).append(sector)
    return list(members.values())


def add_limit_rows(programme: Programme, model: Model, columns: Ints, sectors: Ints, masks: Ints) -> None:
    """Add the rows of the pumps, the outorga and the canals, for columns that each run a sector in a mask."""
    index, window = np.nonzero(as_bits(masks, model.limit.shape[1]))
    _add_pump_rows(programme, model, columns[index], sectors[index], window)
    _add_flow_rows(programme, model, columns[index], sectors[index], window)


def _add_pump_rows(programme: Programme, model: Model, column: Ints, sector: Ints, window: Ints) -> None:
    """A shared pump runs one sector at a time. The arrays have an element for each window of each column."""
    is_shared = np.diff(model.pump_start)[model.pump[sector]] > 1
    pump_window = model.pump[sector[is_shared]] * model.limit.shape[1] + window[is_shared]
    distinct, row_index = np.unique(pump_window, return_inverse=True)
    rows = programme.add_rows(-np.inf, np.ones(len(distinct)))
    programme.add_entries(rows[row_index], column[is_shared], 1.0)


def _add_flow_rows(programme: Programme, model: Model, column: Ints, sector: Ints, window: Ints) -> None:
    """Each pass enters the flows in one level of the canals, and moves a level up."""
    binding = binding_limits(model)
    limit_rows = np.full(binding.shape, -1)
    limit_rows[binding] = programme.add_rows(-np.inf, model.limit[binding] / UNITS_IN_M3H)
    row = model.row[sector]
    while len(row):
        binds = binding[row, window] & (model.flow[sector] > 0)
        programme.add_entries(limit_rows[row, window][binds], column[binds], model.flow[sector[binds]] / UNITS_IN_M3H)
        has_parent = row > 0
        row = model.parent[row[has_parent]]
        window = window[has_parent]
        column = column[has_parent]
        sector = sector[has_parent]
