"""When the night begins to plan a day, and when it stops waiting for the demand."""

import datetime as dt
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.district.models import District
from irrigation.district.operating_day import DAY, coming_date

# From the cut-off to the start of the day:
USUAL_LEAD, LONGEST_NIGHT_LEAD, LONGEST_LEAD = dt.timedelta(minutes=90), dt.timedelta(hours=12), dt.timedelta(hours=18)
NIGHT_ENDS = dt.time(6)


class Night(NamedTuple):
    opens_at: dt.datetime
    cutoff_at: dt.datetime
    is_cutoff_moved: bool


def night_of(district: District, date: dt.date) -> Night:
    """From midnight to the last cut-off before the day starts.

    A cut-off that would give up on the demand most of a day ahead, as 04:30 does for a day from midnight, is moved to
    shortly before the day. One in the afternoon or the evening before is taken as meant.
    """
    start = dt.time(district.day_start_hour)
    eve = date if district.cutoff < start else date - DAY
    opens_at, cutoff_at = (dt.datetime.combine(eve, time, district.zone) for time in (dt.time(), district.cutoff))
    starts_at = dt.datetime.combine(date, start, district.zone)
    longest_lead = LONGEST_NIGHT_LEAD if district.cutoff <= NIGHT_ENDS else LONGEST_LEAD
    if starts_at - cutoff_at > longest_lead:
        return Night(opens_at, starts_at - USUAL_LEAD, is_cutoff_moved=True)
    return Night(opens_at, cutoff_at, is_cutoff_moved=False)


def cutoff_warning(district: District) -> str:
    """Empty where the cut-off holds as it is set."""
    night = night_of(district, coming_date(district, timezone.now()))
    if not night.is_cutoff_moved:
        return ""
    text = _(
        "A cut-off at %(set)s is too long before a day that starts at %(start)s, "
        "so the night waits for the demand until %(used)s."
    )
    start = dt.time(district.day_start_hour)
    return text % {"set": f"{district.cutoff:%H:%M}", "start": f"{start:%H:%M}", "used": f"{night.cutoff_at:%H:%M}"}
