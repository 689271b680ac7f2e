"""The only way by which a plan is stored, as the draft or as the next version. So it checks for itself."""

import datetime as dt
import gzip
import json
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.district.current import lock_district
from irrigation.refusal import RefusalError
from scheduling.messages.outbox import tell_farmers
from scheduling.models import OrderLine, Schedule, SolvedProblem
from scheduling.planning.candidate import Candidate
from scheduling.planning.planned_day import refuse_if_over
from scheduling.schedules.storage import Figures
from scheduling.solver import check_plan, dump_problem

NOTES = ("seed", "iterations", "seconds", "window_prices", "fairness_cost")
BOUND_IS_ON_COST = ("m1", "m3")


class HourBeganError(RefusalError):
    def __init__(self) -> None:
        super().__init__(_("This would change an hour that has begun. Plan the rest of the day instead."))


@transaction.atomic
def issue(candidate: Candidate, author: str, reason: str, now: dt.datetime) -> Schedule:
    """It supersedes a draft that nobody has edited. One that holds someone's work stays."""
    date = candidate.task.day.date
    figures, fields, before = _checked(candidate, now)
    if (draft := Schedule.objects.draft(date)) and not draft.edits:
        delete_draft(draft)
    Schedule.objects.filter(date=date, is_current=True).update(is_current=False)
    version = Schedule.objects.filter(date=date).exclude(version=None).count() + 1
    schedule = Schedule.objects.create(version=version, is_current=True, author=author, reason=reason, **fields)
    files = {"problem": dump_problem(candidate.problem), "plan": vars(candidate.plan)}
    SolvedProblem.objects.create(schedule=schedule, **{name: _packed(data) for name, data in files.items()})
    _write_orders(figures, schedule, before, candidate)
    tell_farmers(schedule, before)
    subject = _("version %(version)s of %(date)s") % {"version": version, "date": date}
    audit.record(author, audit.Action.ISSUED, subject, reason)
    return schedule


@transaction.atomic
def save_draft(candidate: Candidate, author: str, reason: str, now: dt.datetime, only: int | None = None) -> Schedule:
    """It replaces the day's draft. With `only`, nothing but that property differs from it."""
    figures, fields, before = _checked(candidate, now)
    draft = Schedule.objects.draft(candidate.task.day.date)
    if draft and not only:
        delete_draft(draft)
    schedule = Schedule(pk=draft.pk if draft and only else None, author=author, reason=reason, **fields)
    schedule.save()
    _write_orders(figures, schedule, before, candidate, only)
    return schedule


def delete_draft(draft: Schedule) -> None:
    OrderLine.objects.filter(order__schedule=draft).delete()
    draft.delete()


def _checked(candidate: Candidate, now: dt.datetime) -> tuple[Figures, dict[str, Any], Schedule | None]:
    task, plan, day = candidate.task, candidate.plan, candidate.task.day
    district, before = lock_district(), Schedule.objects.current(day.date)
    check_plan(candidate.problem, plan)
    refuse_if_over(day, now)
    figures = Figures(task, plan)
    if past := (1 << day.begun(now)) - 1:
        given = (
            OrderLine.objects.filter(order__schedule=before).order_by().values_list("sector", "windows")
            if before
            else ()
        )
        planned = ((line.demand.sector_id, line.mask) for lines in figures.lines.values() for line in lines)
        old, new = ({pk: mask & past for pk, mask in pairs if mask & past} for pairs in (given, planned))
        if old != new:
            raise HourBeganError
    fields = figures.of_the_day() | {
        "date": day.date,
        "made_at": now,
        "edits": candidate.edits,
        "inputs": candidate.inputs,
        "reused_from": candidate.reused_from,
        "starts_at": day.starts_at,
        "time_zone": day.zone.key,
        "currency": district.currency,
        "changed_orders": 0,
        "method": plan.method,
        "objective": plan.objective,
        "lower_bound": None if plan.method in BOUND_IS_ON_COST else plan.lower_bound,
        "solver_notes": {name: getattr(plan, name) for name in NOTES},
    }
    return figures, fields, before


def _write_orders(
    figures: Figures, schedule: Schedule, before: Schedule | None, candidate: Candidate, only: int | None = None
) -> None:
    figures.write_orders(schedule, before, candidate.pinned, candidate.full_discounts, only)
    schedule.changed_orders = schedule.orders.filter(since_version__gt=(before and before.version) or 0).count()
    schedule.save(update_fields=["changed_orders"])


def _packed(data: object) -> bytes:
    return gzip.compress(json.dumps(data, separators=(",", ":")).encode(), compresslevel=6)
