"""The dates and times of a service order, in words. An edge is the boundary before the window of that number."""

import datetime as dt
from typing import NamedTuple

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from irrigation.district.operating_day import OperatingDay
from irrigation.formatting.dates import in_words
from scheduling.models import OrderLine


class BlockTimes(NamedTuple):
    on: str
    off: str


def clock_time(day: OperatingDay, edge: int) -> str:
    """In the night on which the clocks go back an hour comes twice, and the second is marked."""
    clock = day.clock(edge)
    mark = _(" (2nd)") if clock.fold else ""
    return f"{clock:%H:%M}{mark}"


def block_times(day: OperatingDay, block: range) -> BlockTimes:
    """A time past midnight comes with its weekday."""
    return BlockTimes(on=_time_with_weekday(day, block.start), off=_time_with_weekday(day, block.stop))


def line_times(day: OperatingDay, line: OrderLine) -> list[BlockTimes]:
    return [block_times(day, block) for block in line.blocks()]


def long_date(date: dt.date) -> str:
    return f"{in_words(date, 'l')}, {date_format(date, 'SHORT_DATE_FORMAT')}"


def _time_with_weekday(day: OperatingDay, edge: int) -> str:
    clock = day.clock(edge)
    if clock.date() == day.date:
        return clock_time(day, edge)
    return f"{clock_time(day, edge)} ({in_words(clock, 'l')})"
