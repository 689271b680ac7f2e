"""Judge a plan from the problem alone. Plain Python on purpose: a fault in the search must not be repeated here."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from scheduling.solver.plan import Plan
from scheduling.solver.problem import Problem, Sector

FLOW_NOISE = 1e-6  # m³/h: what adding up floats can get wrong, a thousandth of the finest flow that is stored
MONEY_NOISE = 1e-5  # a plan's figures are rounded
RELATIVE_NOISE = 1e-9
FAULTS_SHOWN = 5


class BrokenPlanError(Exception):
    """A plan breaks its problem's rules, or misstates its own figures."""

    def __init__(self, faults: list[str]) -> None:
        super().__init__(f"the plan fails the check ({len(faults)}): " + "; ".join(faults[:FAULTS_SHOWN]))
        self.faults = faults


def check_plan(problem: Problem, plan: Plan) -> None:
    """Raise BrokenPlanError unless the plan keeps every rule and its figures are true."""
    if not plan.found:
        raise BrokenPlanError([f"status {plan.status}: there is no plan"])
    faults = list(_sector_faults(problem, plan))
    if not faults:  # the rest indexes by window, so it needs windows that exist
        faults = [*_pump_faults(problem, plan), *_limit_faults(problem, plan), *_figure_faults(problem, plan)]
    if faults:
        raise BrokenPlanError(faults)


def _starts(windows: list[int]) -> list[int]:
    running = set(windows)
    return [window for window in windows if window - 1 not in running]


def _sector_faults(problem: Problem, plan: Plan) -> Iterator[str]:
    known = {sector.id for sector in problem.sectors}
    for name in sorted((plan.windows.keys() | plan.unserved_hours.keys()) - known):
        yield f"{name}: no such sector"
    whole_day = frozenset(range(problem.window_count))
    for sector in problem.sectors:
        windows = plan.windows.get(sector.id, [])
        unserved = plan.unserved_hours.get(sector.id, 0)
        if len(set(windows)) < len(windows):
            yield f"{sector.id}: a window is listed twice"
        allowed = whole_day if sector.allowed is None else frozenset(sector.allowed)
        if not allowed.issuperset(windows):
            yield f"{sector.id}: runs in a window that is not allowed"
        if unserved < 0 or len(windows) + unserved != sector.hours:
            yield f"{sector.id}: needs {sector.hours} h, has {len(windows)} h placed and {unserved} h unserved"
        if sector.max_blocks is not None and len(_starts(windows)) > sector.max_blocks:
            yield f"{sector.id}: runs in more than {sector.max_blocks} blocks"


def _pump_faults(problem: Problem, plan: Plan) -> Iterator[str]:
    users: dict[tuple[str, int], Sector] = {}
    for sector in problem.sectors:
        if sector.pump is None:
            continue
        for window in plan.windows.get(sector.id, []):
            first_user = users.setdefault((sector.pump, window), sector)
            if first_user is not sector:
                yield f"pump {sector.pump}: runs {first_user.id} and {sector.id} in window {window}"


def _limit_faults(problem: Problem, plan: Plan) -> Iterator[str]:
    drawn = _flows_drawn(problem, plan)
    yield from _flow_faults("outorga", drawn[None], problem.flow_limit)
    for canal in problem.canals:
        yield from _flow_faults(f"canal {canal.id}", drawn[canal.id], canal.flow_limit)
    volume = math.fsum(map(math.fsum, drawn[None]))
    if problem.volume_limit is not None and volume > problem.volume_limit + FLOW_NOISE:
        yield f"volume: {volume:.3f} m³, over the limit of {problem.volume_limit}"


def _flows_drawn(problem: Problem, plan: Plan) -> dict[str | None, list[list[float]]]:
    """Return the flows of the running sectors, by canal (None is the outorga) and window."""
    parents = {canal.id: canal.parent for canal in problem.canals}
    drawn: dict[str | None, list[list[float]]] = defaultdict(lambda: [[] for _ in problem.flow_limit])
    for sector in problem.sectors:
        path = [sector.canal]
        while (canal := path[-1]) is not None:
            path.append(parents[canal])
        for canal in path:
            flows = drawn[canal]
            for window in plan.windows.get(sector.id, []):
                flows[window].append(sector.flow)
    return drawn


def _flow_faults(name: str, drawn: list[list[float]], limits: Sequence[float]) -> Iterator[str]:
    for window, (running, limit) in enumerate(zip(drawn, limits, strict=True)):
        if math.fsum(running) > limit + FLOW_NOISE:
            yield f"{name}: {math.fsum(running):.3f} m³/h in window {window}, over the limit of {limit}"
        elif running and limit == 0:
            yield f"{name}: a sector runs in window {window}, which is closed"


def _figure_faults(problem: Problem, plan: Plan) -> Iterator[str]:
    cost, objective = _cost_and_objective(problem, plan)
    for name, stated, true in (("cost", plan.cost, cost), ("objective", plan.objective, objective)):
        if stated is None or not math.isclose(stated, true, rel_tol=RELATIVE_NOISE, abs_tol=MONEY_NOISE):
            yield f"{name}: the plan says {stated}, its windows give {true:.6f}"
    if plan.lower_bound is not None and not plan.lower_bound <= objective * (1 + RELATIVE_NOISE) + MONEY_NOISE:
        yield f"lower_bound: {plan.lower_bound} is above the plan's own objective"
    if (plan.status == "short") != any(plan.unserved_hours.values()):
        yield f"status: {plan.status}, with {sum(plan.unserved_hours.values())} h unserved"


def _cost_and_objective(problem: Problem, plan: Plan) -> tuple[float, float]:
    cost = penalty = 0.0
    for sector in problem.sectors:
        energy_price = problem.energy_price if sector.tariff is None else problem.tariffs[sector.tariff]
        previous = None
        for window in sorted(plan.windows.get(sector.id, [])):
            hour_cost = problem.water_price[window] * sector.flow + energy_price[window] * sector.power
            cost += hour_cost
            if previous != window - 1:
                penalty += hour_cost
            previous = window
    return cost, cost + penalty
