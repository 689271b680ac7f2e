"""Decide which minutes go unserved when the water cannot cover the demand, a window's length at a time.

A pump's *share* is the part of its possible volume that it is served. The highest share loses first and the lowest
gains first, and a pump's sectors lose and gain in proportion.
"""

import heapq
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.model import UNITS_IN_M3H, Floats, Ints
from scheduling.solver.search.timed.model import (
    FIRST_ROW,
    FIRST_SECTOR,
    FLOW,
    LEAST_FLOW,
    ROW,
    TimedModel,
    by_pump,
    pump_of_each_sector,
)
from scheduling.solver.search.timed.sequence_dp import forced_stop_charge
from scheduling.solver.search.timed.solution import TimedSolution, windows_with_less_room
from scheduling.solver.times import HOUR

VOLUME_NOISE_M3 = 1e-7  # well inside the checker's


class Rationing:
    """Volumes are in units of flow times minutes."""

    def __init__(self, model: TimedModel, possible: Ints, volume_left_m3: float) -> None:
        self.model = model
        self.possible = possible  # by sector: the minutes that it was found to get with the district to itself
        self.volume_limit = (max(volume_left_m3, 0) + VOLUME_NOISE_M3) * UNITS_IN_M3H * HOUR
        self.flow = model.sectors[:, FLOW]
        self.weight = np.maximum(self.flow, LEAST_FLOW)
        self.pump = pump_of_each_sector(model)
        self.possible_volumes = np.maximum(by_pump(model, self.weight * possible), 1)
        # A pump that is running in its quiet hours cannot be stopped without waking someone.
        self.is_spared = np.zeros(len(self.possible_volumes), np.bool_)
        _find_spared(model, self.is_spared)

    def shares(self, minutes: Ints) -> Floats:
        return by_pump(self.model, self.weight * minutes) / self.possible_volumes

    def hardship(self, minutes: Ints) -> float:
        """The unserved volume, counted up to twice where it falls on few pumps."""
        lacking = np.maximum(by_pump(self.model, self.weight * (self.possible - minutes)), 0)
        return float(np.sum(lacking * (1 + lacking / self.possible_volumes)))

    def first_to_lose(self, minutes: Ints) -> Ints:
        """The pumps, in the order in which they give way."""
        return np.lexsort((-self.shares(minutes), self.is_spared))

    def for_the_day(self, room: Ints) -> Ints:
        """Return the minutes to place, so that each limit holds as a volume over the whole day."""
        capacity = room[:, self.model.first_window :].sum(axis=1) * float(self.model.width)
        capacity[0] = min(capacity[0], self.volume_limit)
        return self._within(self.possible, capacity)

    def within_the_volume(self, minutes: Ints) -> Ints:
        capacity = np.full(len(self.model.parent), np.inf)
        capacity[0] = self.volume_limit
        return self._within(minutes, capacity)

    def _within(self, minutes: Ints, capacity: Floats) -> Ints:
        every_window = np.full(len(self.model.pump_rows), self.model.hour_cost.shape[1])
        while (excess := self._volumes_by_row(minutes) - capacity).max() > 0:
            minutes = self._take(minutes, excess, every_window)
        return minutes

    def for_the_overflow(self, solution: TimedSolution, crowded_below: int) -> Ints:
        """Return the minutes to place, less what overflows, taken from pumps in windows with less room than this."""
        excess = np.maximum(-solution.room, 0).sum(axis=1) * float(self.model.width)
        crowded_windows = np.zeros(len(self.model.pump_rows), np.int64)
        _count_crowded(self.model, solution, crowded_below, crowded_windows)
        return self._take(solution.wanted, excess, crowded_windows)

    def windows_fewer(self, minutes: Ints, windows: int) -> Ints:
        totals = by_pump(self.model, minutes).astype(np.int64)
        return apportion(self.model, minutes, np.maximum(totals - windows * self.model.width * ~self.is_spared, 0))

    def one_window_more(self, minutes: Ints, pumps: Ints) -> tuple[Ints, Ints]:
        """Return the minutes with which these pumps fill one more window, and the pumps that the volume allows.

        The pumps come by rising share.
        """
        model = self.model
        lacking = np.maximum(self.possible - minutes, 0) * (self.shares(minutes) < 1)[self.pump]
        totals = by_pump(model, minutes).astype(np.int64)
        to_the_edge = np.minimum(model.width - totals % model.width, by_pump(model, lacking).astype(np.int64))
        largest_flows = np.maximum.reduceat(self.flow * (lacking > 0), model.pumps[:-1, FIRST_SECTOR]).tolist()
        volume_left = self.volume_limit - float(np.sum(self.flow * minutes, dtype=np.float64))
        extra = np.zeros_like(totals)
        pumps = pumps[np.argsort(self.shares(minutes)[pumps], kind="stable")]
        for pump in pumps[to_the_edge[pumps] > 0].tolist():
            affordable = max(volume_left, 0) / max(largest_flows[pump], 1)
            extra[pump] = min(to_the_edge[pump], affordable) // model.step * model.step
            volume_left -= extra[pump] * largest_flows[pump]
        return minutes + apportion(self.model, lacking, extra), pumps[extra[pumps] > 0]

    def _volumes_by_row(self, minutes: Ints) -> Floats:
        direct = np.bincount(self.model.sectors[:, ROW], self.flow * minutes, len(self.model.parent))
        volumes = np.zeros(len(direct))
        rows = np.flatnonzero(direct)
        upstream = rows
        while len(rows):
            np.add.at(volumes, upstream, direct[rows])
            upstream = self.model.parent[upstream]
            rows, upstream = rows[upstream >= 0], upstream[upstream >= 0]
        return volumes

    def _take(self, minutes: Ints, excess_by_row: Floats, crowded_windows: Ints) -> Ints:
        """Take windows until no row has an excess. `crowded_windows` is in step with the model's `pump_rows`."""
        model = self.model
        totals = by_pump(model, minutes).astype(np.int64).tolist()
        mean_flows = (by_pump(model, self.flow * minutes) / np.maximum(totals, 1)).tolist()
        shares_a_minute = (self.shares(minutes) / np.maximum(totals, 1)).tolist()
        excess, rows, windows_left = excess_by_row.tolist(), model.pump_rows.tolist(), crowded_windows.tolist()
        row_ranges = [range(*ends) for ends in pairwise(model.pumps[:, FIRST_ROW].tolist())]

        def after_a_cut(pump: int) -> int:
            return int((totals[pump] - 1) // model.width * model.width)

        def entry(pump: int) -> tuple[bool, float, int]:
            return bool(self.is_spared[pump]), -after_a_cut(pump) * shares_a_minute[pump], pump

        queue = [entry(pump) for pump, flow in enumerate(mean_flows) if flow]
        heapq.heapify(queue)
        while queue:
            pump = heapq.heappop(queue)[-1]
            crowded = [index for index in row_ranges[pump] if windows_left[index] > 0]
            if not totals[pump] or not any(excess[rows[index]] > 0 for index in crowded):
                continue
            for index in crowded:
                excess[rows[index]] -= mean_flows[pump] * (totals[pump] - after_a_cut(pump))
                windows_left[index] -= 1
            totals[pump] = after_a_cut(pump)
            heapq.heappush(queue, entry(pump))
        return apportion(self.model, minutes, np.array(totals))


def apportion(model: TimedModel, weights: Ints, totals: Ints) -> Ints:
    """Share each pump's total, which is at most the sum of its weights, among its sectors in their proportion."""
    pump = pump_of_each_sector(model)
    running_sums = np.cumsum(weights)
    before_the_pump = (running_sums - weights)[model.pumps[:-1, FIRST_SECTOR]]
    up_to = running_sums - before_the_pump[pump]
    whole = np.maximum(by_pump(model, weights).astype(np.int64), 1)[pump]
    steps = totals[pump] // model.step
    return np.asarray((up_to * steps // whole - (up_to - weights) * steps // whole) * model.step)


@kernel
def _find_spared(model: TimedModel, is_spared: NDArray[np.bool_]) -> None:
    for pump in range(len(is_spared)):
        is_spared[pump] = forced_stop_charge(model, pump) > 0


@kernel
def _count_crowded(model: TimedModel, solution: TimedSolution, room: int, counts: Ints) -> None:
    for pump in range(len(solution.block_count)):
        for index in range(model.pumps[pump, FIRST_ROW], model.pumps[pump + 1, FIRST_ROW]):
            counts[index] = windows_with_less_room(model, solution, pump, model.pump_rows[index], room)
