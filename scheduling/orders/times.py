"""The dates and times of a service order, in words. Minutes count from the start of the day."""

import datetime as dt
from functools import lru_cache
from typing import NamedTuple

from django.utils.formats import date_format
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from irrigation.district.operating_day import OperatingDay
from irrigation.formatting.dates import in_words
from scheduling.models import OrderLine
from scheduling.solver.times import Block

CACHED_WEEKDAYS = 64


class BlockTimes(NamedTuple):
    on: str
    off: str


def clock_time(day: OperatingDay, minute: int) -> str:
    """In the night on which the clocks go back an hour comes twice, and the second is marked."""
    clock = day.clock_at(minute)
    mark = _(" (2nd)") if clock.fold else ""
    return f"{clock.hour:02}:{clock.minute:02}{mark}"


def block_times(day: OperatingDay, block: Block) -> BlockTimes:
    """A time past midnight comes with its weekday."""
    return BlockTimes(on=_time_with_weekday(day, block.on), off=_time_with_weekday(day, block.off))


def line_times(day: OperatingDay, line: OrderLine) -> list[BlockTimes]:
    return [block_times(day, block) for block in line.times]


def long_date(date: dt.date) -> str:
    return f"{in_words(date, 'l')}, {date_format(date, 'SHORT_DATE_FORMAT')}"


def spoken_weekday(date: dt.date) -> str:
    """In Portuguese, `terça` for `terça-feira`."""
    return _spoken_weekday(date, get_language())


@lru_cache(maxsize=CACHED_WEEKDAYS)
def _spoken_weekday(date: dt.date, language: str) -> str:
    return in_words(date, "l").removesuffix("-feira")


def _time_with_weekday(day: OperatingDay, minute: int) -> str:
    clock = day.clock_at(minute)
    if clock.date() == day.date:
        return clock_time(day, minute)
    return f"{clock_time(day, minute)} ({in_words(clock, 'l')})"
