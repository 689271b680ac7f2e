"""An integer programme, put together from arrays."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from scheduling.solver.search.model import UNITS_IN_M3H, Floats, Ints, Model, as_bits, binding_limits, numbered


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

    def link(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike) -> None:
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


def kinds(model: Model, apart: ArrayLike = False) -> list[list[int]]:
    """The sectors that have hours, with those that nothing tells apart together. A programme counts a kind as one."""
    alone = (np.diff(model.pump_start)[model.pump] > 1) | np.asarray(apart)
    traits = [model.flow, model.hours, model.allowed, model.max_blocks, model.row, np.cumsum(alone) * alone]
    keys = np.column_stack([*traits, model.hour_cost.view(np.int64)])
    sectors = np.flatnonzero(model.hours).tolist()
    found: dict[int, list[int]] = {}
    for sector, kind in zip(sectors, numbered(keys[sector].tobytes() for sector in sectors).tolist(), strict=True):
        found.setdefault(kind, []).append(sector)
    return list(found.values())


def keep_the_limits(programme: Programme, model: Model, columns: Ints, sectors: Ints, masks: Ints) -> None:
    """Add the rows of the outorga, the canals and the pumps, for columns that each run a sector in a mask."""
    windows = model.limit.shape[1]
    place, window = np.nonzero(as_bits(masks, windows))
    column, sector = columns[place], sectors[place]

    shared = np.diff(model.pump_start)[model.pump[sector]] > 1
    cells, cell_of = np.unique(model.pump[sector[shared]] * windows + window[shared], return_inverse=True)
    programme.link(programme.add_rows(-np.inf, np.ones(len(cells)))[cell_of], column[shared], 1.0)

    binding = binding_limits(model)
    limit_rows = np.full(binding.shape, -1)
    limit_rows[binding] = programme.add_rows(-np.inf, model.limit[binding] / UNITS_IN_M3H)
    row = model.row[sector]
    while len(row):
        kept = binding[row, window] & (model.flow[sector] > 0)
        programme.link(limit_rows[row, window][kept], column[kept], model.flow[sector[kept]] / UNITS_IN_M3H)
        below = row > 0
        row, window, column, sector = model.parent[row[below]], window[below], column[below], sector[below]
