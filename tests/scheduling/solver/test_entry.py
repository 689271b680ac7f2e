"""What holds for every heuristic. `solve` itself checks each plan against the rules."""

from dataclasses import replace

import pytest

from scheduling.solver import METHODS, Problem, Sector, Stop, solve
from tests.scheduling.solver.problems import TABLE_3_1, brute_force, random_problem

HEURISTICS = [method for method in METHODS if method not in ("m1", "m2", "m3")]
pytestmark = pytest.mark.parametrize("method", HEURISTICS)


def test_the_dissertations_example_is_served_whole(method):
    plan = solve(TABLE_3_1, method, Stop(iterations=20))
    assert plan.unserved_hours == {}
    assert plan.objective >= 921


def test_the_same_seed_and_iterations_give_the_same_plan(method):
    problem = random_problem(3, sectors=80, windows=24, rules=True)
    first, second = (replace(solve(problem, method, Stop(iterations=12), seed=7), seconds=0) for _ in range(2))
    assert first == second


def test_no_plan_breaks_a_rule_or_beats_the_optimum(method):
    whole = 0
    for seed in range(40):
        problem = random_problem(seed, rules=seed % 2)
        plan = solve(problem, method, Stop(iterations=3))
        if not plan.unserved_hours:
            whole += 1
            assert plan.objective >= brute_force(problem) - 1e-6
    assert whole > 15


@pytest.mark.parametrize("sectors", [[], [Sector("a", "A", 1, 1, 0)]])
def test_nothing_to_do(method, sectors):
    plan = solve(Problem([1, 2], [0, 0], [5, 5], sectors), method, Stop(iterations=3))
    assert plan.cost == 0
    assert plan.found
    assert plan.windows == {sector.id: [] for sector in sectors}


def test_flows_that_add_up_to_the_limit_exactly_fit(method):
    sectors = [Sector(str(flow), "A", flow, 1, 1) for flow in (0.1, 0.2)]
    assert solve(Problem([1], [0], [0.3], sectors), method, Stop(iterations=3)).unserved_hours == {}


def test_a_stop_on_request_keeps_the_best_so_far(method):
    seen = []
    problem = random_problem(1, sectors=80, windows=24)
    plan = solve(problem, method, Stop(iterations=1000, requested=lambda: bool(seen)), on_progress=seen.append)
    assert plan.iterations == 1
    assert plan.objective == pytest.approx(seen[-1].objective)
