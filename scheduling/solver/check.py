"""Judge a plan from the problem alone. Plain Python on purpose: a fault in the search must not be repeated here."""

import math
from collections import defaultdict
from collections.abc import Iterator

from scheduling.solver.plan import Plan
from scheduling.solver.problem import Problem, Sector

FLOW_NOISE = 1e-6  # m³/h: what adding up floats can get wrong, a thousandth of the finest flow that is stored


class BrokenPlanError(Exception):
    """A plan breaks its problem's rules, or misstates its own figures."""

    def __init__(self, faults: list[str]) -> None:
        super().__init__(f"the plan fails the check ({len(faults)}): " + "; ".join(faults[:5]))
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
        if not (whole_day if sector.allowed is None else frozenset(sector.allowed)).issuperset(windows):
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
            other = users.setdefault((sector.pump, window), sector)
            if other is not sector:
                yield f"pump {sector.pump}: runs {other.id} and {sector.id} in window {window}"


def _limit_faults(problem: Problem, plan: Plan) -> Iterator[str]:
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
    for canal, limits in [(None, problem.flow_limit), *((each.id, each.flow_limit) for each in problem.canals)]:
        name = "outorga" if canal is None else f"canal {canal}"
        for window, (running, limit) in enumerate(zip(drawn[canal], limits, strict=True)):
            if math.fsum(running) > limit + FLOW_NOISE:
                yield f"{name}: {math.fsum(running):.3f} m³/h in window {window}, over the limit of {limit}"
            elif running and limit == 0:
                yield f"{name}: a sector runs in window {window}, which is closed"
    volume = math.fsum(map(math.fsum, drawn[None]))
    if problem.volume_limit is not None and volume > problem.volume_limit + FLOW_NOISE:
        yield f"volume: {volume:.3f} m³, over the limit of {problem.volume_limit}"


def _figure_faults(problem: Problem, plan: Plan) -> Iterator[str]:
    cost = penalty = 0.0
    water = problem.water_price
    for sector in problem.sectors:
        energy = problem.energy_price if sector.tariff is None else problem.tariffs[sector.tariff]
        before = -2
        for window in sorted(plan.windows.get(sector.id, [])):
            hour = water[window] * sector.flow + energy[window] * sector.power
            cost += hour
            if window != before + 1:
                penalty += hour
            before = window
    for name, stated, true in (("cost", plan.cost, cost), ("objective", plan.objective, cost + penalty)):
        if stated is None or not math.isclose(stated, true, rel_tol=1e-9, abs_tol=1e-5):
            yield f"{name}: the plan says {stated}, its windows give {true:.6f}"
    if plan.lower_bound is not None and not plan.lower_bound <= (cost + penalty) * (1 + 1e-9) + 1e-5:
        yield f"lower_bound: {plan.lower_bound} is above the plan's own objective"
    if (plan.status == "short") != any(plan.unserved_hours.values()):
        yield f"status: {plan.status}, with {sum(plan.unserved_hours.values())} h unserved"
