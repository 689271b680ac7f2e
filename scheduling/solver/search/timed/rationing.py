"""Decide which minutes go unserved when the water cannot cover the demand, a window's length at a time.

Portions take the place of claims (see `scheduling.solver.claims`): those with priority come first, and among equals
the highest standing loses first and the lowest gains first. What a property has had counts for each of its pumps.
"""

import heapq
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from scheduling.solver.claims import FLOOR_LEAD, FLOOR_SHARE, PRIORITY_WEIGHT, claim_of, sectors_by_claim, served_share
from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.model import UNITS_IN_M3H, Floats, Ints
from scheduling.solver.search.rationing import floor_weight
from scheduling.solver.search.timed.model import (
    ASKED,
    FIRST_ROW,
    FIRST_SECTOR,
    FLOW,
    HAS_PRIORITY,
    LEAST_FLOW,
    ROW,
    TimedModel,
    by_pump,
    pump_of_each_sector,
)
from scheduling.solver.search.timed.portions import ORDINARY, PRIORITY, Portions
from scheduling.solver.search.timed.sequence_dp import forced_stop_charge
from scheduling.solver.search.timed.solution import TimedSolution, windows_with_less_room
from scheduling.solver.timed.commitments import PumpJob
from scheduling.solver.timed.usage import TimedUsage
from scheduling.solver.times import HOUR

VOLUME_NOISE_M3 = 1e-7  # well inside the checker's
SHARE_NOISE = 1e-9
# An issued order is worth much, so a replan weighs these more, lest it leave a cut on few to keep the others' orders:
ISSUED_EVENNESS = 8  # times the weight of an uneven share
ISSUED_WORST_CUT = 3  # all that is unserved counts this much more, times the worst-hit pump's loss of share


class Rationing:
    """Volumes are in units of flow times minutes."""

    def __init__(self, model: TimedModel, possible: Ints, jobs: list[PumpJob], fixed: TimedUsage) -> None:
        self.model = model
        self.possible = possible  # by sector: the minutes that it was found to get with the district to itself
        self.volume_limit = (max(fixed.volume_left(), 0) + VOLUME_NOISE_M3) * UNITS_IN_M3H * HOUR
        self.flow = model.sectors[:, FLOW]
        self.weight = np.maximum(self.flow, LEAST_FLOW)
        self.pump = pump_of_each_sector(model)
        self.has_priority = model.sectors[:, HAS_PRIORITY] > 0
        self.portions = Portions(model)
        # A pump that is running in its quiet hours cannot be stopped without waking someone.
        self.is_spared = np.zeros(len(jobs), np.bool_)
        _find_spared(model, self.is_spared)

        asked = self.weight * model.sectors[:, ASKED].astype(np.float64)
        asked_volumes = np.maximum(self.portions.sums(asked), 1)
        arrears = np.array([item.sector.arrears for job in jobs for item in job.sectors], np.float64)
        self.arrears = self.portions.sums(asked * arrears) / asked_volumes
        self.share_had = self.portions.sums(asked * _shares_had(jobs, fixed)) / asked_volumes
        self.share_a_volume = (1 - self.share_had) / asked_volumes
        self.whole_volumes = asked_volumes / np.maximum(1 - self.share_had, SHARE_NOISE)

    def volumes(self, minutes: Ints) -> Floats:
        """By portion."""
        return self.portions.sums(self.weight * minutes)

    def shares(self, minutes: Ints) -> Floats:
        """By portion, of the whole day's water."""
        return self.share_had + self.share_a_volume * self.volumes(minutes)

    def standings(self, minutes: Ints) -> Floats:
        """By portion."""
        shares = self.shares(minutes)
        return shares - self.arrears - FLOOR_LEAD * (shares < FLOOR_SHARE - SHARE_NOISE)

    def hardship(self, minutes: Ints, are_issued: bool) -> float:
        """The unserved volume, counted more where it falls on few pumps, on arrears, under the floor or on priority."""
        lacking = np.maximum(self.volumes(self.possible - minutes), 0)
        in_full = self.shares(self.possible) - self.arrears
        behind = in_full.max(initial=1) - in_full
        lost_share = lacking * self.share_a_volume
        to_the_floor = np.maximum(FLOOR_SHARE - self.shares(minutes), 0) * self.whole_volumes
        under_floor = np.minimum(to_the_floor, lacking) * floor_weight(self.arrears)
        uneven = lacking * (2 * behind + lost_share) + under_floor
        counted = lacking + uneven * (ISSUED_EVENNESS if are_issued else 1)
        cuts = behind + lost_share + np.ptp(self.arrears) * (self.shares(minutes) < FLOOR_SHARE - SHARE_NOISE)
        worst_cuts = cuts * (lacking > 0) * (ISSUED_WORST_CUT if are_issued else 0)
        ordinary, priority = (counted[tier].sum() * (1 + worst_cuts[tier].max()) for tier in (ORDINARY, PRIORITY))
        return float(ordinary + PRIORITY_WEIGHT * priority)

    def lacks_priority(self, minutes: Ints) -> bool:
        return bool((self.volumes(self.possible - minutes)[PRIORITY] > 0).any())

    def pumps_with_priority(self) -> NDArray[np.bool_]:
        return self.volumes(self.possible)[PRIORITY] > 0

    def first_to_lose(self, minutes: Ints) -> Ints:
        """The pumps, in the order in which they give way."""
        standings, has_priority = self.standings(minutes), self.pumps_with_priority()
        standings = np.where(has_priority, standings[PRIORITY], standings[ORDINARY])
        return np.lexsort((-standings, self.is_spared, has_priority))

    def within_the_room(self, minutes: Ints, room: Ints) -> Ints:
        """Return the minutes to place, so that each limit holds as a volume over the whole day."""
        capacity = room[:, self.model.first_window :].sum(axis=1) * float(self.model.width)
        capacity[0] = min(capacity[0], self.volume_limit)
        return self._within(minutes, capacity)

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

    def windows_fewer(self, minutes: Ints, windows: int, priority: bool) -> Ints:
        """Take so many windows from each portion that has priority, or from each that has not."""
        portions = self.portions
        loses = (portions.has_priority == priority) & ~self.is_spared[portions.pump]
        return portions.apportion(
            minutes, np.maximum(portions.minutes(minutes) - windows * self.model.width * loses, 0)
        )

    def one_window_more(self, minutes: Ints, pumps: Ints, priority: bool) -> tuple[Ints, Ints]:
        """Return the minutes with which these pumps fill one more window, and the pumps that the volume allows.

        Their portions with priority gain, or those without. The pumps come by rising standing.
        """
        model, portions = self.model, self.portions
        tier = PRIORITY if priority else ORDINARY
        is_lacking = (self.volumes(self.possible - minutes) > 0)[portions.of_sector] & (self.has_priority == priority)
        lacking = np.maximum(self.possible - minutes, 0) * is_lacking
        totals = by_pump(model, minutes).astype(np.int64)
        to_the_edge = np.minimum(model.width - totals % model.width, portions.minutes(lacking)[tier])
        largest_flows = np.maximum.reduceat(self.flow * (lacking > 0), model.pumps[:-1, FIRST_SECTOR]).tolist()
        volume_left = self.volume_limit - float(np.sum(self.flow * minutes, dtype=np.float64))
        extra = np.zeros_like(totals)
        pumps = pumps[np.argsort(self.standings(minutes)[tier][pumps], kind="stable")]
        for pump in pumps[to_the_edge[pumps] > 0].tolist():
            affordable = max(volume_left, 0) / max(largest_flows[pump], 1)
            extra[pump] = min(to_the_edge[pump], affordable) // model.step * model.step
            volume_left -= extra[pump] * largest_flows[pump]
        return minutes + portions.apportion(lacking, extra[portions.pump]), pumps[extra[pumps] > 0]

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
        model, portions = self.model, self.portions
        totals = portions.minutes(minutes).tolist()
        mean_flows = (portions.sums(self.flow * minutes) / np.maximum(totals, 1)).tolist()
        shares_had, arrears = self.share_had.tolist(), self.arrears.tolist()
        shares_a_minute = (self.share_a_volume * self.volumes(minutes) / np.maximum(totals, 1)).tolist()
        excess, rows, windows_left = excess_by_row.tolist(), model.pump_rows.tolist(), crowded_windows.tolist()
        row_ranges = [range(*ends) for ends in pairwise(model.pumps[:, FIRST_ROW].tolist())]

        def after_a_cut(portion: int) -> int:
            """The portion's minutes with which its pump ends on the edge of a window."""
            of_the_other = totals[portion ^ 1]
            return max(int((totals[portion] + of_the_other - 1) // model.width * model.width - of_the_other), 0)

        def entry(portion: int) -> tuple[int, bool, float, int]:
            pump, has_priority = divmod(portion, 2)
            share = shares_had[portion] + after_a_cut(portion) * shares_a_minute[portion]
            standing = share - arrears[portion] - FLOOR_LEAD * (share < FLOOR_SHARE - SHARE_NOISE)
            return has_priority, bool(self.is_spared[pump]), -standing, portion

        queue = [entry(portion) for portion, flow in enumerate(mean_flows) if flow]
        heapq.heapify(queue)
        while queue:
            portion = heapq.heappop(queue)[-1]
            crowded = [index for index in row_ranges[portion // 2] if windows_left[index] > 0]
            if not totals[portion] or not any(excess[rows[index]] > 0 for index in crowded):
                continue
            for index in crowded:
                excess[rows[index]] -= mean_flows[portion] * (totals[portion] - after_a_cut(portion))
                windows_left[index] -= 1
            totals[portion] = after_a_cut(portion)
            heapq.heappush(queue, entry(portion))
        return portions.apportion(minutes, np.array(totals))


def _shares_had(jobs: list[PumpJob], fixed: TimedUsage) -> Floats:
    """By sector of the model, the part of its claim's water for the day that has run or is pinned."""
    sectors = [item.sector for job in jobs for item in job.sectors]
    if not fixed.volume:
        return np.zeros(len(sectors))
    placed = fixed.placed_minutes()
    claims = sectors_by_claim(fixed.problem.sectors)
    shares = {claim: served_share(fixed.problem, claimed, placed) for claim, claimed in claims.items()}
    return np.array([shares[claim_of(sector)] for sector in sectors])


@kernel
def _find_spared(model: TimedModel, is_spared: NDArray[np.bool_]) -> None:
    for pump in range(len(is_spared)):
        is_spared[pump] = forced_stop_charge(model, pump) > 0


@kernel
def _count_crowded(model: TimedModel, solution: TimedSolution, room: int, counts: Ints) -> None:
    for pump in range(len(solution.block_count)):
        for index in range(model.pumps[pump, FIRST_ROW], model.pumps[pump + 1, FIRST_ROW]):
            counts[index] = windows_with_less_room(model, solution, pump, model.pump_rows[index], room)
