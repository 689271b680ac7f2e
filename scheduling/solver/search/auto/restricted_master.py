"""The restricted master: a small linear programme that mixes past relaxations so that they fit, and prices the limits.

Pumps that are alike form a group. A column is one group's masks in one relaxation. Overflow may be bought, at a price
that caps the limits' own. The rows are the binding limits, then one for each group, whose weights add up to 1. The
columns are the overflow of each limit, then those of the groups.
"""

from dataclasses import dataclass
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from scheduling.solver.search.auto.lagrangian import Relaxation
from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.exact.highs import quiet_highs
from scheduling.solver.search.model import Floats, Ints, Model, binding_limits, group_numbers, path_of


@dataclass(frozen=True)
class MasterParams:
    groups: int = 64  # in a district without canals
    groups_a_canal: int = 8  # more for each canal
    max_groups: int = 300
    idle_solves: int = 12  # a column that was not used in so many solves is dropped
    solves_a_drop: int = 4  # how often such columns are looked for
    tolerance: float = 1e-9  # a smaller weight or reduced cost counts as 0
    least_seconds: float = 1e-3  # that a solve is given


PARAMS = MasterParams()
PRIMAL_SIMPLEX = 4  # HiGHS's `simplex_strategy`: new columns leave the last basis feasible
COLUMN_DTYPE = np.dtype([("group", np.int64), ("relaxation", np.int64), ("last_used", np.int64)])


class FractionalSolution(NamedTuple):
    """The columns in use, group after group."""

    group: Ints  # by pump
    group_start: Ints  # by group, and one more
    weights: Floats  # by column
    relaxations: Ints  # by column: its row in `masks`
    masks: Ints  # by relaxation and sector


class Loads(NamedTuple):
    """A *load* is one group's flow in one row. A sector adds to those of its group along its path."""

    group: Ints  # by load
    row: Ints  # by load
    parent: Ints  # by load: the same group's in the row above, or -1
    of_sector: Ints  # by sector: the load of its own row


class RestrictedMaster:
    def __init__(self, model: Model, unit_cost: float) -> None:
        self.model = model
        self.pump_group = _group_pumps(model)
        self.sector_group = self.pump_group[model.pump]
        self.group_count = int(self.pump_group.max()) + 1
        self.loads = _index_loads(model, self.sector_group)
        self.binding = binding_limits(model)
        self.limit_count = int(self.binding.sum())
        # HiGHS works best near 1: a flow is counted in mean loads of a group, and money in what that costs.
        self.flow_scale = max(float(model.flow @ model.hours) / model.limit.shape[1] / self.group_count, 1)
        self.money_scale = self.flow_scale * unit_cost

        self.masks: list[Ints] = []  # by relaxation
        self.columns = np.zeros(0, COLUMN_DTYPE)
        self.solves = 0
        self.weights = np.zeros(0)  # by column
        self.value = np.inf
        self.overflow = 0.0
        self.prices = np.zeros(model.limit.shape)
        self.group_prices = np.full(self.group_count, np.inf)

        self.highs = quiet_highs(presolve="off", simplex_strategy=PRIMAL_SIMPLEX)
        self._add_rows()
        limits = np.arange(self.limit_count)
        self._pass_columns(np.ones(self.limit_count), starts=limits, rows=limits, values=-np.ones(self.limit_count))

    def cap_prices(self, cap: float) -> None:
        """Make overflow cost `cap` times the mean cost of the same water."""
        overflow_columns = np.arange(self.limit_count, dtype=np.int32)
        self.highs.changeColsCost(self.limit_count, overflow_columns, np.full(self.limit_count, cap))

    def add_columns(self, relaxation: Relaxation) -> bool:
        """Add the columns of negative reduced cost, and return whether there were any."""
        flows = np.zeros((len(self.loads.row), self.model.limit.shape[1]))  # by load and window
        _sum_loads(self.model, relaxation.masks, self.loads.of_sector, self.loads.parent, flows)
        costs = np.bincount(self.sector_group, relaxation.objectives, self.group_count)
        charges = np.bincount(self.loads.group, (flows * self.prices[self.loads.row]).sum(axis=1), self.group_count)
        improves = costs + charges < self.group_prices - PARAMS.tolerance * self.money_scale
        groups = np.flatnonzero(improves)
        if not len(groups):
            return False
        self._pass_columns(costs[groups] / self.money_scale, *self._entries(flows, improves))
        columns = np.zeros(len(groups), COLUMN_DTYPE)
        columns["group"] = groups
        columns["relaxation"] = len(self.masks)
        columns["last_used"] = self.solves
        self.columns = np.concatenate([self.columns, columns])
        self.masks.append(relaxation.masks)
        return True

    def solve(self, seconds: float) -> bool:
        """Return False if the time ran out, or HiGHS gave up; the last solution then stands."""
        self.highs.setOptionValue("time_limit", self.highs.getRunTime() + max(seconds, PARAMS.least_seconds))
        self.highs.run()
        if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return False
        self.solves += 1
        self._read_solution()
        if self.solves % PARAMS.solves_a_drop == 0:
            self._drop_idle_columns()
        return True

    def fractional_solution(self) -> FractionalSolution:
        used = np.flatnonzero(self.weights > PARAMS.tolerance)
        used = used[np.argsort(self.columns["group"][used], kind="stable")]
        relaxations, renumbered = np.unique(self.columns["relaxation"][used], return_inverse=True)
        return FractionalSolution(
            group=self.pump_group,
            group_start=np.searchsorted(self.columns["group"][used], np.arange(self.group_count + 1)),
            weights=self.weights[used],
            relaxations=renumbered,
            masks=np.array([self.masks[relaxation] for relaxation in relaxations]),
        )

    def _add_rows(self) -> None:
        upper = np.concatenate([self.model.limit[self.binding] / self.flow_scale, np.ones(self.group_count)])
        lower = np.concatenate([np.full(self.limit_count, -np.inf), np.ones(self.group_count)])
        starts = np.zeros(len(upper), np.int32)
        self.highs.addRows(len(upper), lower, upper, 0, starts, np.zeros(0, np.int32), np.zeros(0))

    def _entries(self, flows: Floats, is_chosen: NDArray[np.bool_]) -> tuple[Ints, Ints, Floats]:
        """Return the chosen groups' columns in compressed sparse form: starts, rows and values."""
        groups = np.flatnonzero(is_chosen)
        load, window = np.nonzero((flows > 0) & self.binding[self.loads.row] & is_chosen[self.loads.group, None])
        row_of_limit = np.cumsum(self.binding).reshape(self.binding.shape) - 1
        owners = np.concatenate([self.loads.group[load], groups])
        rows = np.concatenate([row_of_limit[self.loads.row[load], window], self.limit_count + groups])
        values = np.concatenate([flows[load, window] / self.flow_scale, np.ones(len(groups))])
        order = np.argsort(owners, kind="stable")
        return np.searchsorted(owners[order], groups), rows[order], values[order]

    def _pass_columns(self, costs: Floats, starts: Ints, rows: Ints, values: Floats) -> None:
        lower = np.zeros(len(costs))
        upper = np.full(len(costs), np.inf)
        self.highs.addCols(
            len(costs), costs, lower, upper, len(rows), starts.astype(np.int32), rows.astype(np.int32), values
        )

    def _read_solution(self) -> None:
        solution = self.highs.getSolution()
        self.value = self.highs.getObjectiveValue() * self.money_scale

        limit_duals, group_duals = np.split(np.array(solution.row_dual), [self.limit_count])
        self.prices = np.zeros(self.binding.shape)
        self.prices[self.binding] = np.maximum(-limit_duals, 0) * self.money_scale / self.flow_scale
        self.group_prices = group_duals * self.money_scale

        overflows, self.weights = np.split(np.array(solution.col_value), [self.limit_count])
        self.overflow = float(overflows.sum())
        reduced_costs = np.array(solution.col_dual)[self.limit_count :]
        self.columns["last_used"][reduced_costs < PARAMS.tolerance] = self.solves

    def _drop_idle_columns(self) -> None:
        is_idle = self.columns["last_used"] < self.solves - PARAMS.idle_solves
        self.highs.deleteCols(int(is_idle.sum()), (np.flatnonzero(is_idle) + self.limit_count).astype(np.int32))
        self.columns = self.columns[~is_idle]
        self.weights = self.weights[~is_idle]
        for unused in set(range(len(self.masks))) - set(self.columns["relaxation"].tolist()):
            self.masks[unused] = np.zeros(0, np.int64)  # frees the memory, and keeps the numbering


def _index_loads(model: Model, sector_group: Ints) -> Loads:
    sector_loads = list(zip(sector_group.tolist(), model.row.tolist(), strict=True))
    on_paths: set[tuple[int, int]] = set()
    for group, row in set(sector_loads):
        on_paths.update((group, upstream) for upstream in path_of(model, row))
    loads = sorted(on_paths)
    index_of = {load: index for index, load in enumerate(loads)}
    groups, rows = np.array(loads, np.int64).T
    return Loads(
        group=groups,
        row=rows,
        parent=np.array([index_of.get((group, int(model.parent[row])), -1) for group, row in loads], np.int64),
        of_sector=np.array([index_of[load] for load in sector_loads], np.int64),
    )


def _group_pumps(model: Model) -> Ints:
    """Return each pump's group. A canal's pumps, in order of hours and of what a dear hour costs, are cut evenly."""
    strongest = model.pump_sectors[model.pump_start[:-1]]  # by pump: its sector of most power
    row = model.row[strongest]
    hours = np.bincount(model.pump, model.hours)
    cheapest_window = model.hour_cost[strongest].argmin(axis=1)
    cost_spread = np.ptp(model.hour_cost[strongest], axis=1) / np.maximum(model.flow[strongest], 1)
    order = np.lexsort((cost_spread, hours, cheapest_window, row))

    canals = len(model.parent) - 1
    parts = min(PARAMS.groups + PARAMS.groups_a_canal * canals, PARAMS.max_groups)
    part = np.arange(len(order)) * parts // len(order)
    group = np.empty_like(order)
    group[order] = group_numbers(zip(row[order].tolist(), part.tolist(), strict=True))
    return group


@kernel
def _sum_loads(model: Model, masks: Ints, sector_load: Ints, load_parent: Ints, loads: Floats) -> None:
    for sector in range(len(masks)):
        load = sector_load[sector]
        while load >= 0:
            for window in range(loads.shape[1]):
                loads[load, window] += model.flow[sector] * (masks[sector] >> window & 1)
            load = load_parent[load]
