"""A pump's quiet hours, as minutes of one operating day."""

import datetime as dt
from collections import defaultdict
from functools import lru_cache

from irrigation.district.operating_day import MINUTE, OperatingDay
from irrigation.spreadsheets.clock_ranges import MINUTES_A_DAY, stretch_edges

Stretches = tuple[tuple[int, int], ...]


@lru_cache(maxsize=256)
def quiet_stretches(day: OperatingDay, quiet_hours: str) -> Stretches:
    """Return the stretches, at most two, strictly within which nothing is switched.

    One begins at -1, or ends a minute after the day, if the day's own first or last minute is quiet. An hour that the
    clocks repeat is quiet from the first time that it is to the last.
    """
    if not quiet_hours:
        return ()
    first, last = stretch_edges(quiet_hours)
    length = (last - first) % MINUTES_A_DAY
    minutes_by_night: dict[dt.date, list[int]] = defaultdict(list)
    for minute in range(day.minute_at(day.ends_at) + 1):
        since_first = day.clock_at(minute).replace(tzinfo=None) - first * MINUTE
        if 0 < since_first.hour * 60 + since_first.minute < length:
            minutes_by_night[since_first.date()].append(minute)
    return tuple((minutes[0] - 1, minutes[-1] + 1) for minutes in minutes_by_night.values())
