"""A station's days, from its readings. A day's own figures come first, then its hours, then BDMEP's."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass, field
from statistics import fmean

from django.db.models import Max, Min

from irrigation.agronomy.et0 import Site, daily_et0
from irrigation.agronomy.hourly_readings import day_of, rain_in
from irrigation.agronomy.models import Reading
from irrigation.agronomy.sensors import REACH_DAYS, SENSORS, stuck_dates
from irrigation.district.models import District, Station
from irrigation.district.operating_day import DAY, HOUR

WIND_DAYS = 30  # a day with no wind takes the station's own mean of these: the book's 2 m/s can be far off
BDMEP_CLOSES_AT_UTC = 12

Values = dict[str, float]


@dataclass
class WeatherDay:
    date: dt.date
    values: Values
    rain_at_least_mm: float  # where some hours are missing, the rain of the others
    is_filled: bool
    et0_mm: float | None = None
    estimated: list[str] = field(default_factory=list)
    stuck: list[str] = field(default_factory=list)  # the sensors whose figures were left out of `values`

    @property
    def et0_basis(self) -> str | None:
        return None if self.et0_mm is None else "estimated" if self.estimated or self.is_filled else "measured"


def weather_days(
    district: District, station: Station, first: dt.date | None = None, last: dt.date | None = None
) -> list[WeatherDay]:
    """Those that have any reading. With no dates, all of them."""
    span = station.readings.aggregate(first=Min("date"), last=Max("date"))
    if span["first"] is None:
        return []
    first, last = max(first or dt.date.min, span["first"] - DAY), min(last or dt.date.max, span["last"] + DAY)
    start, end = first - (WIND_DAYS + 1 + REACH_DAYS) * DAY, last + REACH_DAYS * DAY
    readings = _Readings(district, station, start, end)
    days = [readings.day(start + number * DAY) for number in range((end - start).days + 1)]
    _leave_out_stuck_sensors(days)
    site = _site(station)
    for place, day in enumerate(days):
        if site and first <= day.date <= last and day.values.keys() >= {"tmax_c", "tmin_c"}:
            winds = [each.values["wind_ms"] for each in days[place - WIND_DAYS : place] if "wind_ms" in each.values]
            day.et0_mm, day.estimated = daily_et0(site, day.date, day.values, fmean(winds) if winds else None)
    return [day for day in days if first <= day.date <= last and readings.has(day.date)]


def _leave_out_stuck_sensors(days: list[WeatherDay]) -> None:
    by_date = {day.date: day for day in days}
    for name, sensor in SENSORS.items():
        for date in stuck_dates(sensor, {day.date: day.values for day in days}):
            day = by_date[date]
            day.stuck.append(name)
            day.values = {key: value for key, value in day.values.items() if key not in sensor.gives}


def _site(station: Station) -> Site | None:
    if station.latitude is None or station.altitude_m is None:
        return None
    return Site(float(station.latitude), float(station.altitude_m), float(station.wind_height_m), station.is_coastal)


class _Readings:
    def __init__(self, district: District, station: Station, first: dt.date, last: dt.date) -> None:
        self.daily: dict[str, dict[dt.date, Values]] = {Reading.Kind.DAY: {}, Reading.Kind.BDMEP_DAY: {}}
        self.hourly: dict[dt.date, list[Values]] = defaultdict(lambda: [{} for _ in range(24)])
        # Standard time all year, so that every day has 24 hours.
        clock = dt.datetime.combine(last, dt.time(), district.zone)
        self.offset = ((clock.utcoffset() or 0 * HOUR) - (clock.dst() or 0 * HOUR)) // HOUR
        rows = station.readings.filter(date__range=(first - DAY, last + DAY))
        for kind, date, hour, values in rows.values_list("kind", "date", "hour", "values"):
            if kind == Reading.Kind.HOUR:
                days, place = divmod(hour + self.offset - 1, 24)
                self.hourly[date + days * DAY][place] = values
            else:
                self.daily[kind][date] = values

    def has(self, date: dt.date) -> bool:
        return any(self.hourly.get(date, ())) or any(date in days for days in self.daily.values())

    def day(self, date: dt.date) -> WeatherDay:
        hours = self.hourly.get(date, [])
        from_hours, is_filled = day_of(hours) if any(hours) else ({}, False)
        own = self.daily[Reading.Kind.DAY].get(date, {})
        values = self._from_bdmep(date) | from_hours | own
        return WeatherDay(
            date, values, values.get("rain_mm", rain_in(hours)), is_filled and bool(from_hours.keys() - own.keys())
        )

    def _from_bdmep(self, date: dt.date) -> Values:
        """Its rain begins on the day before, which may have counted those hours already."""
        bdmep, before = self.daily[Reading.Kind.BDMEP_DAY], self.hourly.get(date - DAY, [])
        values = dict(bdmep.get(date, {}))
        is_by_hours = all("rain_mm" in each for each in before) or "rain_mm" not in bdmep.get(date - DAY, {})
        if "rain_mm" in values and is_by_hours:
            counted = rain_in(before[max(BDMEP_CLOSES_AT_UTC + self.offset, 0) :])
            values["rain_mm"] = round(max(values["rain_mm"] - counted, 0), 3)
        return values
