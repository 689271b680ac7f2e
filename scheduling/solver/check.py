"""Judge a plan from the problem alone. Plain Python on purpose: a fault in the search must not be repeated here."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, pairwise

from scheduling.solver.plan import Plan
from scheduling.solver.problem import Problem, Pump, Sector

FLOW_NOISE = 1e-6  # m³/h: what adding up floats can get wrong, a thousandth of the finest flow that is stored
MONEY_NOISE = 1e-5  # a plan's figures are rounded
RELATIVE_NOISE = 1e-9
FAULTS_SHOWN = 5
HOUR = 60  # minutes

Times = Mapping[str, Sequence[tuple[int, int]]]
PumpBlock = tuple[int, int, int]  # on, off, and the sector's place on its pump


class BrokenPlanError(Exception):
    """A plan breaks its problem's rules, or misstates its own figures."""

    def __init__(self, faults: list[str]) -> None:
        super().__init__(f"the plan fails the check ({len(faults)}): " + "; ".join(faults[:FAULTS_SHOWN]))
        self.faults = faults


def check_plan(problem: Problem, plan: Plan) -> None:
    """Raise BrokenPlanError unless the plan keeps every rule and its figures are true.

    A timed problem's plan is judged by its `times`, and any other by its `windows`.
    """
    if not plan.found:
        raise BrokenPlanError([f"status {plan.status}: there is no plan"])
    _raise_if_any(_choice_faults(problem, plan.chosen_tariffs))
    times: Times = plan.times
    unserved = plan.unserved_minutes
    if not problem.is_timed:
        _raise_if_any(
            f"{name}: a window is listed twice" for name, at in plan.windows.items() if len(set(at)) < len(at)
        )
        times = {name: _blocks_of_hours(windows) for name, windows in plan.windows.items()}
        unserved = {name: hours * HOUR for name, hours in plan.unserved_hours.items()}
    _raise_if_any(_sector_faults(problem, times, unserved))  # the rest needs times that are inside the day
    _raise_if_any(
        chain(
            _pump_faults(problem, times),
            _limit_faults(problem, times),
            _figure_faults(problem, plan, times, sum(unserved.values())),
        )
    )


def _raise_if_any(faults: Iterable[str]) -> None:
    if listed := list(faults):
        raise BrokenPlanError(listed)


def _choice_faults(problem: Problem, chosen: Mapping[str, str]) -> Iterator[str]:
    properties = {sector.property for sector in problem.sectors} if chosen else set()
    for name, tariff in chosen.items():
        if name not in properties:
            yield f"{name}: no such property"
        if tariff not in problem.tariff_choices:
            yield f"{name}: the tariff {tariff} is not on offer"


def _blocks_of_hours(windows: list[int]) -> list[tuple[int, int]]:
    running = set(windows)
    ons = sorted(window * HOUR for window in running if window - 1 not in running)
    offs = sorted((window + 1) * HOUR for window in running if window + 1 not in running)
    return list(zip(ons, offs, strict=True))


def _windows(problem: Problem, on: int, off: int) -> range:
    return range(on // problem.window_minutes, (off - 1) // problem.window_minutes + 1)


def _sector_faults(problem: Problem, times: Times, unserved: Mapping[str, int]) -> Iterator[str]:
    known = {sector.id for sector in problem.sectors}
    for name in sorted((times.keys() | unserved.keys()) - known):
        yield f"{name}: no such sector"
    for sector in problem.sectors:
        blocks = sorted(times.get(sector.id, []))
        if any(on >= off for on, off in blocks) or any(earlier[1] >= later[0] for earlier, later in pairwise(blocks)):
            yield f"{sector.id}: its blocks are empty or touch each other"
        elif not all(_is_allowed(problem, sector, on, off) for on, off in blocks):
            yield f"{sector.id}: runs in a window that is not allowed"
        placed = sum(off - on for on, off in blocks)
        lacking = unserved.get(sector.id, 0)
        if lacking < 0 or placed + lacking != sector.asked_minutes():
            needs, has, lacks = (f"{minutes / HOUR:.4g} h" for minutes in (sector.asked_minutes(), placed, lacking))
            yield f"{sector.id}: needs {needs}, has {has} placed and {lacks} unserved"
        if sector.max_blocks is not None and len(blocks) > sector.max_blocks:
            yield f"{sector.id}: runs in more than {sector.max_blocks} blocks"


def _is_allowed(problem: Problem, sector: Sector, on: int, off: int) -> bool:
    if on < 0 or off > problem.window_count * problem.window_minutes:
        return False
    return sector.allowed is None or set(sector.allowed).issuperset(_windows(problem, on, off))


def _sectors_by_pump(problem: Problem) -> Iterable[list[Sector]]:
    """A sector that names no pump has one to itself."""
    pumps: dict[str | int, list[Sector]] = defaultdict(list)
    for index, sector in enumerate(problem.sectors):
        pumps[index if sector.pump is None else sector.pump].append(sector)
    return pumps.values()


def _pump_faults(problem: Problem, times: Times) -> Iterator[str]:
    rules = {pump.id: pump for pump in problem.pumps}
    for sectors in _sectors_by_pump(problem):
        name = sectors[0].pump
        blocks = sorted(
            (on, off, place) for place, sector in enumerate(sectors) for on, off in times.get(sector.id, [])
        )
        faults = list(_sequence_faults(problem, sectors, blocks))
        if name in rules:
            faults += _rule_faults(rules[name], blocks)
        yield from (f"pump {name or sectors[0].id}: {fault}" for fault in faults)


def _starts(blocks: list[PumpBlock]) -> list[int]:
    stops = {off for _on, off, _place in blocks}
    return [on for on, _off, _place in blocks if on not in stops]


def _sequence_faults(problem: Problem, sectors: list[Sector], blocks: list[PumpBlock]) -> Iterator[str]:
    for (_on, off, earlier), (on, _off, later) in pairwise(blocks):
        if on < off:
            names = " and ".join(sectors[place].id for place in sorted((earlier, later)))
            yield f"runs {names} in window {on // problem.window_minutes}"
    for minute in _starts(blocks):
        if minute % problem.window_minutes:
            yield f"starts at minute {minute}, inside a window"


def _rule_faults(pump: Pump, blocks: list[PumpBlock]) -> Iterator[str]:
    if pump.max_starts is not None and len(_starts(blocks)) > pump.max_starts:
        yield f"starts more than {pump.max_starts} times"
    places = [place for _on, _off, place in blocks]
    if pump.in_order and places != sorted(places):
        yield "its sectors are out of order"
    switches = sorted({minute for on, off, _place in blocks for minute in (on, off)})
    for first, last in filter(None, (pump.quiet, pump.quiet_again)):
        yield from (
            f"is switched at minute {minute}, in its quiet hours" for minute in switches if first < minute < last
        )


def _limit_faults(problem: Problem, times: Times) -> Iterator[str]:
    drawn = _flows_drawn(problem, times)
    yield from _flow_faults("outorga", drawn[None], problem.flow_limit)
    for canal in problem.canals:
        yield from _flow_faults(f"canal {canal.id}", drawn[canal.id], canal.flow_limit)
    volume = math.fsum(
        sector.flow * (off - on) / HOUR for sector in problem.sectors for on, off in times.get(sector.id, [])
    )
    if problem.volume_limit is not None and volume > problem.volume_limit + FLOW_NOISE:
        yield f"volume: {volume:.3f} m³, over the limit of {problem.volume_limit}"


def _flows_drawn(problem: Problem, times: Times) -> dict[str | None, list[list[float]]]:
    """Return each running pump's largest flow, by canal (None is the outorga) and window."""
    parents = {canal.id: canal.parent for canal in problem.canals}
    drawn: dict[str | None, list[list[float]]] = defaultdict(lambda: [[] for _ in problem.flow_limit])
    for sectors in _sectors_by_pump(problem):
        counted: dict[str | None, set[int]] = defaultdict(set)
        for sector in sorted(sectors, key=lambda sector: -sector.flow):
            windows = {window for on, off in times.get(sector.id, []) for window in _windows(problem, on, off)}
            path = [sector.canal]
            while (canal := path[-1]) is not None:
                path.append(parents[canal])
            for canal in path:
                flows = drawn[canal]
                for window in windows - counted[canal]:
                    flows[window].append(sector.flow)
                counted[canal] |= windows
    return drawn


def _flow_faults(name: str, drawn: list[list[float]], limits: Sequence[float]) -> Iterator[str]:
    for window, (running, limit) in enumerate(zip(drawn, limits, strict=True)):
        if math.fsum(running) > limit + FLOW_NOISE:
            yield f"{name}: {math.fsum(running):.3f} m³/h in window {window}, over the limit of {limit}"
        elif running and limit == 0:
            yield f"{name}: a sector runs in window {window}, which is closed"


def _figure_faults(problem: Problem, plan: Plan, times: Times, unserved_minutes: int) -> Iterator[str]:
    cost, objective = _cost_and_objective(problem, times, plan.chosen_tariffs)
    for name, stated, true in (("cost", plan.cost, cost), ("objective", plan.objective, objective)):
        if stated is None or not math.isclose(stated, true, rel_tol=RELATIVE_NOISE, abs_tol=MONEY_NOISE):
            yield f"{name}: the plan says {stated}, its times give {true:.6f}"
    if plan.lower_bound is not None and not plan.lower_bound <= objective * (1 + RELATIVE_NOISE) + MONEY_NOISE:
        yield f"lower_bound: {plan.lower_bound} is above the plan's own objective"
    if (plan.status == "short") != (unserved_minutes > 0):
        yield f"status: {plan.status}, with {unserved_minutes / HOUR:.4g} h unserved"


def _cost_and_objective(problem: Problem, times: Times, chosen: Mapping[str, str]) -> tuple[float, float]:
    width = problem.window_minutes
    cost = penalty = 0.0
    for sector in problem.sectors:
        tariff = chosen.get(sector.property, sector.tariff)
        energy_price = problem.energy_price if tariff is None else problem.tariffs[tariff]
        for on, off in times.get(sector.id, []):
            minute = on
            for window in _windows(problem, on, off):
                hour_cost = problem.water_price[window] * sector.flow + energy_price[window] * sector.power
                if minute == on:
                    penalty += hour_cost
                until = min(off, (window + 1) * width)
                cost += hour_cost * (until - minute) / HOUR
                minute = until
    return cost, cost + penalty
