"""Sensors that have stopped moving. One still day may be the weather; days on end are not."""

import datetime as dt
from collections.abc import Callable, Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

Values = Mapping[str, float]

STUCK_AFTER_DAYS = 3
REPEATED_AFTER_DAYS = 7
LONGEST_STEP_DAYS = 3  # a day or two with no reading does not end a run
# How far off a reading can be and still show that a day's sensor was stuck.
EVIDENCE_DAYS = (STUCK_AFTER_DAYS - 1) * LONGEST_STEP_DAYS
NO_WIND_MS = 0.1  # a day's mean below this


class Sensor(NamedTuple):
    needs: tuple[str, ...]  # the keys that `is_still` reads
    gives: tuple[str, ...]  # the keys that are left out while it is stuck
    is_still: Callable[[Values], bool]


SENSORS = {
    "wind": Sensor(
        needs=("wind_ms",),
        gives=("wind_ms",),
        is_still=lambda day: day["wind_ms"] < NO_WIND_MS,
    ),
    "temperature": Sensor(
        needs=("tmax_c", "tmin_c"),
        gives=("tmax_c", "tmin_c"),
        is_still=lambda day: day["tmax_c"] == day["tmin_c"],
    ),
    "humidity": Sensor(
        needs=("rh_max", "rh_min"),
        gives=("rh_max", "rh_min", "rh_mean"),
        is_still=lambda day: day["rh_max"] == day["rh_min"],
    ),
    "radiation": Sensor(
        needs=("radiation_mj",),
        gives=("radiation_mj",),
        is_still=lambda day: day["radiation_mj"] == 0,
    ),
}


def stuck_dates(sensor: Sensor, days: Mapping[dt.date, Values]) -> list[dt.date]:
    needed = set(sensor.needs)
    is_still = {date: sensor.is_still(values) for date, values in days.items() if needed <= values.keys()}
    dates = []
    for run in _runs(is_still):
        if is_still[run[0]] and len(run) >= STUCK_AFTER_DAYS:
            dates += run
    return dates


def repeated_dates(key: str, days: Mapping[dt.date, Values]) -> list[dt.date]:
    """Return the dates on which one figure stays the same for a week while the weather changes. It may be meant."""
    figures = {date: values[key] for date, values in days.items() if key in values}
    dates = []
    for run in _runs(figures):
        temperatures = {days[date].get("tmax_c") for date in run}
        if len(run) >= REPEATED_AFTER_DAYS and len(temperatures) > 1:
            dates += run
    return dates


def _runs(by_date: Mapping[dt.date, float]) -> Iterator[list[dt.date]]:
    """Yield the runs of dates that follow one another with the same value."""
    for _value, dates in groupby(sorted(by_date), by_date.__getitem__):
        run: list[dt.date] = []
        for date in dates:
            if run and (date - run[-1]).days > LONGEST_STEP_DAYS:
                yield run
                run = []
            run.append(date)
        yield run
