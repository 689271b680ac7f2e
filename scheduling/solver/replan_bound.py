"""A lower bound for a replan in whole hours, over the plans that have its past and serve each sector as much."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from scheduling.solver.past import as_run, windows_before
from scheduling.solver.plan import MONEY_DIGITS, Plan
from scheduling.solver.problem import MAX_LIMIT, Problem, Sector
from scheduling.solver.usage import Usage, block_count

SolverFrom = Callable[[Problem, Plan], Plan | None]  # solves a problem, starting from a plan


def replan_bound(problem: Problem, plan: Plan, begun: int, solver: SolverFrom) -> float | None:
    """What the past cost, and the solver's bound on the rest. `problem` is from `with_past`; None if it proved none.

    A block that is under way has paid for its start. So the last window of the past stays in the problem, free of
    charge, and the sectors that ran in it ask for one hour more.
    """
    problem = as_run(problem, plan.windows, begun)
    last_begun = begun - 1
    rest = {name: [window for window in windows if window >= last_begun] for name, windows in plan.windows.items()}

    def ahead(values: Sequence[float], in_the_past: float) -> list[float]:
        return [*[in_the_past] * begun, *values[begun:]]

    rest_of_the_day = Problem(
        energy_price=ahead(problem.energy_price, 0),
        water_price=ahead(problem.water_price, 0),
        flow_limit=ahead(problem.flow_limit, MAX_LIMIT),
        sectors=[_rest_of(sector, plan.windows[sector.id], begun, problem) for sector in problem.sectors],
        tariffs={name: ahead(prices, 0) for name, prices in problem.tariffs.items()},
        canals=[replace(canal, flow_limit=ahead(canal.flow_limit, MAX_LIMIT)) for canal in problem.canals],
    )
    solved = solver(rest_of_the_day, replace(plan, windows=rest, times={}))
    if solved is None or solved.lower_bound is None or solved.unserved_hours:
        return None
    past_objective = Usage(problem, windows_before(plan.windows, begun)).plan(plan.method).objective
    assert past_objective is not None
    assert plan.objective is not None
    return min(round(past_objective + solved.lower_bound, MONEY_DIGITS), plan.objective)


def _rest_of(sector: Sector, windows: Sequence[int], begun: int, problem: Problem) -> Sector:
    ran = [window for window in windows if window < begun]
    under_way = [begun - 1] if begun - 1 in ran else []
    allowed = range(problem.window_count) if sector.allowed is None else sector.allowed
    return replace(
        sector,
        hours=len(windows) - len(ran) + len(under_way),
        minutes=None,
        allowed=under_way + [window for window in allowed if window >= begun],
        max_blocks=sector.max_blocks and max(sector.max_blocks - block_count(ran) + len(under_way), 1),
    )
