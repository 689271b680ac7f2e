"""A station's days, from its readings. A day's typed figures come first, then its hours, then BDMEP's."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass, field
from statistics import fmean

from django.db.models import Max, Min

from irrigation.agronomy.et0 import Site, daily_et0
from irrigation.agronomy.hourly_readings import DayOfHours, day_of, rain_in
from irrigation.agronomy.models import Reading
from irrigation.agronomy.sensors import EVIDENCE_DAYS, SENSORS, stuck_dates
from irrigation.district.models import District, Station
from irrigation.district.operating_day import DAY, HOUR

WIND_DAYS = 30  # a day with no wind takes the station's mean over so many: the book's 2 m/s can be far off
BDMEP_CLOSES_AT_UTC = 12

Values = dict[str, float]


@dataclass
class WeatherDay:
    date: dt.date
    values: Values
    rain_at_least_mm: float  # where some hours are missing, the rain of the others
    is_filled: bool  # whether a value rests on a gap in the hours that was filled
    et0_mm: float | None = None
    estimated: list[str] = field(default_factory=list)
    stuck_sensors: list[str] = field(default_factory=list)  # whose figures were left out of `values`

    @property
    def et0_basis(self) -> str | None:
        if self.et0_mm is None:
            return None
        return "estimated" if self.estimated or self.is_filled else "measured"


def weather_days(
    district: District, station: Station, first: dt.date | None = None, last: dt.date | None = None
) -> list[WeatherDay]:
    """Return the days that have any reading, from `first` to `last` where those are given."""
    span = station.readings.aggregate(first=Min("date"), last=Max("date"))
    if span["first"] is None:
        return []
    first = max(first or dt.date.min, span["first"] - DAY)
    last = min(last or dt.date.max, span["last"] + DAY)

    # The days around them give the usual wind, and show the sensors that were stuck.
    start = first - (WIND_DAYS + 1 + EVIDENCE_DAYS) * DAY
    end = last + EVIDENCE_DAYS * DAY
    readings = _Readings(district, station, start, end)
    days = [readings.day(start + number * DAY) for number in range((end - start).days + 1)]
    _leave_out_stuck_sensors(days)

    site = _site(station)
    for place, day in enumerate(days):
        if site and first <= day.date <= last and day.values.keys() >= {"tmax_c", "tmin_c"}:
            et0 = daily_et0(site, day.date, day.values, _mean_wind_ms(days[place - WIND_DAYS : place]))
            day.et0_mm = et0.mm
            day.estimated = et0.estimated
    return [day for day in days if first <= day.date <= last and readings.has(day.date)]


def _mean_wind_ms(days: list[WeatherDay]) -> float | None:
    winds = [day.values["wind_ms"] for day in days if "wind_ms" in day.values]
    return fmean(winds) if winds else None


def _leave_out_stuck_sensors(days: list[WeatherDay]) -> None:
    by_date = {day.date: day for day in days}
    for name, sensor in SENSORS.items():
        for date in stuck_dates(sensor, {day.date: day.values for day in days}):
            day = by_date[date]
            day.stuck_sensors.append(name)
            day.values = {key: value for key, value in day.values.items() if key not in sensor.gives}


def _site(station: Station) -> Site | None:
    if station.latitude is None or station.altitude_m is None:
        return None
    return Site(float(station.latitude), float(station.altitude_m), float(station.wind_height_m), station.is_coastal)


def _standard_utc_offset_h(district: District, date: dt.date) -> int:
    """Return the offset without summer time, so that every day has 24 hours."""
    midnight = dt.datetime.combine(date, dt.time(), district.zone)
    offset = midnight.utcoffset() or dt.timedelta()
    summer_time = midnight.dst() or dt.timedelta()
    return (offset - summer_time) // HOUR


class _Readings:
    """A station's readings of each kind, by local date."""

    def __init__(self, district: District, station: Station, first: dt.date, last: dt.date) -> None:
        self.typed: dict[dt.date, Values] = {}  # or from a daily sheet
        self.bdmep: dict[dt.date, Values] = {}
        self.hourly: dict[dt.date, list[Values]] = defaultdict(lambda: [{} for _ in range(24)])
        self.utc_offset_h = _standard_utc_offset_h(district, last)
        rows = station.readings.filter(date__range=(first - DAY, last + DAY))
        for kind, date, hour, values in rows.values_list("kind", "date", "hour", "values"):
            if kind == Reading.Kind.HOUR:
                days_later, local_start = divmod(hour + self.utc_offset_h - 1, 24)
                self.hourly[date + days_later * DAY][local_start] = values
            elif kind == Reading.Kind.BDMEP_DAY:
                self.bdmep[date] = values
            else:
                self.typed[date] = values

    def has(self, date: dt.date) -> bool:
        return any(self.hourly.get(date, ())) or date in self.typed or date in self.bdmep

    def day(self, date: dt.date) -> WeatherDay:
        hours = self.hourly.get(date, [])
        from_hours = day_of(hours) if any(hours) else DayOfHours(values={}, is_filled=False)
        typed = self.typed.get(date, {})
        values = self._from_bdmep(date) | from_hours.values | typed
        uses_hours = bool(from_hours.values.keys() - typed.keys())
        return WeatherDay(
            date,
            values,
            rain_at_least_mm=values.get("rain_mm", rain_in(hours)),
            is_filled=from_hours.is_filled and uses_hours,
        )

    def _from_bdmep(self, date: dt.date) -> Values:
        """Return BDMEP's day. Its rain begins on the day before, so what that day's hours counted is taken off."""
        values = dict(self.bdmep.get(date, {}))
        hours_before = self.hourly.get(date - DAY, [])
        has_every_hour = all("rain_mm" in hour for hour in hours_before)
        day_before_uses_hours = has_every_hour or "rain_mm" not in self.bdmep.get(date - DAY, {})
        if "rain_mm" in values and day_before_uses_hours:
            closing_hour = max(BDMEP_CLOSES_AT_UTC + self.utc_offset_h, 0)
            already_counted = rain_in(hours_before[closing_hour:])
            values["rain_mm"] = round(max(values["rain_mm"] - already_counted, 0), 3)
        return values
