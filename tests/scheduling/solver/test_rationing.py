"""Days on which not every hour can be served."""

from collections import Counter

import pytest

from scheduling.solver import Canal, Problem, Sector, Stop, solve
from scheduling.solver.search import attainable
from tests.scheduling.solver.problems import fits, random_problem, starts_of

ENOUGH = Stop(iterations=120)
DAY = {"energy_price": [1] * 15 + [0.4] * 9, "water_price": [0] * 24}


def hours_by_property(problem, plan):
    served = Counter()
    for sector in problem.sectors:
        served[sector.property] += len(plan.windows[sector.id])
    return served


@pytest.mark.parametrize(("method", "cells"), [("auto", 2**15), ("auto", 1), ("hc", 2**15), ("ils-vnd", 2**15)])
def test_with_every_rule_no_hour_goes_unserved_that_would_still_fit(monkeypatch, method, cells):
    monkeypatch.setattr(attainable, "CELL_BUDGET", attainable.CellBudget(most_a_pump=cells))
    short = 0
    for seed in range(60):
        problem = random_problem(seed, sectors=10, windows=8, rules=True, use=0.6 + seed / 60)
        plan = solve(problem, method, Stop(iterations=seed + 1))
        for sector in problem.sectors:
            if sector.id not in plan.unserved_hours:
                continue
            short += 1
            others = [(rival, plan.windows[rival.id]) for rival in problem.sectors if rival is not sector]
            for window in set(sector.allowed or range(8)) - set(plan.windows[sector.id]):
                more = [*plan.windows[sector.id], window]
                assert len(starts_of(more)) > (sector.max_blocks or 8) or not fits(problem, [*others, (sector, more)])
    assert short > 100


@pytest.mark.parametrize("method", ["auto", "grasp"])
@pytest.mark.parametrize("limits", [{"flow_limit": [50] * 24}, {"flow_limit": [999] * 24, "volume_limit": 1200}])
def test_the_cut_is_shared_evenly(method, limits):
    sectors = [Sector(str(n), f"property{n // 2}", 10, 1 + n // 2, 8) for n in range(20)]
    problem = Problem(**DAY, **limits, sectors=sectors)
    plan = solve(problem, method, Stop(iterations=40))
    assert plan.status == "short"
    assert set(hours_by_property(problem, plan).values()) == {12}


def test_a_narrow_canal_cuts_only_its_own():
    sectors = [Sector(name, name, 10, 5, 16, canal="narrow" if name in "ab" else None) for name in "abc"]
    problem = Problem(**DAY, flow_limit=[99] * 24, sectors=sectors, canals=[Canal("narrow", None, [10] * 24)])
    assert solve(problem, stop=ENOUGH).unserved_hours == {"a": 4, "b": 4}


def test_those_who_crowd_the_same_hours_share_the_cut_and_the_rest_lose_nothing():
    night = [Sector(f"n{n}", f"n{n}", 10, 1 + n, 4, allowed=range(16, 24), max_blocks=2) for n in range(40)]
    free = [Sector(f"f{n}", f"f{n}", 10, 99, 4) for n in range(10)]
    problem = Problem(**DAY, flow_limit=[100] * 24, sectors=night + free)
    assert solve(problem, stop=ENOUGH).unserved_hours == {sector.id: 2 for sector in night}


def test_sectors_that_can_never_run_hold_nobody_up():
    sectors = [
        Sector("too big", "A", 99, 1, 3),
        Sector("few hours", "B", 1, 1, 5, allowed=[3, 4]),
        Sector("broken hours", "C", 1, 1, 4, allowed=[0, 2, 3, 5], max_blocks=1),
        *(Sector(f"pump {n}", "D", 1, 1, 16, pump="p") for n in range(2)),
        Sector("well", "E", 1, 10, 9),
    ]
    plan = solve(Problem(**DAY, flow_limit=[50] * 24, sectors=sectors), stop=ENOUGH)
    assert plan.unserved_hours == {"too big": 3, "few hours": 3, "broken hours": 2, "pump 0": 4, "pump 1": 4}
    assert plan.windows["well"] == list(range(15, 24))
    assert plan.lower_bound == plan.objective


def test_a_closed_day_serves_nothing():
    plan = solve(Problem(**DAY, flow_limit=[0] * 24, sectors=[Sector("a", "A", 1, 1, 3)]), stop=ENOUGH)
    assert plan.status == "short"
    assert plan.unserved_hours == {"a": 3}
    assert plan.cost == 0


def test_a_pump_with_many_sectors_is_filled():
    sectors = [Sector(str(n), "A", 1, 1 + n, 1 + (n < 4), pump="p", max_blocks=1) for n in range(20)]
    assert solve(Problem(**DAY, flow_limit=[5] * 24, sectors=sectors), stop=Stop(iterations=20)).unserved_hours == {}
