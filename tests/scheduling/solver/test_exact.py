import pytest

from scheduling.solver import Problem, Sector, Stop, solve
from scheduling.solver.search.exact import mip_runner
from tests.scheduling.solver.problems import TABLE_3_1, brute_force, random_problem

TO_THE_END = Stop(iterations=10_000)  # never reached; it takes the place of the models' own time limit


def test_the_dissertations_example():
    m1, m2, m3 = (solve(TABLE_3_1, method, TO_THE_END) for method in ("m1", "m2", "m3"))
    assert m1.status == "optimal"
    assert m1.cost == 835
    assert m1.lower_bound == 835
    assert m2.status == "optimal"
    assert m2.objective == 921
    assert m2.cost == 853
    assert m2.lower_bound == 921
    assert m3.status == "infeasible"
    assert m3.windows == {}
    assert m3.cost is None
    assert m3.objective is None


@pytest.mark.parametrize(("method", "penalty", "blocks"), [("m1", False, None), ("m2", True, None), ("m3", False, 1)])
def test_each_model_equals_brute_force(method, penalty, blocks):
    statuses = set()
    for seed in range(60):
        problem = random_problem(seed, rules=seed % 2, use=0.9)
        plan = solve(problem, method, TO_THE_END)
        optimum = brute_force(problem, penalty, blocks)
        statuses.add(plan.status)
        assert plan.lower_bound == (None if optimum is None else pytest.approx(optimum))
        assert (plan.objective if penalty else plan.cost) == plan.lower_bound
    assert statuses == {"optimal", "infeasible"}


@pytest.mark.parametrize("method", ["m1", "m2", "m3"])
def test_sectors_that_are_alike_each_get_their_own_hours(method):
    problem = Problem([1, 2, 3, 4], [0] * 4, [2] * 4, [Sector(name, "A", 1, 1, 2) for name in "abcd"])
    assert solve(problem, method, TO_THE_END).cost == 20


@pytest.mark.parametrize("method", ["m1", "m2", "m3"])
def test_nothing_to_do(method):
    assert solve(Problem([1], [1], [1], []), method, TO_THE_END).status == "optimal"


def test_a_process_gives_the_same_answer_as_a_thread(monkeypatch):
    monkeypatch.setattr(mip_runner, "ENTRIES_FOR_A_THREAD", 0)
    assert solve(TABLE_3_1, "m2", TO_THE_END).lower_bound == 921


def test_a_stop_before_any_plan_is_unknown_and_not_infeasible():
    plan = solve(random_problem(0, sectors=200, windows=24), "m2", Stop(iterations=1, requested=lambda: True))
    assert plan.status == "unknown"
    assert not plan.found
    assert plan.cost is None
