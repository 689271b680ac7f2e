"""How much of the outorga's volume a day may still use."""

import datetime as dt
from decimal import Decimal

from django.db.models import QuerySet, Sum

from irrigation.district.rules.limits import Limits
from scheduling.models import Schedule


def volume_left(date: dt.date, limits: Limits) -> Decimal | None:
    """The least of the day's volume, and of what the other days' current versions leave of the month's and year's.

    Water that was given under an earlier outorga counts against a revised one. None means no limit.
    """
    of_the_year = Schedule.objects.filter(is_current=True, date__year=date.year).exclude(date=date)
    volumes = []
    if limits.daily_m3 is not None:
        volumes.append(limits.daily_m3)
    if limits.monthly_m3 is not None:
        volumes.append(_left_by(of_the_year.filter(date__month=date.month), limits.monthly_m3))
    if limits.yearly_m3 is not None:
        volumes.append(_left_by(of_the_year, limits.yearly_m3))
    return min(volumes, default=None)


def _left_by(schedules: QuerySet[Schedule], granted_m3: Decimal) -> Decimal:
    used_m3: Decimal = schedules.aggregate(used=Sum("volume_m3"))["used"] or Decimal(0)
    return max(granted_m3 - round(used_m3, 3), Decimal(0))
