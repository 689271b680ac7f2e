"""Bring days that are planned already into line with their requests. The worker does it, so that no answer waits."""

import datetime as dt

from django.db import transaction
from django.utils.translation import gettext as _

from irrigation.access.stored_language import stored_language
from irrigation.district.current import lock_district
from irrigation.district.models import District, WaterRequest
from irrigation.district.rules.day_rules import day_rules
from irrigation.refusal import RefusalError
from scheduling.farmers.requests.trial import REPLANNED_WITHIN
from scheduling.messages.outbox import tell_operators
from scheduling.models import Run, Schedule
from scheduling.planning.input_digests import changed_inputs, day_inputs
from scheduling.runs.run_requests import request_run

REPLAN_SECONDS = 5
RETRY_AFTER = dt.timedelta(minutes=1)


def queue_replans(request: WaterRequest, author: str, now: dt.datetime) -> None:
    """The caller holds the district's lock. A day that a run is at work on is left to `attend_replans`."""
    district = District.objects.get()
    for schedule in _schedules_to_change(request.first_day, request.last_day, now):
        _queue_run(district, schedule, author, now)


def attend_replans(now: dt.datetime) -> None:
    """At each tick: try again for any day that still lacks a request, and note the requests that are in the orders."""
    waiting = WaterRequest.objects.filter(awaits_replan=True)
    if not waiting.exists():
        return
    with transaction.atomic():
        district = lock_district()
        periods = list(waiting.values_list("first_day", "last_day").distinct())
        if not periods:  # another worker's tick came first
            return
        first, last = min(period[0] for period in periods), max(period[1] for period in periods)
        author = waiting.latest("pk").author
        for schedule in _schedules_to_change(first, last, now):
            is_requested = any(start <= schedule.date <= end for start, end in periods)
            if is_requested and (_is_being_planned(schedule.date) or _has_another_demand(district, schedule)):
                waiting = waiting.exclude(first_day__lte=schedule.date, last_day__gte=schedule.date)
                if not _failed_just_now(schedule.date, now):
                    _queue_run(district, schedule, author, now)
        waiting.update(awaits_replan=False)


def _schedules_to_change(first: dt.date, last: dt.date, now: dt.datetime) -> list[Schedule]:
    """Each day's current version or, failing that, its draft, while it has an hour left."""
    of_the_days = Schedule.objects.filter(date__range=(first, last))
    by_date = {schedule.date: schedule for schedule in of_the_days.filter(version=None)}
    by_date |= {schedule.date: schedule for schedule in of_the_days.filter(is_current=True)}
    soon = now + REPLANNED_WITHIN
    return [schedule for schedule in by_date.values() if schedule.day.windows_begun(soon) < schedule.day.window_count]


def _has_another_demand(district: District, schedule: Schedule) -> bool:
    try:
        return "demand" in changed_inputs(schedule.inputs, day_inputs(district, day_rules(district, schedule.day)))
    except RefusalError:  # its outorga or tariff is gone, which the run's refusal will say
        return True


def _is_being_planned(date: dt.date) -> bool:
    last_run = Run.objects.of_day(date).last()
    return last_run is not None and last_run.is_active


def _failed_just_now(date: dt.date, now: dt.datetime) -> bool:
    run = Run.objects.of_day(date).last()
    if run is None or run.state == Run.State.DONE or run.finished_at is None:
        return False
    if run.state == Run.State.FAILED:
        _tell_of_failure(date, run.error)
    return abs(now - run.finished_at) < RETRY_AFTER


def _queue_run(district: District, schedule: Schedule, author: str, now: dt.datetime) -> None:
    """A draft that holds someone's work stays. If it is issued as it is, it is replanned then."""
    if _is_being_planned(schedule.date) or (schedule.version is None and schedule.edits):
        return
    purpose = Run.Purpose.ISSUE if schedule.version else Run.Purpose.DRAFT
    seconds = min(district.night_seconds, REPLAN_SECONDS)
    with stored_language():
        run = Run(date=schedule.date, author=author, purpose=purpose, seconds=seconds, reason=_("Farmers' requests"))
        try:
            request_run(run, now)
        except RefusalError as refusal:
            _tell_of_failure(schedule.date, str(refusal))


def _tell_of_failure(date: dt.date, error: str) -> None:
    with stored_language():
        text = _("Accepted requests are not in the orders yet, because planning again failed: %(error)s")
        tell_operators(date, "replan", text % {"error": error})
