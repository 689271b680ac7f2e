"""The versions that follow an event. Where no pump has to be moved, the next one is issued at once, with no search."""

import datetime as dt
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from irrigation.district.call_offs import call_off_by_sector, call_offs_on
from irrigation.district.models import District, Event, WaterRequest
from irrigation.district.models.events import WHOLE, EventKind
from irrigation.district.operating_day import running_date
from irrigation.district.rules.day_rules import day_rules
from irrigation.refusal import RefusalError
from scheduling.models import Run, Schedule
from scheduling.models.runs import ACTIVE_STATES
from scheduling.planning.input_digests import changed_inputs, day_inputs
from scheduling.planning.planned_day import day_of
from scheduling.runs.run_requests import DEFAULT_SECONDS, cancel_run, request_run
from scheduling.schedules.editable_plan import CHANGED_BY_EVENTS, EditablePlan
from scheduling.schedules.hand_edits import LONGEST_REASON
from scheduling.schedules.release import issue

PlanMaker = Callable[[Schedule], EditablePlan | None]  # from the current version; None if it takes a search


class NewVersions(NamedTuple):
    issued: list[Schedule]
    runs: list[Run]  # queued


def planned_dates(district: District, event: Event, now: dt.datetime) -> list[dt.date]:
    """Return the days with a schedule that the event touches, and that have an hour left to change."""
    schedules = Schedule.objects.filter(date__gte=max(event.first_day, running_date(district, now)))
    if event.kind != EventKind.LOT_SOLD:
        schedules = schedules.filter(date__lte=event.last_day)
    days = [day_of(district, date) for date in sorted(set(schedules.values_list("date", flat=True)))]
    return [day.date for day in days if day.windows_begun(now) < day.window_count]


class Reissue:
    """The caller holds the district's lock, and has stored or removed the event."""

    def __init__(self, district: District, author: str, reason: str, now: dt.datetime) -> None:
        self.district = district
        self.author = author
        self.reason = reason[:LONGEST_REASON]
        self.now = now

    def with_event(self, dates: list[dt.date]) -> NewVersions:
        return self._reissue(dates, self._same_times)

    def with_another_holder(self, sale: Event, dates: list[dt.date]) -> NewVersions:
        return self._reissue(dates, partial(self._same_times_unless_requested, sale))

    def without_event(self, event_id: int, dates: list[dt.date]) -> NewVersions:
        return self._reissue(dates, partial(self._times_from_before, event_id))

    def _reissue(self, dates: list[dt.date], make_plan: PlanMaker) -> NewVersions:
        versions = NewVersions([], [])
        for date in dates:
            current, draft = Schedule.objects.current(date), Schedule.objects.draft(date)
            if current and (schedule := self._issue_at_once(current, make_plan)):
                versions.issued.append(schedule)
            elif current:
                _cancel_runs(date)
                versions.runs.append(self._request_run(date, Run.Purpose.ISSUE))
            elif draft and not draft.edits and not _active_runs(date):  # a run at work sees the change by itself
                versions.runs.append(self._request_run(date, Run.Purpose.DRAFT))
        return versions

    def _issue_at_once(self, current: Schedule, make_plan: PlanMaker) -> Schedule | None:
        with suppress(RefusalError):  # the times break a rule now
            if plan := make_plan(current):
                schedule = issue(plan.candidate(plan.source.edits), self.author, self.reason, self.now)
                _cancel_runs(current.date)
                return schedule
        return None

    def _same_times(self, current: Schedule) -> EditablePlan | None:
        """The current version, less what is called off whole."""
        call_offs = call_offs_on(current.date)
        stopped = {pk for pk, event in call_off_by_sector(call_offs).items() if event.called_off_percent() == WHOLE}
        lines = current.lines.order_by().values_list("sector", "unserved_minutes")
        unserved_of_the_rest = [minutes for sector_id, minutes in lines if sector_id not in stopped]
        if unserved_of_the_rest:
            in_part = {event.pk for event in call_offs if event.called_off_percent() < WHOLE}
            shortens_runs = not in_part <= current.call_off_ids
            gives_water_back = not current.call_off_ids <= {event.pk for event in call_offs}
            may_ease_a_shortage = any(unserved_of_the_rest) and self._changed_inputs(current) & CHANGED_BY_EVENTS
            if shortens_runs or gives_water_back or may_ease_a_shortage or _active_runs(current.date):
                return None
        return EditablePlan(self.district, current, self.now, stopped)

    def _same_times_unless_requested(self, sale: Event, current: Schedule) -> EditablePlan | None:
        """A request holds only while its farmer holds the property, so then the demand changes too."""
        requests = WaterRequest.objects.filter(first_day__lte=current.date, applies_until__gte=current.date)
        return None if requests.filter(property=sale.property).exists() else self._same_times(current)

    def _times_from_before(self, event_id: int, current: Schedule) -> EditablePlan | None:
        """The version that the event replaced, whose orders people may still hold, if nothing else has changed."""
        previous = Schedule.objects.filter(date=current.date, version=(current.version or 0) - 1).first()
        if previous is None or event_id not in _event_ids(current) - _event_ids(previous):
            return None
        if self._changed_inputs(previous) or _active_runs(current.date):
            return None
        return EditablePlan(self.district, previous, self.now)

    def _changed_inputs(self, schedule: Schedule) -> set[str]:
        return set(changed_inputs(schedule.inputs, day_inputs(self.district, day_rules(self.district, schedule.day))))

    def _request_run(self, date: dt.date, purpose: str) -> Run:
        run = Run(date=date, author=self.author, purpose=purpose, reason=self.reason, seconds=DEFAULT_SECONDS)
        return request_run(run, self.now)


def _event_ids(schedule: Schedule) -> set[int | None]:
    return {restriction.event_id for restriction in schedule.stored_restrictions}


def _active_runs(date: dt.date) -> list[Run]:
    return list(Run.objects.of_day(date).filter(state__in=ACTIVE_STATES))


def _cancel_runs(date: dt.date) -> None:
    """They were planning from what held before the event."""
    for run in _active_runs(date):
        cancel_run(run)
