"""Each station's ET0 and rain by day, with an estimate for the days that have none."""

import datetime as dt
from collections.abc import Collection
from statistics import fmean

from django.db.models import Max

from irrigation.agronomy.station_days import weather_days
from irrigation.agronomy.stations import main_station
from irrigation.district.models import District, Station
from irrigation.district.operating_day import DAY

RECENT_DAYS = 7


class Climate:
    """One station's ET0 and rain. A day with no ET0 takes the main station's, or else the last known week's mean."""

    def __init__(
        self, district: District, station: Station, first: dt.date, last: dt.date, main: "Climate | None" = None
    ) -> None:
        last_before = station.readings.filter(date__lt=first).aggregate(last=Max("date"))["last"] or first
        days = weather_days(district, station, last_before - 2 * RECENT_DAYS * DAY, last)
        self.rain = {day.date: day.rain_at_least_mm for day in days}
        self.known_et0: dict[dt.date, float] = dict(main.known_et0) if main else {}
        self.known_et0 |= {day.date: day.et0_mm for day in days if day.et0_mm is not None}

    def et0(self, date: dt.date) -> float:
        if date in self.known_et0:
            return self.known_et0[date]
        latest = max((known for known in self.known_et0 if known < date), default=None)
        if latest is None:
            return 0.0
        return fmean(et0 for known, et0 in self.known_et0.items() if 0 <= (latest - known).days < RECENT_DAYS)


def load_climates(
    district: District, station_ids: Collection[int], first: dt.date, last: dt.date
) -> dict[int, Climate]:
    """Return the climate of each of the stations, by rising id."""
    main = main_station(district)
    main_climate = Climate(district, main, first, last) if main else None
    climates = {}
    for station in Station.objects.filter(pk__in=station_ids).order_by("pk"):
        if main_climate and station == main:
            climates[station.pk] = main_climate
        else:
            climates[station.pk] = Climate(district, station, first, last, main_climate)
    return climates
