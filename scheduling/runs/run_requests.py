"""Ask for a run, stop it or cancel it. Every change of state is a conditional UPDATE."""

import datetime as dt

from django.conf import settings
from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.agronomy.planted_sectors import computable_sectors
from irrigation.district.current import lock_district
from irrigation.district.day_demand import require_demand
from irrigation.district.rules.day_rules import day_rules
from irrigation.formatting.field_values import shown_value
from irrigation.formatting.figures import method_name
from irrigation.refusal import RefusalError
from scheduling.models import Run
from scheduling.models.runs import ACTIVE_STATES
from scheduling.planning.planned_day import day_of, refuse_if_over
from scheduling.schedules.outdated import is_outdated
from scheduling.schedules.versions import day_runs, refuse_if_being_planned, refuse_if_changed

DEFAULT_SECONDS, MAX_SECONDS = 10, 1800


@transaction.atomic
def request_run(run: Run, now: dt.datetime, seen: str | None = None) -> Run:
    """Queue a run that is not saved yet."""
    district = lock_district()
    day = day_of(district, run.date)
    if run.purpose != Run.Purpose.WHAT_IF:
        refuse_if_over(day, now)
        refuse_if_being_planned(run.date)
        refuse_if_changed(run.date, seen)
    elif Run.objects.filter(purpose=run.purpose, state__in=ACTIVE_STATES).exists():  # they must not crowd out the night
        raise RefusalError(_("Another what-if is running. Wait for it to end."))
    day_rules(district, day)
    if not computable_sectors().exists():
        require_demand(run.date)
    run.language = translation.get_language() or settings.LANGUAGE_CODE
    run.save()
    purposes = {"issue": _("Plan and issue"), "draft": _("Make a draft"), "what-if": _("What if")}
    details = f"{purposes[run.purpose]}, {method_name(run.method)}, {shown_value(run.seconds)} s"
    audit.record(run.author, audit.Action.PLANNED, run.date, details)
    return run


@transaction.atomic
def request_run_once(run: Run, now: dt.datetime) -> Run:
    """For a program, which may send its request again: the same one gets the same run, while nothing has changed."""
    district, last = lock_district(), day_runs(run.date).last()
    compared = ("author", "purpose", "method", "seconds", "keeps_orders")
    if last and all(getattr(last, name) == getattr(run, name) for name in compared):
        made = last.schedule
        stands = made and (made.is_current or made.version is None)
        if last.is_active or (made and stands and not is_outdated(district, made, now)):
            return last
    return request_run(run, now)


def stop_run(run: Run) -> None:
    """Keep the best plan so far."""
    Run.objects.filter(pk=run.pk, state__in=ACTIVE_STATES).update(is_stopping=True)


def cancel_run(run: Run) -> None:
    Run.objects.filter(pk=run.pk, state__in=ACTIVE_STATES).update(state=Run.State.CANCELLED, finished_at=timezone.now())
