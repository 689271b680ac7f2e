"""What an operator does to a day by hand. Each step is held to the rules as they stand now, not as they once were."""

import datetime as dt
from collections.abc import Sequence
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.district.current import lock_district
from irrigation.district.models import District
from irrigation.district.rules.day_rules import day_rules
from irrigation.refusal import RefusalError
from scheduling.models import Schedule
from scheduling.orders.broken_rules import rule_broken
from scheduling.planning.candidate import Candidate
from scheduling.planning.day_problem import Past, build_day_problem
from scheduling.planning.input_digests import day_inputs
from scheduling.planning.placements import placements
from scheduling.planning.planned_day import refuse_if_over
from scheduling.planning.stored_bound import has_more_water, plan_made_from
from scheduling.schedules.release import HourBeganError, delete_draft, issue, save_draft
from scheduling.schedules.versions import refuse_if_being_planned, refuse_if_changed, require_current
from scheduling.solver import fairness
from scheduling.solver.first_fit import FIRST_FIT
from scheduling.solver.usage import Usage, Windows

MOST_TOLD = 3


@transaction.atomic
def move_sector(
    date: dt.date, sector_id: int, windows: Sequence[int], is_pinned: bool, seen: str, author: str, now: dt.datetime
) -> Decimal:
    """In the draft, which is made from the current version if there is none. Returns the change in cost."""
    district = _take_turn(date, seen)
    source = Schedule.objects.draft(date) or require_current(date)
    bench = _Workbench(district, source, now)
    lot, change = bench.move(sector_id, sorted(set(windows)), is_pinned)
    is_draft, current = source.version is None, Schedule.objects.current(date)
    is_newest = current is None or current.pk < source.pk  # else its orders are marked against an older version
    only = lot if is_draft and is_newest and bench.is_up_to_date else None
    save_draft(bench.candidate(source.edits + 1), author, source.reason if is_draft else "", now, only)
    clocks = ", ".join(f"{source.day.clock(window):%H}" for window in sorted(set(windows)))
    audit.record(author, audit.Action.CHANGED, _("draft of %(date)s") % {"date": date}, f"{bench.moved}: {clocks}")
    return round(Decimal(change), 2) + 0


@transaction.atomic
def issue_draft(date: dt.date, seen: str, author: str, reason: str, now: dt.datetime) -> Schedule:
    district, draft = _take_turn(date, seen), _require_draft(date)
    candidate, runs = _Workbench(district, draft, now).candidate(draft.edits), list(draft.runs.all())
    delete_draft(draft)
    schedule = issue(candidate, author, reason, now)
    schedule.runs.add(*runs)
    return schedule


@transaction.atomic
def discard_draft(date: dt.date, seen: str, author: str) -> None:
    _take_turn(date, seen)
    delete_draft(_require_draft(date))
    audit.record(author, audit.Action.REMOVED, _("draft of %(date)s") % {"date": date})


@transaction.atomic
def go_back(earlier: Schedule, seen: str, author: str, reason: str, now: dt.datetime) -> Schedule:
    """Issue a copy of an earlier version as the next one."""
    district = _take_turn(earlier.date, seen)
    note = _("Back to version %(version)s") % {"version": earlier.version}
    candidate = _Workbench(district, earlier, now).candidate(earlier.edits)
    return issue(candidate, author, f"{note}: {reason}"[:200] if reason else note, now)


def _take_turn(date: dt.date, seen: str) -> District:
    district = lock_district()
    refuse_if_changed(date, seen)
    refuse_if_being_planned(date)
    return district


def _require_draft(date: dt.date) -> Schedule:
    if draft := Schedule.objects.draft(date):
        return draft
    raise RefusalError(_("The day has no draft."))


class _Workbench:
    """A stored schedule, laid out again on today's rules. Raises RefusalError if it no longer keeps them."""

    def __init__(self, district: District, source: Schedule, now: dt.datetime) -> None:
        refuse_if_over(source.day, now)
        self.source, self.placed, self.moved = source, placements(source), ""
        rules, begun, current = (
            day_rules(district, source.day),
            source.day.begun(now),
            Schedule.objects.current(source.date),
        )
        before = Past(begun)
        if current and begun:
            before = Past(begun, self.placed if current == source else placements(current), current.flow_limits)
        demand = [placed.demand for placed in self.placed.values()]
        self.task = build_day_problem(district, rules, demand, before, kept_open=_open_windows(source.flow_limits))
        self.is_up_to_date = source.inputs == day_inputs(district, rules)
        self.keeps_its_bound = self.is_up_to_date and not has_more_water(self.task.problem, source)
        self.pinned = {pk for pk, each in self.placed.items() if each.is_pinned}
        windows, ran = self.task.windows_of(self.placed), self.task.past_of(self.task.windows_of(before.placed))
        past = self.task.past_of(windows)
        if any(past.get(name, []) != ran.get(name, []) for name in past | ran):
            raise HourBeganError
        self.usage = Usage(self.task.problem, past)
        broken = [
            f"{sector.id}: {rule_broken(*found, sector, source.day)}"
            for sector in self.task.problem.sectors
            if (found := self.usage.try_add(sector, [each for each in windows.get(sector.id, ()) if each >= begun]))
        ]
        if broken:
            text = _("This schedule no longer keeps the rules. Plan the day again. Sectors at fault: %(count)s.")
            raise RefusalError(" ".join([text % {"count": len(broken)}, *broken[:MOST_TOLD]]))

    def move(self, sector_id: int, windows: list[int], is_pinned: bool) -> tuple[int, float]:
        """Returns the sector's property, and the change in cost."""
        row, sector = next(((row, each) for row, each in self.task.pairs() if row.sector_id == sector_id), (None, None))
        if row is None or sector is None or not set(windows) <= set(range(self.task.day.window_count)):
            raise RefusalError(_("The day has no such sector or hour."))
        begun, old = self.task.begun, sorted(self.usage.windows[sector.id])
        self.usage.remove(sector, begun)
        if [each for each in old if each < begun] != [each for each in windows if each < begun]:
            raise RefusalError(_("An hour that has begun cannot be given or taken away."))
        if found := self.usage.try_add(sector, [each for each in windows if each >= begun]):
            raise RefusalError(f"{sector.id}: {rule_broken(*found, sector, self.task.day)}")
        # The bound is for these hours, with the pins that the solver had.
        self.keeps_its_bound &= len(old) == len(windows) and sector_id not in self.pinned
        (self.pinned.add if is_pinned else self.pinned.discard)(sector_id)
        self.moved = sector.id
        costs = self.task.problem.hour_costs(sector)
        return row.property_id, sum(costs[each] for each in windows) - sum(costs[each] for each in old)

    def candidate(self, edits: int) -> Candidate:
        source = self.source
        plan = plan_made_from(source, self.usage, self.keeps_its_bound)
        pins = {each.id: plan.windows[each.id] for row, each in self.task.pairs() if row.sector_id in self.pinned}
        full_discounts = self._full_discounts(plan.windows)
        return Candidate(
            self.task.holding(pins), plan, source.inputs, full_discounts, self.pinned, source.reused_from, edits
        )

    def _full_discounts(self, windows: Windows) -> dict[int, float]:
        """The source's, except for a lot whose hours have changed, or on a day whose rules have."""
        if self.source.method == FIRST_FIT:  # which is left out of the ledger
            return {}
        problem = self.task.problem
        has_same_rules = self.is_up_to_date and _open_windows(problem.flow_limit) == _open_windows(
            self.source.flow_limits
        )
        hours_before = {pk: placed.mask.bit_count() for pk, placed in self.placed.items()}
        changed = {
            row.property: row.property_id
            for row, sector in self.task.pairs()
            if not has_same_rules or len(windows[sector.id]) != hours_before.get(row.sector_id)
        }
        estimates = fairness.estimated_full_discounts(problem, windows, changed.keys()) if changed else {}
        stored = dict(self.source.orders.values_list("property", "full_discount"))
        return stored | {changed[name]: discount for name, discount in estimates.items()}


def _open_windows(flow_limits: Sequence[float]) -> set[int]:
    return {window for window, limit in enumerate(flow_limits) if limit}
