"""Stretches of the clock as people write them: `18:00-06:00, 10h-12h`."""

import re
from functools import lru_cache

from irrigation.spreadsheets.messages import CellError, gettext_noop

MINUTES_A_DAY = 24 * 60
MOST_STRETCHES = 8
_TIME = r"([01]?[0-9]|2[0-4])(?: ?[:h] ?(?:([0-5][0-9])(?::00)?)?)?h?"
_STRETCH = re.compile(rf"(?:das? |de |from )?{_TIME} ?(?:[-–—]|às|as|a|até|to) ?{_TIME}")
_SEPARATOR = re.compile("[,;]| e | and ")
_STORED_STRETCH = re.compile(r"(\d\d):(\d\d)-(\d\d):(\d\d)")
_PAST_MIDNIGHT = re.compile(r"(?<![0-9:h])24 ?[:h] ?(?!00)[0-9]{2}", re.IGNORECASE)


def parse_hours(text: str) -> str:
    """Return the same stretches in the one form that is stored."""
    parts = [part.strip() for part in _SEPARATOR.split(text.lower()) if part.strip()]
    stretches = [stretch for part in parts if (stretch := _STRETCH.fullmatch(part))]
    if len(stretches) < len(parts) or len(stretches) > MOST_STRETCHES or _PAST_MIDNIGHT.search(text):
        raise CellError(gettext_noop("is not a list of hours such as 18:00-06:00, 10:00-12:00."))
    return ", ".join(map(_stored_form, stretches))


def parse_stretch(text: str) -> str:
    """Return one stretch, shorter than a day, in the form that is stored."""
    fault = CellError(gettext_noop("is not one stretch of the clock, such as 23:00-05:00."))
    try:
        stretch = parse_hours(text)
    except CellError:
        raise fault from None
    if not _STORED_STRETCH.fullmatch(stretch) or len(minutes_in(stretch)) == MINUTES_A_DAY:
        raise fault
    return stretch


def stretch_edges(stretch: str) -> tuple[int, int]:
    """Return the start and the end of a text from `parse_stretch`, in minutes from midnight."""
    start_hour, start_minute, end_hour, end_minute = map(int, re.split("[:-]", stretch))
    return start_hour * 60 + start_minute, end_hour * 60 + end_minute


def _stored_form(stretch: re.Match[str]) -> str:
    start_hour, start_minute, end_hour, end_minute = map(int, stretch.groups(default="0"))
    return f"{start_hour % 24:02}:{start_minute:02}-{end_hour % 24:02}:{end_minute:02}"


def minutes_between(first: int, end: int) -> list[int]:
    """Return a stretch's minutes, counted from midnight. One that ends at or before its start runs across midnight."""
    if end <= first:
        end += MINUTES_A_DAY
    return [minute % MINUTES_A_DAY for minute in range(first, end)]


@lru_cache(maxsize=256)
def minutes_in(hours: str) -> frozenset[int]:
    """Return the minutes that a text from `parse_hours` covers. An empty text is the whole day."""
    minutes: set[int] = set()
    for stretch in _STORED_STRETCH.finditer(hours):
        start_hour, start_minute, end_hour, end_minute = map(int, stretch.groups())
        minutes.update(minutes_between(start_hour * 60 + start_minute, end_hour * 60 + end_minute))
    return frozenset(minutes or range(MINUTES_A_DAY))
