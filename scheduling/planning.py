"""What a run works out: from the day's inputs to a plan that may be stored."""

import datetime as dt
import logging
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from django.db import Error
from django.utils.translation import gettext as _

from irrigation.agronomy.demand import compute_demand
from irrigation.district.demand import demand_rows, require_demand
from irrigation.district.models import DayDemand, District, Tariff
from irrigation.district.rules import day_rules
from irrigation.refusal import RefusalError
from scheduling.day_problem import DayProblem, build_day_problem, day_inputs, volume_left
from scheduling.issuing import Candidate, refuse_if_over
from scheduling.ledger import credits_before
from scheduling.models import Run
from scheduling.solver import Plan, Problem, Progress, Stop, fairness, solve
from scheduling.solver.first_fit import first_fit
from scheduling.solver.replan import replan
from scheduling.solver.usage import Usage
from scheduling.versions import Placed, current_schedule, day_of, draft_of, placements
from scheduling.water_given import Scheduled

ISSUE_MARGIN = dt.timedelta(seconds=30)  # from the end of the solve to the orders being out
ATTEMPTS_WITH_THE_SEARCH = 2  # after these, it may be the search itself that kills the worker

logger = logging.getLogger(__name__)


class Planner:
    def __init__(self, run: Run, is_told_to_stop: Callable[[], bool], on_progress: Callable[[Progress], None]) -> None:
        self.run, self.is_told_to_stop, self.on_progress = run, is_told_to_stop, on_progress
        self.search_works = run.attempt <= ATTEMPTS_WITH_THE_SEARCH or run.method != "auto"

    def plan(self, now: dt.datetime) -> Candidate:
        run, district, current = self.run, District.objects.get(), current_schedule(self.run.date)
        day, is_what_if = day_of(district, run.date), run.purpose == Run.Purpose.WHAT_IF
        issued_by = now + dt.timedelta(seconds=run.seconds) + ISSUE_MARGIN
        begun = 0 if is_what_if else day.begun(issued_by)
        if not is_what_if:
            refuse_if_over(day, issued_by)
        rules = day_rules(district, day, run.flow_m3h, Tariff.objects.filter(pk=run.tariff_key or 0).first())
        if not (current and (begun or is_what_if)) and not (
            is_what_if and DayDemand.objects.filter(date=run.date).exists()
        ):
            compute_demand(run.date, Scheduled(), now)
        # The digests are read first: a change between the two reads can then only make the plan look outdated.
        inputs, demand = day_inputs(district, rules), require_demand(run.date)
        issued = placements(current) if current else {}
        task = build_day_problem(district, rules, demand_rows(demand), begun, issued)
        draft = draft_of(run.date)
        pins = _pins_that_hold(task, placements(draft) if draft else issued, issued)
        task = task.holding(pins)
        if issued and not is_what_if and (begun or run.keeps_orders):
            plan = self._replan(task, issued)
        else:
            task = _with_weights(task) if district.is_fair else task
            plan = self._solve(task.problem, run.seconds)
        pinned = {row.sector_id for row, sector in task.pairs() if sector.id in pins}
        return Candidate(task, plan, inputs, self._full_discounts(task, plan), pinned, demand.reused_from)

    def _replan(self, task: DayProblem, issued: Mapping[int, Placed]) -> Plan:
        asked = {each.id: issued[row.sector_id].demand.hours for row, each in task.pairs() if row.sector_id in issued}
        solver = partial(self._solve, seconds=self.run.seconds / 2)
        return replan(task.problem, task.windows_of(issued), asked, task.begun, solver).plan("replan")

    def _solve(self, problem: Problem, seconds: float) -> Plan:
        method = self.run.method
        if not self.search_works:
            return first_fit(problem)
        try:
            plan = solve(problem, method, Stop(seconds, requested=self.is_told_to_stop), on_progress=self.on_progress)
        except Error:
            raise
        except Exception:
            if method != "auto":
                raise
            logger.exception("The search failed in run %s, so the first fit is used", self.run.pk)
            self.search_works = False
            return first_fit(problem)
        if not plan.found:
            text = _("The method %(method)s found no plan that serves every hour. The method auto always finds one.")
            raise RefusalError(text % {"method": method})
        return plan

    def _full_discounts(self, task: DayProblem, plan: Plan) -> dict[int, float]:
        """Without the search there are none, and the day does not count in the ledger."""
        try:
            found = fairness.full_discounts(task.problem, plan.windows) if self.search_works else {}
        except Exception:
            logger.exception("The search failed in run %s, so the day is left out of the ledger", self.run.pk)
            found = {}
        return {row.property_id: found.get(row.property, 0.0) for row in task.demand}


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


def _pins_that_hold(
    task: DayProblem, placed: Mapping[int, Placed], issued: Mapping[int, Placed]
) -> dict[str, list[int]]:
    """A pin lapses when its sector's hours change, its windows come to break a rule, or the day ran otherwise."""
    pinned = {pk: each for pk, each in placed.items() if each.is_pinned}
    windows, ran = task.windows_of(pinned), task.past_of(task.windows_of(issued))
    usage, past = Usage(task.problem, ran), task.past_of(windows)
    return {
        sector.id: windows[sector.id]
        for row, sector in task.pairs()
        if row.sector_id in pinned and pinned[row.sector_id].demand.hours == sector.hours
        if past[sector.id] == ran.get(sector.id, [])
        if usage.try_add(sector, windows[sector.id][len(past[sector.id]) :]) is None
    }
