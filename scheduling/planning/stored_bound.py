"""Whether the bound that the solver proved for a stored schedule still holds for a plan that is made from it."""

import math
from dataclasses import replace

from scheduling.models import Schedule
from scheduling.solver import Plan, Problem
from scheduling.solver.timed.usage import TimedUsage
from scheduling.solver.times import HOUR
from scheduling.solver.usage import Usage


def permitted_m3(problem: Problem) -> float:
    return min(
        sum(problem.flow_limit) * (problem.window_minutes / HOUR),
        math.inf if problem.volume_limit is None else problem.volume_limit,
    )


def has_more_water(problem: Problem, source: Schedule) -> bool:
    """Whether the problem allows more than the source was solved with, which would let a plan go below its bound."""
    limits = zip(problem.flow_limit, source.flow_limits, strict=True)
    return any(now > then for now, then in limits) or permitted_m3(problem) > source.permitted_m3


def plan_made_from(source: Schedule, usage: Usage | TimedUsage, keeps_the_bound: bool) -> Plan:
    plan = replace(usage.plan(source.method), **source.solver_notes)
    if not keeps_the_bound or not math.isclose(plan.objective or 0, source.objective):
        plan = replace(plan, search_gap=None)
    if keeps_the_bound and source.lower_bound is not None and plan.objective is not None:
        return replace(plan, lower_bound=min(source.lower_bound, plan.objective))
    return plan
