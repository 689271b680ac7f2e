"""The solver's one entry."""

import pkgutil
from collections.abc import Callable
from dataclasses import replace

from scheduling.solver.check import check_plan
from scheduling.solver.methods import CATALOGUE, METHODS, Method
from scheduling.solver.plan import Plan, Progress
from scheduling.solver.problem import Problem, ProblemError
from scheduling.solver.stop import Stop
from scheduling.solver.timed.commitments import Commitments, with_forced_stops
from scheduling.solver.times import HOUR, Block, Times, before, joined, times_of_hours, windows_touched

# Kept back from the time limit to write the plan out and check it:
FINISH_SECONDS_A_SECTOR = 2e-5
TIMED_FINISH_SECONDS_A_SECTOR = 6e-5


def solve(
    problem: Problem,
    method: str = "auto",
    stop: Stop | None = None,
    seed: int = 0,
    start_from: Plan | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    previous: Plan | None = None,
) -> Plan:
    """Plan a day. A plan that is returned has passed `check_plan`, unless its status says that there is none.

    The times of `previous` are preferred. Raises ProblemError for a method other than `auto` on a problem that is
    timed or has tariff choices.
    """
    if method not in CATALOGUE:
        raise ValueError(f"method: {method!r} is not one of {', '.join(METHODS)}")
    if seed < 0:
        raise ValueError(f"seed: must be 0 or more, not {seed}")
    if problem.tariff_choices:
        if method != "auto":
            raise ProblemError(f"method: {method} cannot choose among the problem's tariff_choices; use auto")
        return _solve_with_choices(problem, Commitments(_times_of(previous or start_from)), stop, seed, on_progress)
    if problem.is_timed:
        _refuse_unless_auto(method, problem)
        return solve_timed(problem, Commitments(_times_of(previous or start_from)), stop or Stop(), seed, on_progress)
    stop = _with_default_limits(stop or Stop(), CATALOGUE[method], FINISH_SECONDS_A_SECTOR * len(problem.sectors))

    from scheduling.solver.search.state import Search  # loads numba, which a web process can do without

    previous_windows = _windows_of(previous, problem)
    if previous and not start_from:
        start_from = replace(previous, windows=previous_windows)
    search = Search(problem, stop, seed, start_from, on_progress, previous_windows)
    search.run(pkgutil.resolve_name(f"scheduling.solver.search.{CATALOGUE[method].code}"))
    plan = search.plan(method)
    if plan.found:
        check_plan(problem, plan)
    return replace(plan, seconds=round(stop.elapsed(), 3))


def solve_timed(
    problem: Problem,
    commitments: Commitments,
    stop: Stop,
    seed: int = 0,
    on_progress: Callable[[Progress], None] | None = None,
) -> Plan:
    """Plan a timed problem with `auto`. Where windows have begun, `problem` is from `with_timed_past`."""
    from scheduling.solver.search.timed.run import run_timed_search  # loads numba

    stop = _with_default_limits(stop, CATALOGUE["auto"], TIMED_FINISH_SECONDS_A_SECTOR * len(problem.sectors))
    plan = run_timed_search(problem, commitments, stop, seed, on_progress)
    check_plan(with_forced_stops(problem, plan.times, commitments.begun), plan)
    return replace(plan, seconds=round(stop.elapsed(), 3))


def _solve_with_choices(
    problem: Problem,
    commitments: Commitments,
    stop: Stop | None,
    seed: int,
    on_progress: Callable[[Progress], None] | None,
) -> Plan:
    from scheduling.solver.search.choice.run import run_choosing_search  # loads numba

    seconds_to_finish = TIMED_FINISH_SECONDS_A_SECTOR * len(problem.sectors)
    stop = _with_default_limits(stop or Stop(), CATALOGUE["auto"], seconds_to_finish)
    plan = run_choosing_search(problem, commitments, stop, seed, on_progress)
    check_plan(problem, plan)
    return replace(plan, seconds=round(stop.elapsed(), 3))


def _refuse_unless_auto(method: str, problem: Problem) -> None:
    if method != "auto":
        cause = "has rules for its pumps" if problem.is_in_whole_hours else "is to the minute"
        raise ProblemError(f"method: {method} plans sectors in whole hours, and this problem {cause}; use auto")


def _times_of(plan: Plan | None) -> Times:
    """A plan of the first release has only windows, and one that was read from a file has plain lists."""
    if plan is None:
        return {}
    if not plan.times:
        return times_of_hours(plan.windows)
    return {sector_id: joined(Block(*block) for block in blocks) for sector_id, blocks in plan.times.items()}


def _windows_of(plan: Plan | None, problem: Problem) -> dict[str, list[int]]:
    """Those of the problem's hours that the plan's times touch."""
    times = _times_of(plan)
    return {name: windows_touched(before(blocks, problem.day_minutes), HOUR) for name, blocks in times.items()}


def _with_default_limits(stop: Stop, method: Method, seconds_to_finish: float) -> Stop:
    """Fill in the method's own limits, and keep back the time to finish, but never more than half."""
    seconds = stop.seconds
    if stop.seconds is None and stop.iterations is None:
        seconds = method.seconds
    if seconds is not None:
        seconds = max(seconds / 2, seconds - seconds_to_finish)
    return replace(stop, seconds=seconds, iterations=stop.iterations or method.iterations)
