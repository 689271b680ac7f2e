"""How much of a service order lies in the past."""

import datetime as dt
from collections.abc import Iterable

from irrigation.district.operating_day import OperatingDay
from scheduling.models import OrderLine
from scheduling.solver.times import before, minutes_of


def minutes_begun(lines: Iterable[OrderLine], day: OperatingDay, now: dt.datetime) -> int:
    """Count the minutes of these lines whose windows have begun."""
    end = day.minutes_begun(now)
    return sum(minutes_of(before(line.times, end)) for line in lines)
