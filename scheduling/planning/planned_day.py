"""The hours of the day that is to be planned."""

import datetime as dt

from django.utils.translation import gettext as _

from irrigation.district.models import District
from irrigation.district.operating_day import OperatingDay, operating_day
from irrigation.formatting.dates import date_text
from irrigation.formatting.translatable import translatable
from irrigation.refusal import RefusalError
from scheduling.models import Schedule


def day_of(district: District, date: dt.date) -> OperatingDay:
    """An issued day keeps its hours, even if the district's starting hour has changed since."""
    schedule = Schedule.objects.current(date)
    return schedule.day if schedule else operating_day(district, date)


def refuse_if_over(day: OperatingDay, now: dt.datetime) -> None:
    if day.windows_begun(now) == day.window_count:
        raise RefusalError(
            translatable(lambda: _("The day %(date)s has no hour left to plan.") % {"date": date_text(day.date)})
        )
