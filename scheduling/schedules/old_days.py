"""Pack the demand and the order lines of old days, which are most of the database and are seldom read."""

import datetime as dt

from django.db import transaction

from irrigation.district.current import lock_district
from irrigation.district.models import DayDemand
from scheduling.models import Schedule

UNPACKED_DAYS = 16  # farmers' pages and calendars read the lines of two weeks straight from their table
NOTICE = dt.timedelta(hours=1)  # longer than any request or run that is reading the rows


def pack_an_old_day(now: dt.datetime) -> bool:
    """Pack one day's demand and one schedule at most, so that no writer waits long. Return whether any was due."""
    first_unpacked = now.date() - dt.timedelta(days=UNPACKED_DAYS)
    was_any_due = False
    for model in DayDemand, Schedule:
        for recent in model._default_manager.filter(date__gte=first_unpacked, packed_from__isnull=False):
            recent.unpack()  # the clock was far ahead, and has been put right
        old_days = model._default_manager.filter(date__lt=first_unpacked, pack=None)
        if (without_notice := old_days.filter(packed_from=None)).exists():
            without_notice.update(packed_from=now + NOTICE)
        if due := old_days.filter(packed_from__lte=now).order_by("date").first():
            with transaction.atomic():
                lock_district()
                due.pack_rows()
            was_any_due = True
    return was_any_due
