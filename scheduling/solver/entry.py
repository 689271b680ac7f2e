"""The solver's one entry."""

import pkgutil
from collections.abc import Callable
from dataclasses import replace

from scheduling.solver.check import check_plan
from scheduling.solver.methods import CATALOGUE, METHODS, Method
from scheduling.solver.plan import Plan, Progress
from scheduling.solver.problem import Problem
from scheduling.solver.stop import Stop

FINISH_SECONDS_A_SECTOR = 1.2e-5  # kept back from the time limit to write the plan out and check it


def solve(
    problem: Problem,
    method: str = "auto",
    stop: Stop | None = None,
    seed: int = 0,
    start_from: Plan | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Plan:
    """Plan a day. A plan that is returned has passed `check_plan`, unless its status says that there is none."""
    if method not in CATALOGUE:
        raise ValueError(f"method: {method!r} is not one of {', '.join(METHODS)}")
    if seed < 0:
        raise ValueError(f"seed: must be 0 or more, not {seed}")
    stop = _with_default_limits(stop or Stop(), CATALOGUE[method], len(problem.sectors))

    from scheduling.solver.search.state import Search  # loads numba, which a web process can do without

    search = Search(problem, stop, seed, start_from, on_progress)
    search.run(pkgutil.resolve_name(f"scheduling.solver.search.{CATALOGUE[method].code}"))
    plan = search.plan(method)
    if plan.found:
        check_plan(problem, plan)
    return replace(plan, seconds=round(stop.elapsed(), 3))


def _with_default_limits(stop: Stop, method: Method, sectors: int) -> Stop:
    """Fill in the method's own limits, and keep back the time to finish, but never more than half."""
    seconds = stop.seconds
    if stop.seconds is None and stop.iterations is None:
        seconds = method.seconds
    if seconds is not None:
        seconds = max(seconds / 2, seconds - FINISH_SECONDS_A_SECTOR * sectors)
    return replace(stop, seconds=seconds, iterations=stop.iterations or method.iterations)
