import pytest

from scheduling.solver import Problem, Sector, check_plan
from scheduling.solver.first_fit import first_fit, top_up
from scheduling.solver.usage import Usage
from tests.scheduling.solver.problems import hours_that_fit, random_problem


@pytest.mark.parametrize("use", [0.6, 1.5])
def test_it_keeps_every_rule_and_leaves_no_hour_that_fits(use):
    for seed in range(150):
        problem = random_problem(seed, sectors=8, windows=8, rules=True, use=use)
        plan = first_fit(problem)
        check_plan(problem, plan)
        assert hours_that_fit(problem, plan.windows) == [], seed


def test_what_is_left_goes_to_the_property_with_the_least_share():
    problem = Problem([1] * 7 + [0.4], [0] * 8, [10] * 8, [Sector(name, name, 10, 1, 8) for name in "ab"])
    usage = Usage(problem, {"a": [0, 1, 2, 3]})
    top_up(usage, range(usage.problem.window_count))
    assert usage.windows == {"a": {0, 1, 2, 3}, "b": {4, 5, 6, 7}}


def test_the_largest_gets_the_cheapest_block():
    problem = Problem([1, 1, 0.4, 0.4], [0] * 4, [10] * 4, [Sector("a", "A", 4, 1, 2), Sector("b", "B", 9, 1, 2)])
    assert first_fit(problem).windows == {"a": [0, 1], "b": [2, 3]}


@pytest.mark.parametrize(("flow_limit", "volume_limit"), [(10, None), (99, 60)])
def test_a_shortage_is_shared(flow_limit, volume_limit):
    sectors = [Sector(name, name, 10, 1, 4) for name in "abc"]
    plan = first_fit(Problem([1] * 6, [0] * 6, [flow_limit] * 6, sectors, volume_limit))
    assert plan.unserved_hours == {"a": 2, "b": 2, "c": 2}
