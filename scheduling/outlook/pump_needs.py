"""What each pump asks of a day, and how much of that it could have with the district to itself.

Sets of windows are masks: bit j stands for window j.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from irrigation.district.rules.quiet_hours import Stretches
from scheduling.solver.times import HOUR

CanalId = int | None  # None for the outorga


class SectorNeed(NamedTuple):
    flow_m3h: float
    minutes: int
    allowed: int  # by its own hours and its tariff
    max_blocks: int | None


class PumpNeed(NamedTuple):
    canal_id: CanalId
    max_starts: int | None
    quiet: Stretches
    sectors: list[SectorNeed]


class Network(NamedTuple):
    """The outorga and the canals. Each canal comes after the one that feeds it."""

    flows: Mapping[CanalId, Sequence[float]]  # m³/h by window
    parents: Mapping[int, CanalId]
    window_minutes: int
    most_windows: int  # that the outorga's hours a day allow

    def path(self, canal_id: CanalId) -> list[CanalId]:
        """From the outorga down to the canal."""
        return [None] if canal_id is None else [*self.path(self.parents[canal_id]), canal_id]

    def capacity_m3(self, canal_id: CanalId) -> float:
        """What it carries in the hours that are open for pumping."""
        open_flows = [flow for flow, granted in zip(self.flows[canal_id], self.flows[None], strict=True) if granted]
        return sum(sorted(open_flows, reverse=True)[: self.most_windows]) * self.window_minutes / HOUR


class SectorAlone(NamedTuple):
    flow_m3h: float
    minutes: int  # that it could have
    usable: int


class PumpAlone(NamedTuple):
    canal_id: CanalId
    sectors: list[SectorAlone]
    lost_m3: float  # whatever the others do
    lost_to: CanalId  # the canal that takes windows from it, if any does
    doubtful_m3: float  # may be lost to the pump's own rules


class PumpJudge:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.width = network.window_minutes
        self.wide_enough = lru_cache(maxsize=None)(self._wide_enough)
        self._narrowest = lru_cache(maxsize=None)(self._narrowest_on_the_way)

    def alone(self, pump: PumpNeed) -> PumpAlone:
        sectors = []
        lost_m3 = 0.0
        for flow_m3h, minutes, allowed, max_blocks in pump.sectors:
            usable = allowed & self.wide_enough(pump.canal_id, flow_m3h)
            if pump.quiet:
                usable = self._without_quiet_it_cannot_span(usable, minutes, pump.quiet)
            most = self._most_minutes(usable, max_blocks)
            if minutes > most:
                lost_m3 += flow_m3h * (minutes - most) / HOUR
            sectors.append(SectorAlone(flow_m3h, min(minutes, most), usable))
        lost_m3 += self._cut_to_the_pumps_time(sectors, pump.max_starts)
        lost_to = self._canal_in_the_way(pump) if lost_m3 else None
        return PumpAlone(pump.canal_id, sectors, lost_m3, lost_to, self._doubtful_m3(pump, sectors))

    def _narrowest_on_the_way(self, canal_id: CanalId) -> tuple[float, list[float]]:
        """The least flow of the whole day, and of each window, between the outorga and this canal."""
        flows = [self.network.flows[limit] for limit in self.network.path(canal_id)]
        by_window = [min(in_the_window) for in_the_window in zip(*flows, strict=True)]
        return min(filter(None, by_window), default=0), by_window

    def _wide_enough(self, canal_id: CanalId, flow_m3h: float) -> int:
        least, by_window = self._narrowest(canal_id)
        if flow_m3h < least:
            return self.wide_enough(canal_id, least)
        return sum(1 << window for window, limit in enumerate(by_window) if limit >= flow_m3h)

    def _without_quiet_it_cannot_span(self, usable: int, minutes: int, quiet: Stretches) -> int:
        """A sector runs in the quiet hours only if it runs right through them."""
        day_minutes = len(self.network.flows[None]) * self.width
        for first, last in quiet:
            inside = _windows_inside(first, last, self.width)
            if first < 0 or last > day_minutes or minutes < last - first or inside & ~usable:
                usable &= ~inside
        return usable

    def _most_minutes(self, usable: int, most_runs: int | None) -> int:
        return min(_windows_in_longest_runs(usable, most_runs), self.network.most_windows) * self.width

    def _cut_to_the_pumps_time(self, sectors: list[SectorAlone], max_starts: int | None) -> float:
        """Take from the smallest flows what the pump has no time for, and return its m³."""
        asked = sum(sector.minutes for sector in sectors)
        excess = asked - self._most_minutes(union(sector.usable for sector in sectors), max_starts)
        lost_m3 = 0.0
        for index in sorted(range(len(sectors)), key=sectors.__getitem__) if excess > 0 else ():
            sector = sectors[index]
            cut = min(excess, sector.minutes)
            sectors[index] = sector._replace(minutes=sector.minutes - cut)
            lost_m3 += sector.flow_m3h * cut / HOUR
            excess -= cut
        return lost_m3

    def _canal_in_the_way(self, pump: PumpNeed) -> CanalId:
        for canal_id in self.network.path(pump.canal_id)[1:]:
            for sector in pump.sectors:
                at_the_source = sector.allowed & self.wide_enough(None, sector.flow_m3h)
                if at_the_source & ~self.wide_enough(canal_id, sector.flow_m3h):
                    return canal_id
        return None

    def _doubtful_m3(self, pump: PumpNeed, sectors: list[SectorAlone]) -> float:
        """What a plain way of running the pump leaves out: in the windows that all its sectors share, by day."""
        shared = ~windows_touching(pump.quiet, self.width)
        for sector in sectors:
            shared &= sector.usable if sector.minutes else shared
        run_limits = [pump.max_starts, *(sector.max_blocks for sector in pump.sectors)]
        room = self._most_minutes(max(shared, 0), min(filter(None, run_limits), default=None))
        excess = sum(sector.minutes for sector in sectors) - room
        return max(sector.flow_m3h for sector in sectors) * excess / HOUR if excess > 0 else 0


def union(masks: Iterable[int]) -> int:
    united = 0
    for mask in masks:
        united |= mask
    return united


@lru_cache(maxsize=256)
def windows_touching(quiet: Stretches, window_minutes: int) -> int:
    return union(_mask(max(first, 0) // window_minutes, -(-last // window_minutes)) for first, last in quiet)


def _windows_inside(first: int, last: int, window_minutes: int) -> int:
    return _mask(-(-max(first, 0) // window_minutes), last // window_minutes)


def _mask(first_window: int, end_window: int) -> int:
    return max((1 << end_window) - (1 << first_window), 0)


@lru_cache(maxsize=4096)
def _windows_in_longest_runs(windows: int, most_runs: int | None) -> int:
    runs = sorted(map(len, f"{windows:b}".split("0")), reverse=True)
    return sum(runs[:most_runs])
