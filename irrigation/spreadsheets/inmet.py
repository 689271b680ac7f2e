"""What is peculiar to INMET's files: the columns that are of no use here, and the conventional stations' rows.

A conventional station is read by an observer at 12, 18 and 00 UTC. The last is the evening of the day before, and
counts in that day's means. The daily figures are different: INMET prints Tmax and sunshine in the 00 UTC row, and Tmin
and rain in the 12 UTC row, of the date that they belong to. That is the date under which BDMEP's daily files have them.
"""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from statistics import fmean
from typing import NamedTuple

from irrigation.spreadsheets.headers import fold

OBSERVED_AT_UTC = {0, 12, 18}
RAIN_READ_AT_UTC = 12
FEWEST_OBSERVATIONS = 2  # of the three, for a day's mean
_DAY = dt.timedelta(days=1)
_ONLY_CONVENTIONAL = {"nebulosidade", "umido", "insolacao"}
_CONVENTIONAL_CODE = re.compile("8[23][0-9]{3}")  # an automatic station's starts with a letter
_AVERAGED = ("rh_mean", "wind_ms")
# These match the start of a folded title.
_NEVER_OF_USE = re.compile(
    r"pressao (atmosferica|(ins |max |min )?(hpa|mb))"
    r"|(vento )?(dir|direcao|raj|rajada)\b|nebulosidade|visibilidade|c[hlm] nuvens|evaporacao piche"
    r"|temperatura (cpu|media (compensada )?diaria)|tensao bateria"
)
# And these are of no use where the file has one of the columns beside them.
_OF_NO_USE_BESIDE = {
    re.compile(r"temperatura (ponto )?orvalho|pto orvalho|temperatura ar bulbo umido"): {"rh_max", "rh_mean"},
    re.compile(r"temperatura ar bulbo seco|temp (ins|hora) c$"): {"tmax_c"},
}


class WeatherRow(NamedTuple):
    date: dt.date
    hour: int | None  # UTC, and the end of the hour that was measured
    values: dict[str, float]


def is_useless(title: str, keys_read: Collection[str]) -> bool:
    """Return whether a column may go unread in silence. One that could stand in for a missing column may not."""
    words = fold(title)
    if _NEVER_OF_USE.match(words):
        return True
    return any(pattern.match(words) and better.intersection(keys_read) for pattern, better in _OF_NO_USE_BESIDE.items())


def is_conventional(titles: Iterable[str], code: str, hours: set[int]) -> bool:
    """Return whether a file with hours is of a conventional station."""
    words = set(" ".join(map(fold, titles)).split())
    if "diaria" in words:
        return True
    if not hours <= OBSERVED_AT_UTC:
        return False
    return bool(words & _ONLY_CONVENTIONAL or _CONVENTIONAL_CODE.fullmatch(code))


def conventional_days(rows: Iterable[WeatherRow]) -> list[WeatherRow]:
    """Return the days as BDMEP's daily files give them."""
    days: dict[dt.date, dict[str, float]] = defaultdict(dict)
    observations: dict[tuple[dt.date, str], dict[int, float]] = defaultdict(dict)
    for row in rows:
        hour = row.hour or 0
        for key, value in row.values.items():
            if key in _AVERAGED:
                local_date = row.date if hour else row.date - _DAY
                observations[local_date, key][hour] = value
            elif key != "rain_mm":
                days[row.date][key] = value
            elif value or hour == RAIN_READ_AT_UTC:
                rain_date = row.date if hour <= RAIN_READ_AT_UTC else row.date + _DAY
                days[rain_date][key] = round(days[rain_date].get(key, 0) + value, 3)

    for (date, key), by_hour in observations.items():
        if len(by_hour) >= FEWEST_OBSERVATIONS:
            days[date][key] = _mean_of_the_day(key, by_hour)
    return [WeatherRow(date, hour=None, values=values) for date, values in sorted(days.items())]


def _mean_of_the_day(key: str, by_hour: dict[int, float]) -> float:
    # The evening's humidity counts twice, for the night that nobody observes.
    weights = [2 if key == "rh_mean" and hour == 0 else 1 for hour in by_hour]
    return round(fmean(by_hour.values(), weights), 3)
