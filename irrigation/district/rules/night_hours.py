"""When the night begins to plan a day, and when it stops waiting for the demand."""

import datetime as dt
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.district.models import District
from irrigation.district.operating_day import DAY, coming_date

# From the cut-off to the start of the day:
USUAL_LEAD = dt.timedelta(minutes=90)
LONGEST_NIGHT_LEAD = dt.timedelta(hours=12)
LONGEST_LEAD = dt.timedelta(hours=18)

NIGHT_ENDS = dt.time(6)


class Night(NamedTuple):
    opens_at: dt.datetime
    cutoff_at: dt.datetime
    is_cutoff_moved: bool


def night_of(district: District, date: dt.date) -> Night:
    """Return the night that plans this date: from midnight to the last cut-off before the day starts.

    A cut-off that would give up on the demand most of a day ahead, as 04:30 does for a day from midnight, is moved to
    shortly before the day. One in the afternoon or the evening before is taken as meant.
    """
    start = dt.time(district.day_start_hour)
    cutoff_date = date if district.cutoff < start else date - DAY
    opens_at = dt.datetime.combine(cutoff_date, dt.time.min, district.zone)
    cutoff_at = dt.datetime.combine(cutoff_date, district.cutoff, district.zone)
    starts_at = dt.datetime.combine(date, start, district.zone)
    longest_lead = LONGEST_NIGHT_LEAD if district.cutoff <= NIGHT_ENDS else LONGEST_LEAD
    if starts_at - cutoff_at > longest_lead:
        return Night(opens_at, starts_at - USUAL_LEAD, is_cutoff_moved=True)
    return Night(opens_at, cutoff_at, is_cutoff_moved=False)


def cutoff_warning(district: District) -> str:
    """Return a warning that the cut-off is moved, or "" if it holds as it is set."""
    night = night_of(district, coming_date(district, timezone.now()))
    if not night.is_cutoff_moved:
        return ""
    message = _(
        "A cut-off at %(set)s is too long before a day that starts at %(start)s, "
        "so the night waits for the demand until %(used)s."
    )
    start = dt.time(district.day_start_hour)
    return message % {"set": f"{district.cutoff:%H:%M}", "start": f"{start:%H:%M}", "used": f"{night.cutoff_at:%H:%M}"}
