"""What an operator does to a day by hand. `seen` is the day's stamp on the page from which it was done."""

import datetime as dt
from collections.abc import Mapping, Sequence
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.access.stored_language import stored_language
from irrigation.district.current import lock_district
from irrigation.district.models import District, Sector
from irrigation.district.operating_day import OperatingDay
from irrigation.refusal import RefusalError
from scheduling.models import Schedule
from scheduling.schedules.editable_plan import EditablePlan, Move
from scheduling.schedules.property_plan import NeedsTheWholeDayError, PropertyPlan
from scheduling.schedules.release import amend_draft, issue, save_draft
from scheduling.schedules.storage import delete_draft
from scheduling.schedules.versions import refuse_if_being_planned, refuse_if_changed, require_current
from scheduling.solver.times import Block

LONGEST_REASON = 200


@transaction.atomic
def move_sectors(
    date: dt.date, times: Mapping[int, Sequence[Block]], is_pinned: bool, seen: str, author: str, now: dt.datetime
) -> Decimal:
    """Give sectors of one property these times, by sector id, and return the change in cost.

    It is done in the draft, which is made from the current version if there is none.
    """
    district = _lock_day(date, seen)
    draft = Schedule.objects.draft(date)
    source = draft or require_current(date)
    move = _move_within_its_property(district, source, times, is_pinned, author, now)
    if move is None:
        plan = EditablePlan(district, source, now)
        move = plan.move(times, is_pinned)
        save_draft(plan.candidate(source.edits + 1), author, draft.reason if draft else "", now)

    notes = [f"{label}: {_clock_times(source.day, blocks)}" for label, blocks in move.times.items()]
    audit.record(author, audit.Action.CHANGED, draft_subject(date), "\n".join(notes))
    return round(Decimal(move.cost_change), 2) + 0  # adding 0 turns -0.00 into 0.00


def _move_within_its_property(
    district: District,
    source: Schedule,
    times: Mapping[int, Sequence[Block]],
    is_pinned: bool,
    author: str,
    now: dt.datetime,
) -> Move | None:
    """None, with nothing stored, where the whole day must be laid out: to make the move, or to say why not."""
    property_id = Sector.objects.filter(pk__in=times).values_list("property", flat=True).first()
    if property_id is None:
        return None
    try:
        plan = PropertyPlan(district, source, now, property_id)
        before = plan.candidate(source.edits)
        move = plan.move(times, is_pinned)
    except (NeedsTheWholeDayError, RefusalError):
        return None
    amend_draft(source, before, plan.candidate(source.edits + 1), property_id, author, now)
    return move


@transaction.atomic
def issue_draft(date: dt.date, seen: str, author: str, reason: str, now: dt.datetime) -> Schedule:
    district = _lock_day(date, seen)
    draft = _require_draft(date)
    candidate = EditablePlan(district, draft, now).candidate(draft.edits)
    runs = list(draft.runs.all())
    delete_draft(draft)
    schedule = issue(candidate, author, reason, now)
    schedule.runs.add(*runs)
    return schedule


@transaction.atomic
def discard_draft(date: dt.date, seen: str, author: str) -> None:
    _lock_day(date, seen)
    delete_draft(_require_draft(date))
    audit.record(author, audit.Action.REMOVED, draft_subject(date))


@transaction.atomic
def go_back(earlier: Schedule, seen: str, author: str, reason: str, now: dt.datetime) -> Schedule:
    """Issue a copy of an earlier version as the next one."""
    district = _lock_day(earlier.date, seen)
    candidate = EditablePlan(district, earlier, now).candidate(earlier.edits)
    with stored_language():
        note = _("Back to version %(version)s") % {"version": earlier.version}
    return issue(candidate, author, f"{note}: {reason}"[:LONGEST_REASON] if reason else note, now)


def _lock_day(date: dt.date, seen: str) -> District:
    district = lock_district()
    refuse_if_changed(date, seen)
    refuse_if_being_planned(date)
    return district


def _require_draft(date: dt.date) -> Schedule:
    if draft := Schedule.objects.draft(date):
        return draft
    raise RefusalError(_("The day has no draft."))


def _clock_times(day: OperatingDay, blocks: Sequence[Block]) -> str:
    return ", ".join(f"{day.clock_at(on):%H:%M}–{day.clock_at(off):%H:%M}" for on, off in blocks)


def draft_subject(date: dt.date) -> str:
    with stored_language():
        return _("draft of %(date)s") % {"date": date}
