"""Keep every sector's root zone up to date.

Nothing is ever added to a running total. Each stored day has a stamp of what went into it, and the balance is worked
out again from the first day whose stamp is no longer true. So running twice, late weather and a skipped night all end
in the state of an orderly run.
"""

import datetime as dt
import hashlib
import zlib
from collections.abc import Mapping
from typing import Any, Protocol

import numpy as np
from django.db.models import Q
from django.utils import timezone
from numpy.typing import NDArray

from irrigation.agronomy.climate import load_climates
from irrigation.agronomy.models import BalanceDay
from irrigation.agronomy.planted_sectors import computable_sectors, load_planted_sectors
from irrigation.agronomy.root_zone import Floats, readily_available, stand_on, step
from irrigation.district.models import District, Sector
from irrigation.district.operating_day import DAY

KEPT_DAYS = 120  # weather or a report that comes later than this changes nothing
# One sector's root zone at the end of a day, as `BalanceDay` stores it. All but the id and Ks are in mm.
STATE = np.dtype(
    [
        ("sector", "<i8"),
        ("depletion", "<f8"),
        ("taw", "<f4"),
        ("raw", "<f4"),
        ("et", "<f4"),
        ("rain", "<f4"),
        ("irrigation", "<f4"),
        ("drainage", "<f4"),
        ("ks", "<f4"),
    ]
)

State = NDArray[Any]  # of `STATE`, by rising sector id


class WaterGiven(Protocol):
    """What the schedules gave. It is handed in, because this layer knows nothing of them."""

    def stamps(self, first: dt.date, last: dt.date) -> Mapping[dt.date, object]:
        """Return, by date, anything that changes whenever that day's volumes do."""

    def volumes_m3(self, date: dt.date) -> Mapping[int, float]:
        """Return the volume of the whole operating day, by sector id."""


def start_balances(since: dt.date) -> None:
    """Start a balance for the sectors that have none by then, and forget the days that were stored without them."""
    not_started = computable_sectors().filter(Q(balanced_from=None) | Q(balanced_from__gt=since))
    if not_started.update(balanced_from=since):
        BalanceDay.objects.filter(date__gte=since).delete()


class Balance:
    """The water balance of every planted sector, up to the end of the day `last`."""

    def __init__(self, district: District, last: dt.date) -> None:
        self.sectors = load_planted_sectors(district)
        earliest_start = dt.date.fromordinal(int(self.sectors.balanced_from.min(initial=last.toordinal())))
        self.first = max(earliest_start, last - KEPT_DAYS * DAY)
        self.last = last
        self.climates = load_climates(district, set(self.sectors.station_ids.tolist()), self.first, last)

    def et0(self, date: dt.date) -> Floats:
        return self._by_sector({station_id: climate.et0(date) for station_id, climate in self.climates.items()})

    def rain(self, date: dt.date) -> Floats:
        return self._by_sector({station_id: climate.rain.get(date, 0) for station_id, climate in self.climates.items()})

    def bring_up_to_date(self, given: WaterGiven) -> State:
        """Store the days that are out of date, and return the state at the end of the last.

        That day is always worked out, so that a change of crop or area shows.
        """
        dates = [self.first + number * DAY for number in range((self.last - self.first).days + 1)]
        water_stamps = given.stamps(self.first, self.last)
        stamps = {date: self._stamp(date, water_stamps.get(date)) for date in dates}
        stored_stamps = dict(BalanceDay.objects.values_list("date", "stamp"))
        first_stale = next((date for date in dates if stored_stamps.get(date) != stamps[date]), self.last)

        state = _stored_state_before(first_stale)
        BalanceDay.objects.filter(date__gte=first_stale).delete()
        oldest_kept = min(self.last, timezone.now().date()) - (KEPT_DAYS + 1) * DAY
        BalanceDay.objects.filter(date__lt=oldest_kept).delete()
        for date in dates[dates.index(first_stale) :]:
            state = self._state_after(date, state, given.volumes_m3(date))
            BalanceDay.objects.create(date=date, stamp=stamps[date], sectors=zlib.compress(state.tobytes()))
        return state

    def _stamp(self, date: dt.date, water_stamp: object) -> str:
        # Stamps are stored, so any change to this repr has every kept day worked out again.
        weather = [
            (station_id, round(climate.et0(date), 6), climate.rain.get(date, 0))
            for station_id, climate in self.climates.items()
        ]
        return hashlib.sha256(repr((weather, water_stamp)).encode()).hexdigest()

    def _state_after(self, date: dt.date, before: State, volumes_m3: Mapping[int, float]) -> State:
        sectors = self.sectors
        stand = stand_on(sectors.crops, date)
        is_balanced = stand.is_growing & (sectors.balanced_from <= date.toordinal())
        # A sector starts at field capacity: when its balance does, and again at each planting.
        carries_over = is_balanced & (sectors.crops.planted_on < date.toordinal())
        depletion = np.minimum(self._depletion_in(before), stand.taw) * carries_over

        etc = stand.kc * self.et0(date) * is_balanced
        rain = self.rain(date)
        irrigation = np.array([volumes_m3.get(sector_id, 0.0) for sector_id in sectors.ids.tolist()]) * sectors.mm_a_m3
        raw = readily_available(stand.taw, sectors.crops.depletion_fraction, etc)
        after = step(depletion, stand.taw, raw, etc, rain + irrigation)

        state = np.zeros(len(sectors.ids), STATE)
        figures = {"sector": sectors.ids, "taw": stand.taw, "raw": raw, "rain": rain, "irrigation": irrigation}
        for name, values in (figures | after._asdict()).items():
            state[name] = values
        return state

    def _depletion_in(self, state: State) -> Floats:
        """Return each sector's depletion in a state, which is 0 for a sector that the state lacks."""
        depletion = np.zeros(len(self.sectors.ids))
        _common_ids, places, places_in_state = np.intersect1d(self.sectors.ids, state["sector"], return_indices=True)
        depletion[places] = state["depletion"][places_in_state]
        return depletion

    def _by_sector(self, by_station: Mapping[int, float]) -> Floats:
        values = np.zeros(len(self.sectors.ids))
        for station_id, value in by_station.items():
            values[self.sectors.station_ids == station_id] = value
        return values


def _stored_state_before(date: dt.date) -> State:
    day = BalanceDay.objects.filter(date__lt=date).order_by("date").last()
    return _state_of(day) if day else np.zeros(0, STATE)


def _state_of(day: BalanceDay) -> State:
    return np.frombuffer(zlib.decompress(day.sectors), STATE)


def sector_history(sector: Sector, first: dt.date, last: dt.date) -> list[dict[str, Any]]:
    """Return one sector's stored days, each with its `date` and the fields of `STATE`."""
    first = max(first, sector.balanced_from or first)
    days = []
    for day in BalanceDay.objects.filter(date__range=(first, last)).order_by("date"):
        state = _state_of(day)
        for row in state[state["sector"] == sector.pk].tolist():
            figures = dict(zip(STATE.names or (), row, strict=True))
            days.append({"date": day.date, **figures})
    return days
