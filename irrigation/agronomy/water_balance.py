"""Keep every sector's root zone up to date.

Nothing is ever added to a running total. Each stored day has a stamp of what went into it, and the balance is worked
out again from the first day whose stamp is no longer true. So running twice, late weather and a skipped night all end
in the state of an orderly run.
"""

import datetime as dt
import hashlib
from collections.abc import Collection, Mapping
from statistics import fmean
from typing import Any, NamedTuple, Protocol

import numpy as np
from django.db.models import Max, Q, QuerySet
from django.utils import timezone
from numpy.typing import NDArray

from irrigation.agronomy.models import BalanceDay
from irrigation.agronomy.root_zone import Floats, Plantings, net_mm_a_m3, readily_available, stand_on, step
from irrigation.agronomy.station_days import weather_days
from irrigation.district.models import Crop, District, Sector, Soil, Station
from irrigation.district.operating_day import DAY

KEPT_DAYS = 120  # weather or a report that comes later than this changes nothing
RECENT_DAYS = 7
STATE = np.dtype(
    [("sector", "<i8"), ("depletion", "<f8")]
    + [(name, "<f4") for name in ("taw", "raw", "et", "rain", "irrigation", "drainage", "ks")]
)


class WaterGiven(Protocol):
    """What the schedules gave. It is handed in, because this layer knows nothing of them."""

    def stamps(self, first: dt.date, last: dt.date) -> Mapping[dt.date, object]:
        """By date, anything that changes whenever that day's volumes do."""

    def volumes_m3(self, date: dt.date) -> Mapping[int, float]:
        """By sector id, for the whole operating day."""


def computable_sectors() -> QuerySet[Sector]:
    lacking = ("crop__kc_middle", "soil", "planted_on", "area_ha")
    return Sector.objects.filter(
        retired=False, property__retired=False, **{f"{name}__isnull": False for name in lacking}
    )


class Climate:
    """One station's ET0 and rain. A day with no ET0 takes the main station's, or else the last known week's mean."""

    def __init__(
        self, district: District, station: Station, first: dt.date, last: dt.date, main: "Climate | None" = None
    ) -> None:
        before = station.readings.filter(date__lt=first).aggregate(last=Max("date"))["last"] or first
        days = weather_days(district, station, before - 2 * RECENT_DAYS * DAY, last)
        self.rain = {day.date: day.rain_at_least_mm for day in days}
        own = {day.date: day.et0_mm for day in days if day.et0_mm is not None}
        self.known: dict[dt.date, float] = (main.known if main else {}) | own

    def et0(self, date: dt.date) -> float:
        if date in self.known:
            return self.known[date]
        latest = max((each for each in self.known if each < date), default=None)
        week = [et0 for each, et0 in self.known.items() if latest and 0 <= (latest - each).days < RECENT_DAYS]
        return fmean(week) if week else 0.0


class Fields(NamedTuple):
    """The sectors that have a balance, by rising id."""

    ids: NDArray[np.int64]
    crops: Plantings
    station: NDArray[np.int64]
    since: Floats  # as an ordinal
    mm_a_m3: Floats  # net, after the system's losses


def main_station(district: District) -> Station | None:
    """The one that was chosen, or else the first with a position."""
    return district.station or Station.objects.exclude(latitude=None).exclude(altitude_m=None).order_by("pk").first()


def climates(district: District, station_ids: Collection[int], first: dt.date, last: dt.date) -> dict[int, Climate]:
    """By rising id."""
    main = main_station(district)
    of_main = Climate(district, main, first, last) if main else None
    return {
        each.pk: of_main if of_main and each == main else Climate(district, each, first, last, of_main)
        for each in Station.objects.filter(pk__in=station_ids).order_by("pk")
    }


def load_fields(district: District, **only: object) -> Fields:
    crops = {row[0]: row[1:] for row in Crop.objects.values_list("pk", *Plantings._fields[1:-1])}
    soils = {soil.pk: float(soil.field_capacity - soil.wilting_point) for soil in Soil.objects.all()}
    main = main_station(district)
    names = (
        "pk",
        "planted_on",
        "crop",
        "soil",
        "wetted",
        "property__station",
        "balanced_from",
        "area_ha",
        "efficiency",
    )
    rows = []
    for row in computable_sectors().filter(**only).order_by("pk").values_list(*names):
        pk, planted, crop, soil, wetted, station, since, area, efficiency = row
        planting = planted.toordinal(), *crops[crop], soils[soil] * wetted / 100
        own = station or (main.pk if main else 0), (since or dt.date.max).toordinal(), net_mm_a_m3(area, efficiency)
        rows.append((pk, *planting, *own))
    ids, *columns, station, since, mm_a_m3 = np.array(rows, np.float64).reshape(-1, len(Plantings._fields) + 4).T
    return Fields(ids.astype(np.int64), Plantings(*columns), station.astype(np.int64), since, mm_a_m3)


def start_balances(since: dt.date) -> None:
    """For the sectors that have none by then. The days that were stored without them are forgotten."""
    if computable_sectors().filter(Q(balanced_from=None) | Q(balanced_from__gt=since)).update(balanced_from=since):
        BalanceDay.objects.filter(date__gte=since).delete()


class Balance:
    def __init__(self, district: District, last: dt.date) -> None:
        self.last, self.fields = last, load_fields(district)
        self.first = dt.date.fromordinal(
            int(max(self.fields.since.min(initial=last.toordinal()), last.toordinal() - KEPT_DAYS))
        )
        self.climates = climates(district, set(self.fields.station.tolist()), self.first, last)

    def et0(self, date: dt.date) -> Floats:
        return self._by_sector({pk: climate.et0(date) for pk, climate in self.climates.items()})

    def bring_up_to_date(self, given: WaterGiven) -> NDArray[Any]:
        """The state at the end of the last day. That day is always worked out, so a change of crop or area shows."""
        dates = [self.first + number * DAY for number in range((self.last - self.first).days + 1)]
        water, stored = given.stamps(self.first, self.last), dict(BalanceDay.objects.values_list("date", "stamp"))
        stamps = {date: self._stamp(date, water.get(date)) for date in dates}
        start = next((date for date in dates if stored.get(date) != stamps[date]), self.last)
        before = BalanceDay.objects.filter(date__lt=start).order_by("date").last()
        state = np.frombuffer(before.sectors if before else b"", STATE)
        BalanceDay.objects.filter(date__gte=start).delete()
        BalanceDay.objects.filter(date__lt=min(self.last, timezone.now().date()) - (KEPT_DAYS + 1) * DAY).delete()
        for date in dates[dates.index(start) :]:
            state = self._day(date, state, given.volumes_m3(date))
            BalanceDay.objects.create(date=date, stamp=stamps[date], sectors=state.tobytes())
        return state

    def _stamp(self, date: dt.date, water: object) -> str:
        weather = [(pk, round(each.et0(date), 6), each.rain.get(date, 0)) for pk, each in self.climates.items()]
        return hashlib.sha256(repr((weather, water)).encode()).hexdigest()

    def _day(self, date: dt.date, before: NDArray[Any], volumes_m3: Mapping[int, float]) -> NDArray[Any]:
        """A sector starts at field capacity: when its balance does, and again at each planting."""
        fields, stand = self.fields, stand_on(self.fields.crops, date)
        counts = stand.is_growing & (fields.since <= date.toordinal())
        depletion = np.zeros(len(fields.ids))
        _both, here, there = np.intersect1d(fields.ids, before["sector"], return_indices=True)
        depletion[here] = before["depletion"][there]
        depletion = np.minimum(depletion, stand.taw) * counts * (fields.crops.planted_on < date.toordinal())
        etc = stand.kc * self.et0(date) * counts
        rain = self._by_sector({pk: climate.rain.get(date, 0) for pk, climate in self.climates.items()})
        irrigation = np.array([volumes_m3.get(pk, 0.0) for pk in fields.ids.tolist()]) * fields.mm_a_m3
        raw = readily_available(stand.taw, fields.crops.depletion_fraction, etc)
        after = step(depletion, stand.taw, raw, etc, rain + irrigation)
        state = np.zeros(len(fields.ids), STATE)
        figures = {"sector": fields.ids, "taw": stand.taw, "raw": raw, "rain": rain, "irrigation": irrigation}
        for name, values in (figures | after._asdict()).items():
            state[name] = values
        return state

    def _by_sector(self, by_station: Mapping[int, float]) -> Floats:
        values = np.zeros(len(self.fields.ids))
        for pk, value in by_station.items():
            values[self.fields.station == pk] = value
        return values


def history(sector: Sector, first: dt.date, last: dt.date) -> list[dict[str, Any]]:
    """One sector's stored days, each with its `date` and the fields of `STATE`."""
    days, first = [], max(first, sector.balanced_from or first)
    for day in BalanceDay.objects.filter(date__range=(first, last)).order_by("date"):
        state = np.frombuffer(day.sectors, STATE)
        for row in state[state["sector"] == sector.pk].tolist():
            days.append({"date": day.date, **dict(zip(STATE.names or (), row, strict=True))})
    return days
