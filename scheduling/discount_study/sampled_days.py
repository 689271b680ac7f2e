"""Which days of a period the choice is made on, and which are held back to measure it."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from irrigation.district.day_demand import weekly_rows
from irrigation.district.models import Canal, DayDemand, District, Sector
from irrigation.district.operating_day import DAY, operating_day
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.clock_ranges import MINUTES_A_DAY
from scheduling.runs.low_demand import has_only_a_few_typed_rows
from scheduling.solver.problem import MAX_CANALS

# A large district gets fewer days, so that a study takes minutes:
CHOOSING_SECTOR_DAYS = 30_000
HELD_BACK_SECTOR_DAYS = 22_500
MOST_DAYS = 7  # of each kind


class SampledDays(NamedTuple):
    choosing: list[dt.date]
    held_back: list[dt.date]


def sample_days(district: District, first: dt.date, last: dt.date) -> SampledDays:
    """Each kind is spread over the period and the week. A day on which the clocks change is left out."""
    period = (first + number * DAY for number in range((last - first).days + 1))
    usual = MINUTES_A_DAY // district.window_minutes
    dates = [date for date in period if operating_day(district, date).window_count == usual and _has_demand(date)]
    if len(dates) < 2:
        raise RefusalError(
            _("A study needs two days with demand, one to choose on and one to measure, and this period has %(count)s.")
            % {"count": len(dates)}
        )
    sectors = max(Sector.objects.filter(retired=False).count(), 1)
    held_back_count = max(min(HELD_BACK_SECTOR_DAYS // sectors, MOST_DAYS, len(dates) // 2), 1)
    side_by_side = MAX_CANALS // (Canal.objects.count() + 1)
    choosing_count = max(min(CHOOSING_SECTOR_DAYS // sectors, MOST_DAYS, len(dates) - held_back_count, side_by_side), 1)
    choosing = _spread(dates, choosing_count)
    return SampledDays(choosing, _spread([date for date in dates if date not in choosing], held_back_count))


def _has_demand(date: dt.date) -> bool:
    """A day that has only requests or a few typed rows is not like the others."""
    if weekly_rows(date).filter(minutes__gt=0).exists():
        return True
    demand = DayDemand.objects.filter(date=date).first()
    return demand is not None and bool(demand.upload_id or not has_only_a_few_typed_rows(demand))


def _spread(dates: Sequence[dt.date], count: int) -> list[dt.date]:
    """Take the dates nearest to even steps, among the days of the week that have been taken least."""
    taken: list[dt.date] = []
    for number in range(count):
        aim = dates[(2 * number + 1) * len(dates) // (2 * count)]
        weekdays = Counter(date.weekday() for date in taken)
        left = [date for date in dates if date not in taken]
        ranks = [(weekdays[date.weekday()], abs(date - aim), date) for date in left]
        taken.append(min(ranks)[-1])
    return sorted(taken)
