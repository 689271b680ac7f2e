"""Chapter 4 of the dissertation. A day is drawn as text: # runs, x is full, a dot is free."""

import numpy as np
import pytest

from scheduling.solver import Problem, Sector, Stop, solve
from scheduling.solver.search.model import as_bits, build_model
from scheduling.solver.search.published import local_search
from scheduling.solver.search.published.construction import construct, greedy_order
from scheduling.solver.search.published.moves import LEFT, RIGHT, random_shift, shift, split, total_shift
from scheduling.solver.search.rng import new_rng
from scheduling.solver.search.solution import totals
from scheduling.solver.search.state import Search
from tests.scheduling.solver.problems import random_problem

TWO_BANDS = [0.4] * 6 + [1] * 15 + [0.4] * 3


def read(day):
    """The sector's mask, and the mask of the windows that it fits in."""
    return tuple(sum(1 << window for window, mark in enumerate(day) if mark in marks) for marks in ("#", "#."))


@pytest.mark.parametrize(
    ("before", "side", "after"),
    [
        ("..###...", RIGHT, "...###.."),
        ("..###x..", RIGHT, "...##x#."),
        (".x##....", LEFT, "#x#....."),
        ("##..", LEFT, "##.."),
    ],
)
def test_the_unit_shift(before, side, after):
    assert shift(*read(before), side, 1) == read(after)[0]


def test_the_random_shift_reaches_every_distance_and_no_more():
    rng = new_rng(0)
    reached = {random_shift(*read(".##.x.."), RIGHT, 7, rng) for _ in range(100)}
    assert reached == {read(day)[0] for day in ("..##x..", "...#x#.", "....x##")}


@pytest.mark.parametrize(("side", "after"), [(LEFT, "x#x##...x"), (RIGHT, "x.x..###x")])
def test_the_total_shift(side, after):
    assert total_shift(*read("x.x.###.x"), side) == read(after)[0]


def test_the_split():
    """Both ends take all 9 cheap hours, and the second block starts in one: 13 + 3 beats every other division."""
    model = build_model(Problem(TWO_BANDS, [0] * 24, [9] * 24, [Sector("a", "A", 1, 10, 16)]))
    assert split(model, 0, *read("....################....")) == read("#############........###")[0]


def test_the_construction_goes_by_power_over_flow_from_alternate_ends():
    sectors = [Sector("third", "A", 5, 5, 3), Sector("first", "A", 5, 50, 2), Sector("second", "A", 5, 20, 2)]
    plan = solve(Problem([1] * 8, [0] * 8, [5] * 8, sectors), "hc")
    assert plan.windows == {"first": [0, 1], "second": [6, 7], "third": [2, 3, 4]}


@pytest.mark.parametrize("neighbourhood", range(4))
def test_each_moves_predicted_change_equals_a_recount(neighbourhood):
    moves = 0
    for seed in range(10):
        problem = random_problem(seed, sectors=30, windows=30, rules=seed % 2, use=0.5)
        search = Search(problem, Stop(), seed)
        model = search.model
        solution = construct(search, greedy_order(search), 0.4)
        local_search.perturb(search, solution, 50)
        for sector in range(30):
            before = totals(model, solution.masks).objective
            change = local_search.try_move(
                model, solution, sector, neighbourhood, (LEFT, RIGHT)[sector % 2], search.rng
            )
            assert totals(model, solution.masks).objective - before == pytest.approx(change, abs=1e-7)
            moves += change < 0
        assert np.array_equal(solution.room[0], model.limit[0] - model.flow @ as_bits(solution.masks, 30))
    assert moves > 10


def test_the_published_limits_and_gains():
    problem = random_problem(0, sectors=60, windows=24, use=0.6)
    plans = {method: solve(problem, method) for method in ("hc", "hcbl", "grasp", "ils")}
    assert [plans[method].iterations for method in ("hc", "hcbl", "grasp")] == [1, 100, 100]
    assert plans["ils"].iterations > 5 * 20
    assert max(plans[method].objective for method in ("hcbl", "grasp", "ils")) < plans["hc"].objective
