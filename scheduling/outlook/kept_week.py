"""The week ahead, kept in this process until something that it depends on changes."""

import datetime as dt

from django.utils.translation import get_language

from irrigation.access.models import Change
from irrigation.district.models import DayDemand, District, Sector
from irrigation.district.operating_day import running_date
from scheduling.models import Schedule
from scheduling.outlook.week import DayOutlook, week_ahead
from scheduling.schedules.hand_edits import draft_subject

QUICK_SECTORS = 1000  # the week of a district this small is not worth putting off

_kept: dict[str, tuple[object, list[DayOutlook]]] = {}  # by language, with its stamp


def current_week(district: District, now: dt.datetime) -> list[DayOutlook]:
    running = running_date(district, now)
    stamp = _stamp(running)
    kept_stamp, week = _kept.get(get_language(), (None, []))
    if stamp != kept_stamp:
        week = week_ahead(district, running)
        _kept[get_language()] = stamp, week
    return week


def is_quick_to_tell(district: District, now: dt.datetime) -> bool:
    """Whether `current_week` would keep a page waiting for no time to speak of."""
    kept_stamp, _week = _kept.get(get_language(), (None, []))
    return Sector.objects.count() <= QUICK_SECTORS or kept_stamp == _stamp(running_date(district, now))


def _stamp(running: dt.date) -> object:
    """All that the week depends on is audited when it changes, except computed and reused demand.

    It does not depend on drafts, which change with every move.
    """
    drafts = Schedule.objects.filter(version=None, date__gte=running).values_list("date", flat=True)
    changes = Change.objects.exclude(subject__in=[draft_subject(date) for date in drafts])
    demands = DayDemand.objects.filter(date__gte=running).order_by("date").values_list("date", "digest")
    return running, changes.order_by("-pk").values_list("pk", "at").first(), list(demands)
