"""Guards on a day's versions: that there is one, that it is still as it was shown, and that no run is at work."""

import datetime as dt

from django.db.models import Q
from django.utils.translation import gettext as _

from irrigation.access.audit import author_name
from irrigation.formatting.dates import date_text
from irrigation.refusal import RefusalError
from scheduling.models import Run, Schedule
from scheduling.models.runs import ACTIVE_STATES


def require_current(date: dt.date) -> Schedule:
    if schedule := Schedule.objects.current(date):
        return schedule
    raise RefusalError(_("No schedule is issued for %(date)s.") % {"date": date_text(date)})


def day_stamp(date: dt.date) -> str:
    """Changes with every version and every edit. Each form that changes the day carries the one that was shown."""
    live = Schedule.objects.filter(Q(is_current=True) | Q(version=None), date=date).order_by("pk")
    return "-".join(f"{pk}.{edits}" for pk, edits in live.values_list("pk", "edits"))


def refuse_if_changed(date: dt.date, seen: str | None) -> None:
    if seen is not None and seen != day_stamp(date):
        last = Schedule.objects.filter(date=date).order_by("made_at", "pk").last()
        text = _("The day changed while you had it open, last by %(who)s. Nothing was done: look again first.")
        raise RefusalError(text % {"who": author_name(last.author) if last else "?"})


def refuse_if_being_planned(date: dt.date) -> None:
    if Run.objects.of_day(date).filter(state__in=ACTIVE_STATES).exists():
        raise RefusalError(
            _("The day %(date)s is being planned already. Wait for that run to end.") % {"date": date_text(date)}
        )
