"""The small linear programme that mixes the answers of past sweeps so that they fit, and prices the limits.

Pumps that are alike form a group. A column is one group's answer in one sweep. Overflow may be bought, at a price that
caps the limits' own.
"""

from typing import NamedTuple

import highspy
import numpy as np

from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.exact.highs import quiet_highs
from scheduling.solver.search.guided.sweep import Sweep
from scheduling.solver.search.model import Floats, Ints, Model, binding_limits, numbered, path_of

GROUPS, GROUPS_A_CANAL, MOST_GROUPS = 64, 8, 300
IDLE_SOLVES = 12  # a column that was not used in so many solves is dropped


class Mix(NamedTuple):
    """The columns in use, group after group."""

    group: Ints  # by pump
    group_start: Ints  # by group, and one more
    weights: Floats  # by column
    sweeps: Ints  # by column: its row in `masks`
    masks: Ints  # by sweep and sector


class Master:
    def __init__(self, model: Model, unit_cost: float) -> None:
        self.model, self.group = model, _groups(model)
        self.groups = int(self.group.max()) + 1
        self.sector_group = self.group[model.pump]
        # HiGHS works best near 1: a flow is counted in mean loads of a group, and money in what that costs.
        self.flow_scale = max(float(model.flow @ model.hours) / model.limit.shape[1] / self.groups, 1)
        self.money_scale = self.flow_scale * unit_cost
        self.binding = binding_limits(model)
        self.limits = int(self.binding.sum())
        self._index_loads()
        self.masks: list[Ints] = []
        self.columns = np.zeros((0, 3), np.int64)  # group, sweep, and the last solve that used it
        self.solves, self.weights = 0, np.zeros(0)
        self.value, self.overflow = np.inf, 0.0
        self.prices, self.group_prices = np.zeros(model.limit.shape), np.full(self.groups, np.inf)

        self.highs = quiet_highs(presolve="off", simplex_strategy=4)
        upper = np.concatenate([model.limit[self.binding] / self.flow_scale, np.ones(self.groups)])
        lower = np.concatenate([np.full(self.limits, -np.inf), np.ones(self.groups)])
        self.highs.addRows(
            len(upper), lower, upper, 0, np.zeros(len(upper), np.int32), np.zeros(0, np.int32), np.zeros(0)
        )
        every = np.arange(self.limits)
        self._add_columns(np.ones(self.limits), every, every, -np.ones(self.limits))

    def _index_loads(self) -> None:
        """A *load* is one group's flow in one row. A sector adds to those of its group along its path."""
        pairs = list(zip(self.sector_group.tolist(), self.model.row.tolist(), strict=True))
        paths = {(group, row): [(group, each) for each in path_of(self.model, row)] for group, row in set(pairs)}
        loads = sorted({load for path in paths.values() for load in path})
        place = {load: index for index, load in enumerate(loads)}
        self.load_group, self.load_row = np.array(loads, np.int64).T
        self.sector_load = np.array([place[pair] for pair in pairs], np.int64)
        self.load_parent = np.array([place.get((g, int(self.model.parent[row])), -1) for g, row in loads], np.int64)

    def cap_prices(self, cap: float) -> None:
        """Overflow costs `cap` times the mean cost of the same water."""
        self.highs.changeColsCost(self.limits, np.arange(self.limits, dtype=np.int32), np.full(self.limits, cap))

    def add(self, answers: Sweep) -> bool:
        """Add the columns that would lower the value, and say whether there were any."""
        loads = np.zeros((len(self.load_row), self.model.limit.shape[1]))
        _add_up(self.model, answers.masks, self.sector_load, self.load_parent, loads)
        costs = np.bincount(self.sector_group, answers.objectives, self.groups)
        charges = np.bincount(self.load_group, (loads * self.prices[self.load_row]).sum(axis=1), self.groups)
        useful = costs + charges < self.group_prices - 1e-9 * self.money_scale
        groups = np.flatnonzero(useful)
        if not len(groups):
            return False
        load, window = np.nonzero((loads > 0) & self.binding[self.load_row] & useful[self.load_group, None])
        limit_of = np.cumsum(self.binding).reshape(self.binding.shape) - 1
        owners = np.concatenate([self.load_group[load], groups])
        rows = np.concatenate([limit_of[self.load_row[load], window], self.limits + groups])
        values = np.concatenate([loads[load, window] / self.flow_scale, np.ones(len(groups))])
        order = np.argsort(owners, kind="stable")
        self._add_columns(
            costs[groups] / self.money_scale, np.searchsorted(owners[order], groups), rows[order], values[order]
        )
        new = np.column_stack([groups, np.full_like(groups, len(self.masks)), np.full_like(groups, self.solves)])
        self.columns = np.concatenate([self.columns, new])
        self.masks.append(answers.masks)
        return True

    def _add_columns(self, costs: Floats, starts: Ints, rows: Ints, values: Floats) -> None:
        bounds = np.zeros(len(costs)), np.full(len(costs), np.inf)
        self.highs.addCols(
            len(costs), costs, *bounds, len(rows), starts.astype(np.int32), rows.astype(np.int32), values
        )

    def solve(self, seconds: float) -> bool:
        """False if the time ran out, or HiGHS gave up; the last solution then stands."""
        self.highs.setOptionValue("time_limit", self.highs.getRunTime() + max(seconds, 1e-3))
        self.highs.run()
        if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return False
        solution = self.highs.getSolution()
        duals, values = np.array(solution.row_dual), np.array(solution.col_value)
        self.prices = np.zeros(self.binding.shape)
        self.prices[self.binding] = np.maximum(-duals[: self.limits], 0) * self.money_scale / self.flow_scale
        self.group_prices = duals[self.limits :] * self.money_scale
        self.value = self.highs.getObjectiveValue() * self.money_scale
        self.overflow, self.weights = float(values[: self.limits].sum()), values[self.limits :]
        self.solves += 1
        self.columns[np.array(solution.col_dual)[self.limits :] < 1e-9, 2] = self.solves
        if self.solves % 4 == 0:
            self._drop(self.columns[:, 2] < self.solves - IDLE_SOLVES)
        return True

    def _drop(self, idle: np.ndarray[tuple[int], np.dtype[np.bool_]]) -> None:
        self.highs.deleteCols(int(idle.sum()), (np.flatnonzero(idle) + self.limits).astype(np.int32))
        self.columns, self.weights = self.columns[~idle], self.weights[~idle]
        for unused in set(range(len(self.masks))) - set(self.columns[:, 1].tolist()):
            self.masks[unused] = self.masks[unused][:0].copy()

    def mix(self) -> Mix:
        used = np.flatnonzero(self.weights > 1e-9)
        used = used[np.argsort(self.columns[used, 0], kind="stable")]
        sweeps, places = np.unique(self.columns[used, 1], return_inverse=True)
        starts = np.searchsorted(self.columns[used, 0], np.arange(self.groups + 1))
        return Mix(self.group, starts, self.weights[used], places, np.array([self.masks[each] for each in sweeps]))


def _groups(model: Model) -> Ints:
    """By pump. Each canal's pumps, in order of hours and of what a dear hour costs their water, are cut evenly."""
    leaders = model.pump_sectors[model.pump_start[:-1]]
    hours, row = np.bincount(model.pump, model.hours), model.row[leaders]
    spread = np.ptp(model.hour_cost[leaders], axis=1) / np.maximum(model.flow[leaders], 1)
    order = np.lexsort((spread, hours, model.hour_cost[leaders].argmin(axis=1), row))
    wanted = min(GROUPS + GROUPS_A_CANAL * (len(model.parent) - 1), MOST_GROUPS)
    group = np.empty_like(order)
    group[order] = numbered(
        zip(row[order].tolist(), (np.arange(len(order)) * wanted // len(order)).tolist(), strict=True)
    )
    return group


@kernel
def _add_up(model: Model, masks: Ints, sector_load: Ints, load_parent: Ints, loads: Floats) -> None:
    for sector in range(len(masks)):
        load = sector_load[sector]
        while load >= 0:
            for window in range(loads.shape[1]):
                loads[load, window] += model.flow[sector] * (masks[sector] >> window & 1)
            load = load_parent[load]
