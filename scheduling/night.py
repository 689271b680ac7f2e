"""The nightly clock's one question: which day should be planned now?"""

import datetime as dt

from django.db import transaction

from irrigation.district.current import lock_district
from irrigation.district.days import coming_date
from irrigation.district.models import DayDemand, District
from scheduling.issuing import current_schedule
from scheduling.models import Run
from scheduling.models.runs import ACTIVE_STATES
from scheduling.runs import request_run

NIGHT_HOURS = range(6)
RETRY_AFTER = dt.timedelta(minutes=10)


def is_night(district: District, now: dt.datetime) -> bool:
    return now.astimezone(district.zone).hour in NIGHT_HOURS


@transaction.atomic
def request_night_runs(now: dt.datetime) -> None:
    """Between 00:00 and 06:00, queue a run for the coming day if it has its demand and no schedule."""
    if not District.objects.exists():
        return
    district = lock_district()
    if not is_night(district, now):
        return
    # These differ where the day starts before 06:00: today's may then have begun, and what is left of it is planned.
    for date in sorted({now.astimezone(district.zone).date(), coming_date(district, now)}):
        if _is_due(date, now):
            request_run(date, Run.Origin.NIGHT, now)


def _is_due(date: dt.date, now: dt.datetime) -> bool:
    runs = Run.objects.filter(date=date)
    return (
        DayDemand.objects.filter(date=date).exists()
        and current_schedule(date) is None
        and not runs.filter(state__in=ACTIVE_STATES).exists()
        and not runs.filter(origin=Run.Origin.NIGHT, finished_at__gt=now - RETRY_AFTER).exists()
    )
