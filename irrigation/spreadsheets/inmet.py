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
_HUMIDITY, _TEMPERATURE = ("rh_max", "rh_mean"), ("tmax_c",)
# Each by the start of its folded title.
_NEVER_OF_USE = re.compile(
    r"pressao|(vento )?(dir|direcao|raj|rajada)\b|nebulosidade|visibilidade|c[hlm] nuvens|evaporacao piche"
    r"|temperatura (cpu|media (compensada )?diaria)|tensao bateria"
)
_OF_NO_USE_BESIDE = {
    re.compile(r"temperatura (ponto )?orvalho|pto orvalho|temperatura ar bulbo umido"): _HUMIDITY,
    re.compile(r"temperatura ar bulbo seco|temp (ins|hora) c$"): _TEMPERATURE,
}


class WeatherRow(NamedTuple):
    date: dt.date
    hour: int | None  # UTC, and the end of the hour that was measured
    values: dict[str, float]


def is_useless(title: str, keys_read: Collection[str]) -> bool:
    """A column that could stand in for one that the file lacks is not useless, and must be reported."""
    words = fold(title)
    return bool(_NEVER_OF_USE.match(words)) or any(
        pattern.match(words) and any(key in keys_read for key in better)
        for pattern, better in _OF_NO_USE_BESIDE.items()
    )


def is_conventional(titles: Iterable[str], code: str, hours: set[int]) -> bool:
    """Of a file with hours. An automatic station's code starts with a letter."""
    words = {word for title in titles for word in fold(title).split()}
    if "diaria" in words:
        return True
    return hours <= OBSERVED_AT_UTC and (bool(words & _ONLY_CONVENTIONAL) or bool(re.fullmatch("8[23][0-9]{3}", code)))


def conventional_days(rows: Iterable[WeatherRow]) -> list[WeatherRow]:
    """The days as BDMEP's daily files give them."""
    days: dict[dt.date, dict[str, float]] = defaultdict(dict)
    observed: dict[tuple[dt.date, str], dict[int, float]] = defaultdict(dict)
    for row in rows:
        hour = row.hour or 0
        for key, value in row.values.items():
            if key in ("rh_mean", "wind_ms"):
                observed[row.date if hour else row.date - _DAY, key][hour] = value
            elif key != "rain_mm":
                days[row.date][key] = value
            elif value or hour == RAIN_READ_AT_UTC:
                day = days[row.date if hour <= RAIN_READ_AT_UTC else row.date + _DAY]
                day[key] = round(day.get(key, 0) + value, 3)
    for (date, key), by_hour in observed.items():
        if len(by_hour) >= FEWEST_OBSERVATIONS:
            # The evening's humidity counts twice, for the night that nobody observes.
            weights = [2 if key == "rh_mean" and hour == 0 else 1 for hour in by_hour]
            days[date][key] = round(fmean(by_hour.values(), weights), 3)
    return [WeatherRow(date, None, values) for date, values in sorted(days.items())]
