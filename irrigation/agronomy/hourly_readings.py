"""A local day from its 24 hourly readings."""

from collections.abc import Callable, Mapping, Sequence
from itertools import groupby
from statistics import fmean
from typing import NamedTuple

import numpy as np

LONGEST_GAP = 3  # hours that are filled from their neighbours
MOST_FILLED = 2 * LONGEST_GAP  # hours in a day
LONGEST_EVENING_GAP = (
    5  # at the day's end: a file that ends with its date in UTC lacks Brazil's last four or five hours
)
# By the hour at which it ends. INMET leaves radiation blank in the dark, which is not a gap.
DARK_HOURS = {*range(1, 8), *range(18, 25)}
_SUMMARIES: dict[str, Callable[[list[float]], float]] = {
    "tmax_c": max,
    "tmin_c": min,
    "rh_max": max,
    "rh_min": min,
    "rh_mean": fmean,
    "radiation_mj": sum,
    "sunshine_h": sum,
    "wind_ms": fmean,
}


class DayOfHours(NamedTuple):
    values: dict[str, float]
    is_filled: bool  # whether any value rests on a gap that was filled


def day_of(hours: Sequence[Mapping[str, float]]) -> DayOfHours:
    """Sum the hours up as a day. Rain is never filled: with an hour missing it is unknown."""
    values = {}
    is_filled = False
    for key, summary in _SUMMARIES.items():
        series = _series(hours, key)
        if _gaps_can_be_filled(series):
            values[key] = float(summary(_interpolated(series)))
            is_filled = is_filled or None in series
    if all("rain_mm" in hour for hour in hours):
        values["rain_mm"] = rain_in(hours)
    return DayOfHours(values, is_filled)


def rain_in(hours: Sequence[Mapping[str, float]]) -> float:
    return round(sum(hour.get("rain_mm", 0) for hour in hours), 3)


def _series(hours: Sequence[Mapping[str, float]], key: str) -> list[float | None]:
    if key in ("radiation_mj", "sunshine_h"):
        return [hour.get(key, 0.0 if end in DARK_HOURS else None) for end, hour in enumerate(hours, 1)]
    return [hour.get(key) for hour in hours]


def _gaps_can_be_filled(series: list[float | None]) -> bool:
    gaps = [len(list(run)) for is_gap, run in groupby(series, lambda value: value is None) if is_gap]
    if series[-1] is None and gaps[-1] <= LONGEST_EVENING_GAP:
        gaps.pop()
    return max(gaps, default=0) <= LONGEST_GAP and sum(gaps) <= MOST_FILLED


def _interpolated(series: list[float | None]) -> list[float]:
    known = {place: value for place, value in enumerate(series) if value is not None}
    return list(np.interp(range(len(series)), list(known), list(known.values())).tolist())
