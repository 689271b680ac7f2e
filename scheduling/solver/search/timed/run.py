"""Run the timed search until it is done or must stop."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

from scheduling.solver.plan import Plan, Progress
from scheduling.solver.problem import Problem
from scheduling.solver.search.timed.method import timed_auto
from scheduling.solver.search.timed.solution import times_of
from scheduling.solver.search.timed.state import TimedSearch
from scheduling.solver.stop import Stop
from scheduling.solver.timed.commitments import Commitments, PumpJob, pump_job
from scheduling.solver.timed.free_order import in_a_workable_order
from scheduling.solver.timed.usage import TimedUsage
from scheduling.solver.times import Times


def run_timed_search(
    problem: Problem, commitments: Commitments, stop: Stop, seed: int, on_progress: Callable[[Progress], None] | None
) -> Plan:
    fixed = TimedUsage(problem, commitments.fixed_times(problem))
    jobs = pump_jobs(fixed, commitments)
    if not jobs:
        plan = fixed.plan("auto")
        return replace(
            plan, status="short" if plan.unserved_minutes else "optimal", lower_bound=plan.objective, seed=seed
        )

    return run_sweeps(TimedSearch(problem, jobs, fixed, commitments, seed, stop), stop, seed, on_progress)


def run_sweeps(search: TimedSearch, stop: Stop, seed: int, on_progress: Callable[[Progress], None] | None) -> Plan:
    fixed = search.fixed
    fixed_objective = (fixed.plan("auto").objective or 0) if fixed.volume else 0
    iterations = 0
    with closing(timed_auto(search, stop)) as sweeps:
        for _ in sweeps:
            iterations += 1
            if on_progress:
                bound = search.lower_bound()
                whole_bound = None if bound is None else fixed_objective + bound
                on_progress(Progress(iterations, stop.elapsed(), fixed_objective + search.best_objective, whole_bound))
            if stop.reached(iterations):
                break
    return replace(search.plan(fixed_objective), seed=seed, iterations=iterations)


def uncontended_timed(problem: Problem) -> Times:
    """Return each sector's best times when the limits cost nothing."""
    nothing = TimedUsage(problem, {})
    jobs = pump_jobs(nothing, Commitments())
    if not jobs:
        return {}
    search = TimedSearch(replace(problem, weights={}), jobs, nothing, Commitments(), seed=0)
    return times_of(search.model, search.uncontended, jobs)


def pump_jobs(fixed: TimedUsage, commitments: Commitments) -> list[PumpJob]:
    if commitments.begun >= fixed.problem.window_count:
        return []
    jobs = (pump_job(fixed.problem, pump, fixed.times, commitments) for pump in fixed.pumps)
    return [_ordered(job, fixed, commitments) for job in jobs if job.sectors]


def _ordered(job: PumpJob, fixed: TimedUsage, commitments: Commitments) -> PumpJob:
    if job.pump.rules.in_order or len(job.sectors) == 1:
        return job
    windows = range(commitments.begun, fixed.problem.window_count)
    usable = fixed.usable_windows(job.pump, windows)
    return in_a_workable_order(job, usable, windows, fixed.problem.window_minutes, commitments.previous)
