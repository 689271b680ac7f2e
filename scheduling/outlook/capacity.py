"""Whether the outorga's flow and each canal can carry what the pumps ask, without planning the day.

In any set of windows, a pump must draw whatever it has no time for outside that set. Where that comes to more than a
limit carries in the set, the difference is cut by any plan. The sets that are tried are the whole day, the commonest
usable hours, and the windows in which the limit is lowest.

The same sum with cautious figures says how much may be cut: a limit that the pumps could overfill is taken to waste
one pump's flow and a margin, a pump to hold whole windows at its largest flow, and quiet hours to go unused.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduling.outlook.pump_needs import CanalId, Network, PumpAlone, PumpJudge, PumpNeed, union, windows_touching
from scheduling.solver.times import HOUR
from scheduling.solver.window_masks import mask_of

MOST_SETS = 12  # of usable hours, for one limit
CAUTIOUS_SHARE = 0.95  # of a limit's flow: blocks never pack without gaps
NOISE_M3 = 1e-3

Floats = NDArray[np.float64]
Masks = NDArray[np.uint64]


class LimitLoad(NamedTuple):
    """Of the outorga's flow or of one canal, in m³."""

    asked_m3: float
    capacity_m3: float
    short_m3: float  # at least, through this limit alone
    doubtful_m3: float  # may be cut


class DayLoad(NamedTuple):
    limits: dict[CanalId, LimitLoad]
    short_m3: float  # at least, through all of them and the pumps' own hours
    doubtful_m3: float
    lost_to_hours_m3: float  # the part that pumps have too few hours for, whatever the canals do


class _Draws(NamedTuple):
    """Sectors or pumps, as arrays."""

    flows: Floats
    volumes: Floats
    usable: Masks

    def forced_into(self, sets: Masks, window_hours: float) -> Floats:
        """The m³ that each must draw in each set."""
        windows_outside = np.bitwise_count(self.usable[:, None] & ~sets)
        outside_m3: Floats = self.flows[:, None] * windows_outside * window_hours
        return np.maximum(self.volumes[:, None] - outside_m3, 0)

    def among(self, indexes: NDArray[np.intp]) -> "_Draws":
        return _Draws(self.flows[indexes], self.volumes[indexes], self.usable[indexes])


def day_load(pumps: Sequence[PumpNeed], any_hours: Network, cheapest_hours: Network) -> DayLoad:
    """The two networks differ where the outorga has hours a day: the planner may open others than the cheapest."""
    alone = list(map(PumpJudge(any_hours).alone, pumps))
    cautious = alone if cheapest_hours == any_hours else list(map(PumpJudge(cheapest_hours).alone, pumps))
    certain = _Excess(alone, any_hours)
    quiet = [windows_touching(pump.quiet, any_hours.window_minutes) for pump in pumps]
    possible = _Excess(cautious, cheapest_hours, quiet)

    asked_m3: dict[CanalId, float] = defaultdict(float)
    lost_m3: dict[CanalId, float] = defaultdict(float)
    for pump, judged in zip(pumps, alone, strict=True):
        asked_m3[pump.canal_id] += sum(sector.flow_m3h * sector.minutes for sector in pump.sectors) / HOUR
        lost_m3[judged.lost_to] += judged.lost_m3
    for branch_id, parent_id in reversed(list(any_hours.parents.items())):
        asked_m3[parent_id] += asked_m3[branch_id]

    limits = {}
    for canal_id in any_hours.flows:
        lost = lost_m3[canal_id] if canal_id else 0
        capacity_m3 = any_hours.capacity_m3(canal_id)
        limits[canal_id] = LimitLoad(
            asked_m3[canal_id], capacity_m3, certain.own_m3[canal_id] + lost, possible.own_m3[canal_id] + lost
        )
    return DayLoad(
        limits=limits,
        short_m3=certain.total_m3[None] + sum(lost_m3.values()),
        doubtful_m3=possible.total_m3[None] + sum(pump.lost_m3 + pump.doubtful_m3 for pump in cautious),
        lost_to_hours_m3=lost_m3[None],
    )


class _Excess:
    """By limit: `own_m3` is what it alone cannot carry, and `total_m3` counts the canals that it feeds too.

    With `quiet`, the windows that each pump's quiet hours touch, the figures are the cautious ones.
    """

    def __init__(self, pumps: Sequence[PumpAlone], network: Network, quiet: Sequence[int] | None = None) -> None:
        self.network = network
        self.is_cautious = quiet is not None
        self.window_hours = network.window_minutes / HOUR
        self.bits = np.arange(len(network.flows[None]), dtype=np.uint64)
        self.own_m3: dict[CanalId, float] = dict.fromkeys(network.flows, 0.0)
        self.total_m3 = dict(self.own_m3)
        if pumps:
            self._read(pumps, quiet or [0] * len(pumps))
            self._work_upstream(pumps)

    def _read(self, pumps: Sequence[PumpAlone], quiet: Sequence[int]) -> None:
        counts = [len(pump.sectors) for pump in pumps]
        flows, minutes, usable = zip(*(sector for pump in pumps for sector in pump.sectors), strict=True)
        masks = np.array(usable, np.uint64) & ~np.repeat(np.array(quiet, np.uint64), counts)
        flows_m3h, hours = np.array(flows), np.array(minutes) / HOUR
        firsts = np.cumsum([0, *counts[:-1]])
        self.pump_of_sector = np.repeat(np.arange(len(pumps)), counts)
        self.smallest_flows = np.minimum.reduceat(flows_m3h, firsts)
        largest_flows = np.maximum.reduceat(flows_m3h, firsts)
        pump_masks = np.bitwise_or.reduceat(masks, firsts)
        pump_volumes = np.add.reduceat(flows_m3h * hours, firsts)
        if self.is_cautious:  # what a pump has no time for by day is counted with its own doubts
            hours = np.minimum(hours, np.bitwise_count(masks) * self.window_hours)
            windows = np.minimum(
                np.ceil(np.add.reduceat(hours, firsts) / self.window_hours), np.bitwise_count(pump_masks)
            )
            pump_volumes = largest_flows * windows * self.window_hours
        self.sectors = _Draws(flows_m3h, flows_m3h * hours, masks)
        self.pumps = _Draws(largest_flows, pump_volumes, pump_masks)

    def _work_upstream(self, pumps: Sequence[PumpAlone]) -> None:
        fed: dict[CanalId, list[int]] = defaultdict(list)
        for index, pump in enumerate(pumps):
            fed[pump.canal_id].append(index)
        wanted = {canal_id: self._flow_if_all_run(self.pumps.among(np.array(fed[canal_id]))) for canal_id in list(fed)}
        short_below: dict[CanalId, float] = defaultdict(float)
        for canal_id in reversed(list(self.network.flows)):
            if not fed[canal_id]:
                continue
            carried = self._judge(canal_id, np.array(fed[canal_id]), wanted[canal_id])
            self.total_m3[canal_id] = max(self.total_m3[canal_id], short_below[canal_id])
            if canal_id is not None:
                parent_id = self.network.parents[canal_id]
                fed[parent_id] += fed[canal_id]
                wanted[parent_id] = wanted.get(parent_id, 0) + carried
                short_below[parent_id] += self.total_m3[canal_id]

    def _judge(self, canal_id: CanalId, indexes: NDArray[np.intp], reaching_it: Floats) -> Floats:
        """`reaching_it` is the most that its own pumps and its branches draw. Return the most that it passes on."""
        limit: Floats = np.array(self.network.flows[canal_id])
        if (reaching_it <= limit)[limit > 0].all() and self.network.most_windows >= len(limit):
            return np.minimum(reaching_it, limit)
        pumps = self.pumps.among(indexes)
        usable_limit = self._usable_flow(limit, reaching_it, self.smallest_flows[indexes].min(), pumps.flows.max())
        carried = np.minimum(usable_limit, reaching_it)
        sets = self._sets_to_try(pumps, limit)
        forced_m3 = self._forced_m3(indexes, sets)
        own_limit = np.where(reaching_it > limit, usable_limit, np.maximum(limit, self._flow_if_all_run(pumps)))
        self.own_m3[canal_id] = self._most_over(forced_m3, sets, own_limit)
        self.total_m3[canal_id] = self._most_over(forced_m3, sets, carried)
        return carried

    def _usable_flow(self, limit: Floats, reaching_it: Floats, smallest: float, largest: float) -> Floats:
        """A pump runs at its whole flow or not at all."""
        pumps_at_once = np.floor(limit / smallest + NOISE_M3)
        if not self.is_cautious:
            return np.minimum(limit, pumps_at_once * largest)
        packed = np.maximum(limit - largest, np.floor(limit / largest) * largest * (smallest == largest))
        at_least_one = np.where(limit >= largest, largest, smallest * (pumps_at_once > 0))
        return np.where(reaching_it > limit, CAUTIOUS_SHARE * np.maximum(packed, at_least_one), limit)

    def _sets_to_try(self, pumps: _Draws, limit: Floats) -> Masks:
        commonest = [mask for mask, _count in Counter(pumps.usable.tolist()).most_common(MOST_SETS)]
        lowest = [mask_of(np.flatnonzero(limit <= flow).tolist()) for flow in np.unique(limit)]
        growing = [union(commonest[:count]) for count in range(2, len(commonest))]
        return np.array(sorted({*commonest, *lowest, *growing}), np.uint64)

    def _forced_m3(self, indexes: NDArray[np.intp], sets: Masks) -> Floats:
        """For each set, by whichever says more: its sectors one by one, or each pump as a whole."""
        is_fed = np.zeros(len(self.pumps.flows), bool)
        is_fed[indexes] = True
        sector_indexes = np.flatnonzero(is_fed[self.pump_of_sector])
        pump_indexes, firsts = np.unique(self.pump_of_sector[sector_indexes], return_index=True)
        by_sector = np.add.reduceat(self.sectors.among(sector_indexes).forced_into(sets, self.window_hours), firsts)
        by_pump = self.pumps.among(pump_indexes).forced_into(sets, self.window_hours)
        return np.asarray(np.maximum(by_sector, by_pump).sum(axis=0))

    def _most_over(self, forced_m3: Floats, sets: Masks, flows: Floats) -> float:
        widest_first = -np.sort(-self._as_windows(sets) * flows, axis=1)
        capacity_m3 = widest_first[:, : self.network.most_windows].sum(axis=1) * self.window_hours
        excess_m3 = float((forced_m3 - capacity_m3).max())
        return excess_m3 if excess_m3 > NOISE_M3 else 0

    def _flow_if_all_run(self, pumps: _Draws) -> Floats:
        return np.asarray((pumps.flows * (pumps.volumes > 0)) @ self._as_windows(pumps.usable))

    def _as_windows(self, masks: Masks) -> Floats:
        """A row for each mask, with 1 in each of its windows."""
        return ((masks[:, None] >> self.bits) & np.uint64(1)).astype(np.float64)
