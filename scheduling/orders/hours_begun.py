"""How much of a service order lies in the past."""

import datetime as dt
from collections.abc import Iterable

from irrigation.district.operating_day import OperatingDay
from scheduling.models import OrderLine


def hours_begun(lines: Iterable[OrderLine], day: OperatingDay, now: dt.datetime) -> int:
    """Count the hours of these lines whose windows have begun."""
    begun_mask = (1 << day.windows_begun(now)) - 1
    return sum((line.windows & begun_mask).bit_count() for line in lines)
