"""Whether a limit has room for one more pump, where it feeds too many to place them one by one.

Each pump's volume is spread over the windows in which it may run, those with the least choice first. The pump that asks
goes last, so whatever it gets is taken from nobody. Every doubt counts against it.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduling.farmers.requests.expected_demand import ExpectedDay, SectorInUse

NOISE = 1e-6

Floats = NDArray[np.float64]
Windows = NDArray[np.bool_]


class AllowedHours(NamedTuple):
    clock_ranges: tuple[str | None, ...] = ()  # of the sector, its property and its crop
    tariff: str | None = None  # whose closed hours are barred too; None for the default


ANY_HOURS = AllowedHours()


class _Draw(NamedTuple):
    """Of pumps that are alike."""

    total: float  # m³/h, summed over windows
    most_at_once: float  # m³/h
    windows: Windows


class PumpsUnderALimit:
    """A pump whose sectors have different allowed hours counts as one pump for each."""

    def __init__(
        self, sector_ids: Sequence[int], sectors: Mapping[int, SectorInUse], hours_by_sector: Mapping[int, AllowedHours]
    ) -> None:
        self.sector_ids = sector_ids
        hours_numbers: dict[AllowedHours, int] = {}
        pump_numbers: dict[tuple[int, str | int, int], int] = {}
        pump_of_sector = []
        for sector_id in sector_ids:
            sector = sectors[sector_id]
            hours_number = hours_numbers.setdefault(hours_by_sector.get(sector_id, ANY_HOURS), len(hours_numbers))
            pump = sector.property_id, sector.pump.casefold() or sector_id, hours_number
            pump_of_sector.append(pump_numbers.setdefault(pump, len(pump_numbers)))
        self.distinct_hours = list(hours_numbers)
        self.pump_of_sector = np.array(pump_of_sector)
        self.hours_of_pump = np.array([hours_number for _property_id, _name, hours_number in pump_numbers])
        self.flows_m3h = np.array([sectors[sector_id].flow_m3h for sector_id in sector_ids])

    def has_room_for(
        self, sector_id: int, day: ExpectedDay, limit_m3h: Sequence[float], allowed: Sequence[Sequence[int]], width: int
    ) -> bool:
        """`allowed` holds the windows of each of `distinct_hours`, and `width` is a window's minutes."""
        usable = np.zeros((len(allowed), len(limit_m3h)), bool)
        for row, windows in zip(usable, allowed, strict=True):
            row[list(windows)] = True
        usable &= np.array(limit_m3h) > 0

        minutes = np.array(day.minutes_in_order(self.sector_ids))
        totals, lengths = self._pump_needs(minutes, width, usable.sum(axis=1)[self.hours_of_pump])
        own = self.pump_of_sector[self.sector_ids.index(sector_id)]
        if not totals[own]:
            return False
        own_draw = _Draw(totals[own], totals[own] / lengths[own], usable[self.hours_of_pump[own]])
        totals[own] = 0

        # However pumps are packed into a window, less than the largest flow need be left unused.
        room = np.maximum(np.array(limit_m3h, float) - self.flows_m3h[minutes > 0].max(), 0)
        for draw in sorted(self._draws(totals, lengths, usable), key=_windows_to_spare):
            room = _room_after(draw, room) if _fits(draw, room) else room * ~draw.windows
        return _fits(own_draw, room)

    def _pump_needs(
        self, minutes: NDArray[np.int64], width: int, most_windows: NDArray[np.int64]
    ) -> tuple[Floats, Floats]:
        """Each pump's flow summed over its windows, and how many those are. A window that it begins is held whole."""
        running = np.bincount(self.pump_of_sector, minutes) / width
        largest_m3h = np.zeros(len(running))
        np.maximum.at(largest_m3h, self.pump_of_sector, self.flows_m3h * (minutes > 0))
        lengths = np.ceil(running)
        totals = np.bincount(self.pump_of_sector, self.flows_m3h * minutes) / width + largest_m3h * (lengths - running)
        return np.minimum(totals, largest_m3h * most_windows), np.minimum(lengths, most_windows)

    def _draws(self, totals: Floats, lengths: Floats, usable: Windows) -> list[_Draw]:
        """Pumps with the same hours, and lengths within a factor of two, are all taken to be as slow as the slowest."""
        asking = totals > 0
        totals, lengths, hours = totals[asking], lengths[asking], self.hours_of_pump[asking]
        kinds = hours + len(usable) * np.log2(lengths).astype(int)
        kind_totals = np.bincount(kinds, totals)
        longest = np.zeros(len(kind_totals))
        np.maximum.at(longest, kinds, lengths)
        return [
            _Draw(kind_totals[kind], kind_totals[kind] / longest[kind], usable[kind % len(usable)])
            for kind in np.flatnonzero(kind_totals)
        ]


def _windows_to_spare(draw: _Draw) -> float:
    return int(draw.windows.sum()) - draw.total / draw.most_at_once


def _fits(draw: _Draw, room: Floats) -> bool:
    return bool(np.minimum(room[draw.windows], draw.most_at_once).sum() >= draw.total - NOISE)


def _room_after(draw: _Draw, room: Floats) -> Floats:
    """Take from the windows that have most room, down to one level."""
    open_room = room * draw.windows
    levels = np.unique(np.concatenate([[0], open_room, open_room - draw.most_at_once]))[::-1]
    taken_above = np.clip(open_room - levels[:, None], 0, draw.most_at_once).sum(axis=1)
    level = max(float(np.interp(draw.total, taken_above, levels)), 0)
    left: Floats = room - np.clip(open_room - level, 0, draw.most_at_once)
    return left
