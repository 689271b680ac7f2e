"""The three jobs of a run: planning a day, replanning an issued one, and a what-if. Each gives a Candidate."""

import datetime as dt
from collections.abc import Set
from dataclasses import dataclass, replace
from functools import partial

from irrigation.agronomy.computed_demand import compute_demand
from irrigation.district.call_offs import after_call_offs
from irrigation.district.day_demand import StoredDemand
from irrigation.district.models import DayDemand, District, Tariff
from irrigation.district.planned_demand import demand_rows
from irrigation.district.rules.day_rules import DayRules, day_rules
from scheduling.models import Run, Schedule
from scheduling.planning.arrears import arrears_before, with_arrears
from scheduling.planning.candidate import Candidate
from scheduling.planning.day_problem import DayProblem, build_day_problem, without_hours_a_day
from scheduling.planning.fairness_ledger import with_fairness_weights
from scheduling.planning.input_digests import Inputs, changed_inputs, day_inputs
from scheduling.planning.pins import Pins, pinned_pumps_that_hold, pins_that_hold
from scheduling.planning.placements import Past, Placements, placements_of, windows_of_any
from scheduling.planning.planned_day import day_of, refuse_if_over
from scheduling.planning.previous_day import times_of_the_day_before
from scheduling.planning.run_solver import RunSolver
from scheduling.planning.stored_bound import has_more_water, plan_made_from
from scheduling.planning.water_given import ScheduledWater
from scheduling.solver import Plan
from scheduling.solver.arrears import Arrears
from scheduling.solver.first_fit import FIRST_FIT, top_up_in_few_windows
from scheduling.solver.replan import replan
from scheduling.solver.replan_bound import replan_bound
from scheduling.solver.timed.commitments import Commitments
from scheduling.solver.timed.usage import TimedUsage
from scheduling.solver.times import hours_rounded_up, minutes_of
from scheduling.solver.usage import Usage

ISSUE_MARGIN = dt.timedelta(seconds=30)  # from the end of the solve to the orders being out
SOLVES_A_REPLAN = 3  # at most two for the plan, and one for its bound


@dataclass(frozen=True)
class _Sources:
    """All that one plan of a day is made from."""

    district: District
    rules: DayRules
    inputs: Inputs
    demand: list[StoredDemand]
    reused_from: dt.date | None
    past: Past
    pinned: Placements
    arrears: Arrears[int]

    def day_problem(self, kept_open: Set[int] = frozenset()) -> DayProblem:
        return self.day_problem_in(windows_of_any(self.pinned.values()) | kept_open)

    def day_problem_in(self, kept_open: Set[int]) -> DayProblem:
        day_problem = build_day_problem(self.district, self.rules, self.demand, self.past, kept_open, self.pinned)
        return with_arrears(day_problem, self.arrears)

    def pins_in(self, day_problem: DayProblem) -> Pins:
        return pins_that_hold(day_problem, self.pinned, self.past.issued)


def plan_or_replan(run: Run, solver: RunSolver, now: dt.datetime) -> Candidate:
    """An issued day is replanned, unless it has not begun and the run asks to plan it afresh."""
    district = District.objects.get()
    day = day_of(district, run.date)
    issued_by = now + dt.timedelta(seconds=run.seconds) + ISSUE_MARGIN
    refuse_if_over(day, issued_by)
    rules = day_rules(district, day)
    current = Schedule.objects.current(run.date)
    begun = day.windows_begun(issued_by)
    if not (current and begun):
        compute_demand(run.date, ScheduledWater(), now, day)
    sources = _read_sources(district, rules, current, begun)
    if current and (begun or run.keeps_orders):
        return _replan_day(sources, solver, current)
    return _plan_day(sources, solver)


def plan_what_if(run: Run, solver: RunSolver, now: dt.datetime) -> Candidate:
    """The whole day, with the run's own flow or default tariff, or without the pumps' rules."""
    district = District.objects.get()
    tariff = Tariff.objects.filter(pk=run.tariff_key or 0).first()
    rules = day_rules(district, day_of(district, run.date), run.flow_m3h, tariff)
    rules = rules._replace(ignores_pump_rules=run.ignores_pump_rules)
    current = Schedule.objects.current(run.date)
    if not (current or DayDemand.objects.filter(date=run.date).exists()):
        compute_demand(run.date, ScheduledWater(), now, rules.day)
    return _plan_day(_read_sources(district, rules, current, begun=0), solver)


def _read_sources(district: District, rules: DayRules, current: Schedule | None, begun: int) -> _Sources:
    # The digests are read first: a change between the two reads can then only make the plan look outdated.
    inputs = day_inputs(district, rules)
    demand = after_call_offs(rules.day, demand_rows(rules.day.date))
    reused_from = DayDemand.objects.filter(date=rules.day.date).values_list("reused_from", flat=True).first()
    past = Past(begun, placements_of(current), current.flow_limits) if current else Past(begun)
    draft = Schedule.objects.draft(rules.day.date)
    latest = placements_of(draft) if draft and draft.window_minutes == rules.day.window_minutes else past.issued
    pinned = {pk: placement for pk, placement in latest.items() if placement.is_pinned}
    return _Sources(district, rules, inputs, demand, reused_from, past, pinned, arrears_before(rules.day.date))


def _plan_day(sources: _Sources, solver: RunSolver) -> Candidate:
    """At least cost, whatever was issued before."""
    day_problem = sources.day_problem()
    if sources.district.is_fair:
        day_problem = with_fairness_weights(day_problem)
    if day_problem.problem.is_timed:
        return _plan_timed_day(sources, solver, day_problem)
    pins = sources.pins_in(day_problem)
    plan = solver.solve(day_problem.with_pins(pins).problem)
    return _hourly_candidate(sources, solver, day_problem, pins, plan)


def _replan_day(sources: _Sources, solver: RunSolver, current: Schedule) -> Candidate:
    """With as few orders changed as can be."""
    issued, begun = sources.past.issued, sources.past.begun
    day_problem = sources.day_problem(kept_open=windows_of_any(issued.values()))
    if day_problem.problem.is_timed:
        return _replan_timed_day(sources, solver, day_problem, current)
    pins = sources.pins_in(day_problem)
    problem = day_problem.with_pins(pins).problem
    earlier = day_problem.windows_of(issued)
    asked_before = {
        sector.id: hours_rounded_up(issued[demand.sector_id].demand.minutes)
        for demand, sector in day_problem.pairs()
        if demand.sector_id in issued
    }
    usage = replan(problem, earlier, asked_before, begun, partial(solver.solve, share_of_the_time=1 / SOLVES_A_REPLAN))
    plan = usage.plan(FIRST_FIT if solver.fell_back else "replan")

    if plan.windows == earlier and _has_same_sources(sources, current):
        plan = plan_made_from(current, usage, keeps_the_bound=not has_more_water(problem, current))
    return _with_a_bound(_hourly_candidate(sources, solver, day_problem, pins, plan), solver)


def _with_a_bound(candidate: Candidate, solver: RunSolver) -> Candidate:
    if candidate.plan.lower_bound is not None:
        return candidate
    day_problem = candidate.day_problem
    prove = partial(solver.solve_for_a_bound, share_of_the_time=1 / SOLVES_A_REPLAN)
    bound = replan_bound(day_problem.problem, candidate.plan, day_problem.begun, prove)
    return replace(candidate, plan=replace(candidate.plan, lower_bound=bound))


def _plan_timed_day(sources: _Sources, solver: RunSolver, day_problem: DayProblem) -> Candidate:
    pins = pinned_pumps_that_hold(day_problem, sources.pinned, sources.past.issued)
    commitments = Commitments(
        times_of_the_day_before(day_problem), begun=day_problem.begun, spreads_cuts=True, pinned=pins
    )
    plan = solver.solve_timed(day_problem.problem, commitments)
    return _candidate(sources, solver, day_problem, pins.keys(), plan)


def _replan_timed_day(sources: _Sources, solver: RunSolver, day_problem: DayProblem, current: Schedule) -> Candidate:
    problem, issued = day_problem.problem, sources.past.issued
    pins = pinned_pumps_that_hold(day_problem, sources.pinned, issued)
    earlier = day_problem.times_of(issued)
    unserved = {
        sector.id: issued[demand.sector_id].demand.minutes - minutes_of(earlier[sector.id])
        for demand, sector in day_problem.pairs()
        if demand.sector_id in issued
    }
    commitments = Commitments(
        earlier, are_issued=True, unserved_before=unserved, spreads_cuts=True, begun=day_problem.begun, pinned=pins
    )
    plan = solver.solve_timed(problem, commitments)
    if plan.times == earlier and _has_same_sources(sources, current):
        usage = TimedUsage(problem, earlier)
        kept = plan_made_from(current, usage, keeps_the_bound=not has_more_water(problem, current))
        plan = replace(kept, lower_bound=plan.lower_bound) if kept.lower_bound is None else kept
    elif not solver.fell_back:
        plan = replace(plan, method="replan")
    return _candidate(sources, solver, day_problem, pins.keys(), plan)


def _has_same_sources(sources: _Sources, current: Schedule) -> bool:
    has_changed = sources.past.begun or changed_inputs(current.inputs, sources.inputs)
    return not (has_changed or Schedule.objects.draft(current.date))


def _hourly_candidate(
    sources: _Sources, solver: RunSolver, day_problem: DayProblem, pins: Pins, plan: Plan
) -> Candidate:
    if plan.unserved_hours and sources.rules.limits.hours_a_day:
        day_problem, plan = _spend_spare_hours(sources, day_problem, pins, plan)
    return replace(_candidate(sources, solver, day_problem, pins.keys(), plan), day_problem=day_problem.with_pins(pins))


def _candidate(
    sources: _Sources, solver: RunSolver, day_problem: DayProblem, pinned: Set[str], plan: Plan
) -> Candidate:
    # A pin is a choice and not a rule, so it takes nothing off the discount that its property could have had.
    full_discounts = solver.full_discounts(day_problem.problem, plan)
    return Candidate(
        day_problem=day_problem,
        plan=plan,
        inputs=sources.inputs,
        full_discounts={row.property_id: full_discounts.get(row.property, 0.0) for row in day_problem.demand},
        pinned={demand.sector_id for demand, sector in day_problem.pairs() if sector.id in pinned},
        reused_from=sources.reused_from,
    )


def _spend_spare_hours(sources: _Sources, day_problem: DayProblem, pins: Pins, plan: Plan) -> tuple[DayProblem, Plan]:
    """Give those of the outorga's hours a day in which nobody draws to windows in which the unserved can."""
    hours = sources.rules.limits.hours_a_day
    assert hours
    all_open = replace(sources, rules=without_hours_a_day(sources.rules)).day_problem().with_pins(pins)
    usage = Usage(all_open.problem, plan.windows)
    drawn_before = usage.drawn_windows()
    ahead = [window for window in hours.prices if window >= sources.past.begun]
    top_up_in_few_windows(usage, sorted(ahead, key=lambda window: (hours.prices[window], -window)), hours.most)
    if usage.drawn_windows() == drawn_before:
        return day_problem, plan
    reopened = sources.day_problem_in(usage.drawn_windows())
    return reopened, replace(usage.plan(plan.method), seed=plan.seed, iterations=plan.iterations, seconds=plan.seconds)
