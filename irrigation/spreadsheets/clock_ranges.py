"""Stretches of the clock as people write them: `18:00-06:00, 10h-12h`."""

import re
from functools import lru_cache

from irrigation.spreadsheets.messages import CellError, gettext_noop

MINUTES_A_DAY = 24 * 60
MOST_STRETCHES = 8
_TIME = r"([01]?[0-9]|2[0-4])(?: ?[:h] ?(?:([0-5][0-9])(?::00)?)?)?h?"
_STRETCH = re.compile(rf"(?:das? |de |from )?{_TIME} ?(?:[-–—]|às|as|a|até|to) ?{_TIME}")
_PAST_MIDNIGHT = re.compile(r"(?<![0-9:h])24 ?[:h] ?(?!00)[0-9]{2}", re.IGNORECASE)


def parse_hours(text: str) -> str:
    """The same stretches in the one form that is stored."""
    found = [_STRETCH.fullmatch(part.strip()) for part in re.split("[,;]| e | and ", text.lower()) if part.strip()]
    if not all(found) or len(found) > MOST_STRETCHES or _PAST_MIDNIGHT.search(text):
        raise CellError(gettext_noop("is not a list of hours such as 18:00-06:00, 10:00-12:00."))
    parts = ([int(number or 0) for number in each.groups()] for each in found if each)
    return ", ".join(f"{a % 24:02}:{b:02}-{c % 24:02}:{d:02}" for a, b, c, d in parts)


def minutes_between(first: int, end: int) -> list[int]:
    """Counted from midnight. A stretch that ends at or before its start runs across midnight."""
    return [minute % MINUTES_A_DAY for minute in range(first, end if end > first else end + MINUTES_A_DAY)]


@lru_cache(maxsize=256)
def minutes_in(hours: str) -> frozenset[int]:
    """Of a text from `parse_hours`. An empty one is the whole day."""
    edges = [int(hour) * 60 + int(minute) for hour, minute in re.findall(r"(\d\d):(\d\d)", hours)] or [0, 0]
    return frozenset(minute for pair in zip(edges[::2], edges[1::2], strict=True) for minute in minutes_between(*pair))
