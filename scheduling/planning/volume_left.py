"""How much of the outorga's volume a day may still use."""

import datetime as dt
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from irrigation.district.rules.limits import Limits
from scheduling.planning.volume_periods import volume_periods


class Allowance(NamedTuple):
    volume_m3: Decimal | None  # None means no limit
    is_paced: bool  # the pace holds it below what is left


def volume_left(date: dt.date, limits: Limits) -> Decimal | None:
    return day_allowance(date, limits).volume_m3


def day_allowance(date: dt.date, limits: Limits, expected_m3: Mapping[dt.date, Decimal] | None = None) -> Allowance:
    """The least of the day's volume, of what the other days leave of the month's and the year's, and of their pace.

    Water that was given under an earlier outorga counts against a revised one. `expected_m3` is what some days that
    are not issued are taken to use.
    """
    periods = volume_periods(date, limits, expected_m3)
    volumes = [period.left_for(date) for period in periods]
    if limits.daily_m3 is not None:
        volumes.append(limits.daily_m3)
    paced = [period.paced_for(date) for period in periods if limits.pace.is_enforced]
    if paced and min(paced) < min(volumes):
        return Allowance(min(paced), is_paced=True)
    return Allowance(min(volumes, default=None), is_paced=False)
