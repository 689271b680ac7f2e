"""Ask for a run, stop it or cancel it. Every change of state is a conditional UPDATE."""

import datetime as dt

from django.conf import settings
from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.access.stored_language import stored_language
from irrigation.agronomy.planted_sectors import computable_sectors
from irrigation.district.current import lock_district
from irrigation.district.models import District
from irrigation.district.planned_demand import require_demand
from irrigation.district.rules.day_rules import day_rules
from irrigation.formatting.field_values import shown_value
from irrigation.formatting.method_names import method_name
from irrigation.refusal import RefusalError
from scheduling.models import Run
from scheduling.models.runs import ACTIVE_STATES
from scheduling.planning.planned_day import day_of, refuse_if_over
from scheduling.planning.rules_in_use import is_timed_day
from scheduling.planning.run_solver import refuse_unless_auto
from scheduling.schedules.outdated import is_outdated
from scheduling.schedules.versions import refuse_if_being_planned, refuse_if_changed

DEFAULT_SECONDS = 10
MAX_SECONDS = 1800


@transaction.atomic
def request_run(run: Run, now: dt.datetime, seen: str | None = None) -> Run:
    """Queue a run that is not saved yet."""
    district = lock_district()
    day = day_of(district, run.date)
    if run.purpose == Run.Purpose.WHAT_IF:
        _refuse_a_second_what_if()
    else:
        refuse_if_over(day, now)
        refuse_if_being_planned(run.date)
        refuse_if_changed(run.date, seen)
    day_rules(district, day)  # which refuses a day with no outorga or tariff
    if run.method != "auto" and not run.ignores_pump_rules and is_timed_day(district, day):
        refuse_unless_auto(run.method)
    if not computable_sectors().exists():
        require_demand(run.date)
    run.language = translation.get_language() or settings.LANGUAGE_CODE
    run.save()
    with stored_language():
        purposes = {"issue": _("Plan and issue"), "draft": _("Make a draft"), "what-if": _("What if")}
        details = f"{purposes[run.purpose]}, {method_name(run.method)}, {shown_value(run.seconds)} s"
        audit.record(run.author, audit.Action.PLANNED, run.date, details)
    return run


@transaction.atomic
def request_run_once(run: Run, now: dt.datetime) -> Run:
    """For a program, which may send its request again: the same one gets the same run, while nothing has changed."""
    district = lock_district()
    last_run = Run.objects.of_day(run.date).last()
    if last_run and _asks_the_same(last_run, run) and _still_answers(district, last_run, now):
        return last_run
    return request_run(run, now)


def _refuse_a_second_what_if() -> None:
    """They must not crowd out the night."""
    if Run.objects.filter(purpose=Run.Purpose.WHAT_IF, state__in=ACTIVE_STATES).exists():
        raise RefusalError(_("Another what-if is running. Wait for it to end."))


def _asks_the_same(first: Run, second: Run) -> bool:
    fields = ("author", "purpose", "method", "seconds", "keeps_orders")
    return all(getattr(first, name) == getattr(second, name) for name in fields)


def _still_answers(district: District, run: Run, now: dt.datetime) -> bool:
    """Whether it is still at work, or made the current version or the draft, and nothing has changed since."""
    if run.is_active:
        return True
    schedule = run.schedule
    if schedule is None or (schedule.version and not schedule.is_current):
        return False
    return not is_outdated(district, schedule, now)


def stop_run(run: Run) -> None:
    """Keep the best plan so far."""
    Run.objects.filter(pk=run.pk, state__in=ACTIVE_STATES).update(is_stopping=True)


def cancel_run(run: Run) -> None:
    Run.objects.filter(pk=run.pk, state__in=ACTIVE_STATES).update(state=Run.State.CANCELLED, finished_at=timezone.now())
