"""What a run works out: from the day's inputs to a plan that may be stored."""

import datetime as dt
import logging
from collections.abc import Callable, Mapping, Set
from dataclasses import dataclass, replace
from functools import partial

from django.db import Error
from django.utils.translation import gettext as _

from irrigation.agronomy.computed_demand import compute_demand
from irrigation.district.day_demand import StoredDemand, demand_rows, require_demand
from irrigation.district.models import DayDemand, District, Tariff
from irrigation.district.operating_day import OperatingDay
from irrigation.district.rules.day_rules import DayRules, day_rules
from irrigation.refusal import RefusalError
from scheduling.models import Run, Schedule
from scheduling.planning.candidate import Candidate
from scheduling.planning.day_problem import (
    DayProblem,
    Past,
    build_day_problem,
    volume_left,
    windows_of_any,
    without_hours_a_day,
)
from scheduling.planning.fairness_ledger import credits_before
from scheduling.planning.input_digests import Inputs, day_inputs
from scheduling.planning.placements import Placed, placements
from scheduling.planning.planned_day import day_of, refuse_if_over
from scheduling.planning.stored_bound import has_more_water, plan_made_from
from scheduling.planning.water_given import Scheduled
from scheduling.solver import Plan, Problem, Progress, Stop, fairness, solve
from scheduling.solver.first_fit import FIRST_FIT, first_fit, top_up_in_few_windows
from scheduling.solver.replan import replan
from scheduling.solver.usage import Usage

ISSUE_MARGIN = dt.timedelta(seconds=30)  # from the end of the solve to the orders being out
ATTEMPTS_WITH_THE_SEARCH = 2  # after these, it may be the search itself that kills the worker

logger = logging.getLogger(__name__)


class RunSolver:
    """The run's method. Where that is `auto` and it fails, the first fit."""

    def __init__(self, run: Run, is_told_to_stop: Callable[[], bool], on_progress: Callable[[Progress], None]) -> None:
        self.run, self.is_told_to_stop, self.on_progress = run, is_told_to_stop, on_progress
        self.search_works = run.attempt <= ATTEMPTS_WITH_THE_SEARCH or run.method != "auto"
        self.fell_back = False

    def solve(self, problem: Problem, share_of_the_time: float = 1) -> Plan:
        plan = self._search(problem, self.run.seconds * share_of_the_time) if self.search_works else None
        if plan is None:
            self.search_works, self.fell_back = False, True
            return first_fit(problem)
        if not plan.found:
            text = _("The method %(method)s found no plan that serves every hour. The method auto always finds one.")
            raise RefusalError(text % {"method": self.run.method})
        return plan

    def _search(self, problem: Problem, seconds: float) -> Plan | None:
        stop = Stop(seconds, requested=self.is_told_to_stop)
        try:
            return solve(problem, self.run.method, stop, on_progress=self.on_progress)
        except Error:
            raise
        except Exception:
            if self.run.method != "auto":
                raise
            logger.exception("The search failed in run %s, so the first fit is used", self.run.pk)
            return None

    def full_discounts(self, problem: Problem, plan: Plan) -> dict[str, float]:
        """Without the search there are none, and the day does not count in the ledger."""
        try:
            return fairness.full_discounts(problem, plan.windows) if self.search_works else {}
        except Exception:
            logger.exception("The search failed in run %s, so the day is left out of the ledger", self.run.pk)
            return {}


@dataclass(frozen=True)
class _Day:
    """All that one plan of a day is made from."""

    district: District
    rules: DayRules
    inputs: Inputs
    demand: list[StoredDemand]
    reused_from: dt.date | None
    past: Past
    pinned: Mapping[int, Placed]

    def problem(self, kept_open: Set[int] = frozenset()) -> DayProblem:
        kept_open = windows_of_any(self.pinned.values()) | kept_open
        return build_day_problem(self.district, self.rules, self.demand, self.past, kept_open)


def plan_for(run: Run, solver: RunSolver, now: dt.datetime) -> Candidate:
    district, current = District.objects.get(), Schedule.objects.current(run.date)
    day = day_of(district, run.date)
    if run.purpose == Run.Purpose.WHAT_IF:
        return _what_if(run, solver, district, day, now)
    issued_by = now + dt.timedelta(seconds=run.seconds) + ISSUE_MARGIN
    refuse_if_over(day, issued_by)
    rules, begun = day_rules(district, day), day.begun(issued_by)
    if not (current and begun):
        compute_demand(run.date, Scheduled(), now)
    read = _read_day(district, rules, current, begun)
    if current and (begun or run.keeps_orders):
        return _replan_day(read, solver, current)
    return _plan_day(read, solver)


def _what_if(run: Run, solver: RunSolver, district: District, day: OperatingDay, now: dt.datetime) -> Candidate:
    """The whole day, with the run's own flow or default tariff."""
    rules = day_rules(district, day, run.flow_m3h, Tariff.objects.filter(pk=run.tariff_key or 0).first())
    current = Schedule.objects.current(run.date)
    if not (current or DayDemand.objects.filter(date=run.date).exists()):
        compute_demand(run.date, Scheduled(), now)
    return _plan_day(_read_day(district, rules, current, begun=0), solver)


def _read_day(district: District, rules: DayRules, current: Schedule | None, begun: int) -> _Day:
    # The digests are read first: a change between the two reads can then only make the plan look outdated.
    inputs, demand = day_inputs(district, rules), require_demand(rules.day.date)
    past = Past(begun, placements(current), current.flow_limits) if current else Past(begun)
    draft = Schedule.objects.draft(rules.day.date)
    pinned = {pk: placed for pk, placed in (placements(draft) if draft else past.placed).items() if placed.is_pinned}
    return _Day(district, rules, inputs, demand_rows(demand), demand.reused_from, past, pinned)


def _plan_day(day: _Day, solver: RunSolver) -> Candidate:
    """At least cost, whatever was issued before."""
    day_problem = _with_weights(day.problem()) if day.district.is_fair else day.problem()
    pins = _pins_that_hold(day_problem, day)
    return _candidate(day, solver, day_problem, pins, solver.solve(day_problem.holding(pins).problem))


def _replan_day(day: _Day, solver: RunSolver, current: Schedule) -> Candidate:
    """With as few orders changed as can be."""
    issued = day.past.placed
    day_problem = day.problem(kept_open=windows_of_any(issued.values()))
    pins, earlier = _pins_that_hold(day_problem, day), day_problem.windows_of(issued)
    asked_before = {
        sector.id: issued[row.sector_id].demand.hours for row, sector in day_problem.pairs() if row.sector_id in issued
    }
    problem = day_problem.holding(pins).problem
    usage = replan(problem, earlier, asked_before, day.past.begun, partial(solver.solve, share_of_the_time=0.5))
    plan = usage.plan(FIRST_FIT if solver.fell_back else "replan")
    if (
        plan.windows == earlier
        and day.inputs == current.inputs
        and not (day.past.begun or Schedule.objects.draft(current.date))
    ):
        plan = plan_made_from(current, usage, keeps_the_bound=not has_more_water(problem, current))
    return _candidate(day, solver, day_problem, pins, plan)


def _candidate(
    day: _Day, solver: RunSolver, day_problem: DayProblem, pins: dict[str, list[int]], plan: Plan
) -> Candidate:
    if plan.unserved_hours and day.rules.limits.hours_a_day:
        day_problem, plan = _spend_spare_hours(day, day_problem, pins, plan)
    # A pin is a choice and not a rule, so it takes nothing off the discount that its lot could have had.
    full_discounts = solver.full_discounts(day_problem.problem, plan)
    by_lot = {row.property_id: full_discounts.get(row.property, 0.0) for row in day_problem.demand}
    pinned = {row.sector_id for row, sector in day_problem.pairs() if sector.id in pins}
    return Candidate(day_problem.holding(pins), plan, day.inputs, by_lot, pinned, day.reused_from)


def _spend_spare_hours(
    day: _Day, day_problem: DayProblem, pins: dict[str, list[int]], plan: Plan
) -> tuple[DayProblem, Plan]:
    """Those of the outorga's hours a day in which nobody draws go to windows in which the unserved can."""
    hours = day.rules.limits.hours_a_day
    assert hours
    all_open = replace(day, rules=without_hours_a_day(day.rules)).problem().holding(pins)
    usage = Usage(all_open.problem, plan.windows)
    drawn_before = usage.drawn_windows()
    ahead = [window for window in hours.prices if window >= day.past.begun]
    top_up_in_few_windows(usage, sorted(ahead, key=lambda window: (hours.prices[window], -window)), hours.most)
    if usage.drawn_windows() == drawn_before:
        return day_problem, plan
    topped_up = replace(usage.plan(plan.method), seed=plan.seed, iterations=plan.iterations, seconds=plan.seconds)
    return build_day_problem(day.district, day.rules, day.demand, day.past, usage.drawn_windows()), topped_up


def is_outdated(district: District, candidate: Candidate) -> bool:
    """Whether what it was planned from has changed, or other days have used the volume that it counted on."""
    task = candidate.task
    rules = day_rules(district, task.day)
    if day_inputs(district, rules) != candidate.inputs:
        return True
    left = volume_left(task.day.date, rules.limits)
    volume = sum(each.flow * len(candidate.plan.windows.get(each.id, ())) for each in task.problem.sectors)
    has_ahead = any(own and own[-1] >= task.begun for own in candidate.plan.windows.values())
    return left is not None and has_ahead and volume > float(left) + 1e-6


def _with_weights(task: DayProblem) -> DayProblem:
    credits = credits_before(task.day.date)
    weights = {
        row.property: fairness.weight(credits[row.property_id]) for row in task.demand if credits.get(row.property_id)
    }
    return replace(task, problem=replace(task.problem, weights=weights)) if weights else task


def _pins_that_hold(task: DayProblem, day: _Day) -> dict[str, list[int]]:
    """A pin lapses when its sector's hours change, its windows come to break a rule, or the day ran otherwise."""
    pinned, issued = day.pinned, day.past.placed
    windows, ran = task.windows_of(pinned), task.past_of(task.windows_of(issued))
    usage, past = Usage(task.problem, ran), task.past_of(windows)
    return {
        sector.id: windows[sector.id]
        for row, sector in task.pairs()
        if row.sector_id in pinned and pinned[row.sector_id].demand.hours == sector.hours
        if past[sector.id] == ran.get(sector.id, [])
        if usage.try_add(sector, windows[sector.id][len(past[sector.id]) :]) is None
    }
