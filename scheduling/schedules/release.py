"""The only way by which a plan is stored, as the draft or as the next version: check, explain, total, store."""

import datetime as dt

from django.db import transaction
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.access.stored_language import stored_language
from irrigation.district.current import lock_district
from scheduling.messages.outbox import tell_farmers
from scheduling.models import Schedule
from scheduling.planning.candidate import Candidate
from scheduling.schedules import amendments, storage
from scheduling.schedules.checks import check_candidate
from scheduling.schedules.explanation import explain_plan
from scheduling.schedules.storage import CheckedPlan
from scheduling.schedules.totals import total_day


@transaction.atomic
def issue(candidate: Candidate, author: str, reason: str, now: dt.datetime) -> Schedule:
    """Make it the next version. That supersedes a draft that nobody has edited; one that holds someone's work stays."""
    checked = _check_explain_and_total(candidate, now)
    schedule = storage.new_schedule(checked, author, reason)
    of_the_day = Schedule.objects.filter(date=schedule.date)
    draft = Schedule.objects.draft(schedule.date)
    if draft and not draft.edits:
        storage.delete_draft(draft)
    of_the_day.filter(is_current=True).update(is_current=False)
    schedule.version = of_the_day.exclude(version=None).count() + 1
    schedule.is_current = True
    schedule.save()
    storage.write_problem_and_plan(schedule, candidate)
    storage.write_orders(schedule, checked)

    tell_farmers(schedule, checked.current)
    with stored_language():
        subject = _("version %(version)s of %(date)s") % {"version": schedule.version, "date": schedule.date}
    audit.record(author, audit.Action.ISSUED, subject, reason)
    return schedule


@transaction.atomic
def save_draft(candidate: Candidate, author: str, reason: str, now: dt.datetime) -> Schedule:
    """Make it the day's draft, in place of any other."""
    checked = _check_explain_and_total(candidate, now)
    draft = storage.new_schedule(checked, author, reason)
    if old_draft := Schedule.objects.draft(draft.date):
        storage.delete_draft(old_draft)
    draft.save()
    storage.write_orders(draft, checked)
    return draft


@transaction.atomic
def amend_draft(
    source: Schedule, before: Candidate, after: Candidate, property_id: int, author: str, now: dt.datetime
) -> None:
    """Much quicker than `save_draft`, for a change to one property. The source is the draft or the current version."""
    checked_before, checked = _check_explain_and_total(before, now), _check_explain_and_total(after, now)
    draft = amendments.copy_as_draft(source) if source.is_current else source
    amendments.amend(draft, property_id, checked_before, checked, author)


def _check_explain_and_total(candidate: Candidate, now: dt.datetime) -> CheckedPlan:
    district = lock_district()
    current = Schedule.objects.current(candidate.day_problem.day.date)
    check_candidate(candidate, current, now)
    explained = explain_plan(candidate)
    day_totals = total_day(explained)
    return CheckedPlan(candidate, explained, day_totals, current, district.currency, now)
