"""A local day from its 24 hourly readings."""

from collections.abc import Callable, Mapping, Sequence
from itertools import groupby
from statistics import fmean

import numpy as np

LONGEST_GAP = 3  # hours that are filled from their neighbours
EVENING = 5  # at the day's end: a file that ends with its date in UTC lacks Brazil's last four or five hours
# By the hour at which it ends. INMET leaves radiation blank in the dark, which is not a gap.
DARK = {*range(1, 8), *range(18, 25)}
_OF_THE_DAY: dict[str, Callable[[list[float]], float]] = {
    "tmax_c": max,
    "tmin_c": min,
    "rh_max": max,
    "rh_min": min,
    "rh_mean": fmean,
    "radiation_mj": sum,
    "sunshine_h": sum,
    "wind_ms": fmean,
}


def day_of(hours: Sequence[Mapping[str, float]]) -> tuple[dict[str, float], bool]:
    """The day's values, and whether a gap was filled. Rain is never filled: with an hour missing it is unknown."""
    values, filled = {}, False
    for key, summary in _OF_THE_DAY.items():
        series = [each.get(key) for each in hours]
        if key in ("radiation_mj", "sunshine_h"):
            series = [0.0 if value is None and hour in DARK else value for hour, value in enumerate(series, 1)]
        gaps = [len(list(run)) for is_gap, run in groupby(series, lambda value: value is None) if is_gap]
        inner = gaps[:-1] if series[-1] is None and gaps[-1] <= EVENING else gaps
        if max(inner, default=0) <= LONGEST_GAP and sum(inner) <= 2 * LONGEST_GAP:
            known = {hour: value for hour, value in enumerate(series) if value is not None}
            values[key] = float(summary(np.interp(range(24), list(known), list(known.values())).tolist()))
            filled |= bool(gaps)
    if all("rain_mm" in each for each in hours):
        values["rain_mm"] = rain_in(hours)
    return values, filled


def rain_in(hours: Sequence[Mapping[str, float]]) -> float:
    return round(sum(each.get("rain_mm", 0) for each in hours), 3)
