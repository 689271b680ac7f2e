import json

import pytest

from scheduling.solver import METHODS, Problem, ProblemError, Sector, Stop, solve
from scheduling.solver.plan_file import read_previous_plan


def read(tmp_path, data):
    (tmp_path / "plan.json").write_text(json.dumps(data))
    return read_previous_plan(tmp_path / "plan.json")


def test_its_times_are_read(tmp_path):
    assert read(tmp_path, {"times": {"a": [[90, 100.0], [0, 30]]}, "windows": {}}).times == {"a": [(0, 30), (90, 100)]}


def test_a_plan_of_the_first_release_has_whole_hours(tmp_path):
    assert read(tmp_path, {"windows": {"a": [1, 2, 5]}}).times == {"a": [(60, 180), (300, 360)]}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([], "this file does not"),
        ({"sectors": []}, "this file does not"),
        ({"times": {"a": 3}}, "must be a list"),
        ({"times": {"a": [0, 30]}}, r"times\['a'\]: each block must be"),
        ({"times": {"a": [[30, 0]]}}, "each block must be"),
        ({"times": {"a": [["21:30", "22:00"]]}}, "each block must be"),
        ({"windows": {"a": [-1]}}, "each window must be"),
    ],
)
def test_anything_else_is_refused_with_its_cause(tmp_path, data, message):
    with pytest.raises(ProblemError, match=message):
        read(tmp_path, data)


@pytest.mark.parametrize("first", [1, 3])
def test_a_problem_in_whole_hours_prefers_them_too(tmp_path, first):
    problem = Problem([2] + [1] * 5, [0] * 6, [10] * 6, [Sector("a", "A", 5, 3, 2)])
    previous = read(tmp_path, {"times": {"a": [[60 * first, 60 * first + 120]], "gone": [[0, 2000]]}})
    plan = solve(problem, stop=Stop(iterations=60), previous=previous)
    assert plan.windows == {"a": [first, first + 1]}
    assert plan.times == {"a": [(60 * first, 60 * first + 120)]}
    assert plan.fairness_cost is None


@pytest.mark.parametrize("method", METHODS)
def test_every_method_takes_previous_times_that_do_not_fit(tmp_path, method):
    problem = Problem([2] + [1] * 5, [0] * 6, [5] * 6, [Sector(name, name, 5, 3, 2) for name in "ab"])
    previous = read(tmp_path, {"times": {"a": [[0, 400]], "b": [[10, 20]]}})
    assert solve(problem, method, Stop(iterations=60), previous=previous).unserved_minutes == {}
