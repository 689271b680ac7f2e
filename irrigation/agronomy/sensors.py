"""Sensors that have stopped moving. One still day may be the weather; days on end are not."""

import datetime as dt
from collections.abc import Callable, Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

Values = Mapping[str, float]

STUCK_AFTER_DAYS = 3
REPEATED_AFTER_DAYS = 7
LONGEST_STEP_DAYS = 3  # a day or two with no reading does not end a run
REACH_DAYS = (STUCK_AFTER_DAYS - 1) * LONGEST_STEP_DAYS  # how far off a reading can show that a day's sensor was stuck
NO_WIND_MS = 0.1  # a day's mean below this


class Sensor(NamedTuple):
    needs: tuple[str, ...]
    gives: tuple[str, ...]
    is_still: Callable[[Values], bool]


SENSORS = {
    "wind": Sensor(("wind_ms",), ("wind_ms",), lambda day: day["wind_ms"] < NO_WIND_MS),
    "temperature": Sensor(("tmax_c", "tmin_c"), ("tmax_c", "tmin_c"), lambda day: day["tmax_c"] == day["tmin_c"]),
    "humidity": Sensor(
        ("rh_max", "rh_min"), ("rh_max", "rh_min", "rh_mean"), lambda day: day["rh_max"] == day["rh_min"]
    ),
    "radiation": Sensor(("radiation_mj",), ("radiation_mj",), lambda day: day["radiation_mj"] == 0),
}


def stuck_dates(sensor: Sensor, days: Mapping[dt.date, Values]) -> list[dt.date]:
    stillness = {date: sensor.is_still(day) for date, day in days.items() if all(key in day for key in sensor.needs)}
    return [date for run in _runs(stillness) if stillness[run[0]] and len(run) >= STUCK_AFTER_DAYS for date in run]


def repeated_dates(key: str, days: Mapping[dt.date, Values]) -> list[dt.date]:
    """Where one figure stays the same for a week while the rest of the weather changes. It may be meant."""
    figures = {date: day[key] for date, day in days.items() if key in day}
    long_runs = [run for run in _runs(figures) if len(run) >= REPEATED_AFTER_DAYS]
    return [date for run in long_runs if len({days[date].get("tmax_c") for date in run}) > 1 for date in run]


def _runs(by_date: Mapping[dt.date, float]) -> Iterator[list[dt.date]]:
    """Dates that follow one another with the same value."""
    for _value, dates in groupby(sorted(by_date), by_date.__getitem__):
        run: list[dt.date] = []
        for date in dates:
            if run and (date - run[-1]).days > LONGEST_STEP_DAYS:
                yield run
                run = []
            run.append(date)
        yield run
