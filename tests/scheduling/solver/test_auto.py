from dataclasses import replace

import numpy as np
import pytest

from scheduling.solver import Problem, Sector, Stop, solve
from scheduling.solver.search import reach
from scheduling.solver.search.guided import annealing, walk
from scheduling.solver.search.guided.sweep import sweep
from scheduling.solver.search.layout import layout_of, totals
from scheduling.solver.search.state import Search
from tests.scheduling.solver.problems import TABLE_3_1, brute_force, random_problem


def test_the_dissertations_example_is_solved_and_proven():
    plan = solve(TABLE_3_1, stop=Stop(iterations=5000))
    assert (plan.status, plan.objective, plan.lower_bound) == ("optimal", 921, 921)


@pytest.mark.parametrize("rules", [False, True])
def test_tiny_problems_get_their_optimum_and_no_bound_is_ever_above_it(rules):
    solved = 0
    for seed in range(100):
        problem, seen = random_problem(seed, sectors=5, rules=rules, use=0.9), []
        plan, optimum = solve(problem, stop=Stop(iterations=1000), on_progress=seen.append), brute_force(problem)
        if optimum is None:
            assert plan.status == "short"
            continue
        solved += 1
        assert (plan.status, plan.objective) == ("optimal", pytest.approx(optimum))
        assert all(each.lower_bound <= optimum + 1e-6 for each in seen if each.lower_bound is not None)
    assert solved > 15


@pytest.mark.parametrize("cells", [2**15, 1])  # with 1, the sectors of a pump are placed in turn
def test_any_prices_give_a_bound(monkeypatch, cells):
    monkeypatch.setattr(reach, "MOST_CELLS", cells)
    bounded = 0
    for seed in range(100):
        problem = random_problem(seed, rules=True, use=0.5)
        search, optimum = Search(problem, Stop()), brute_force(problem)
        if optimum is not None:
            prices = np.random.default_rng(seed).exponential(search.unit_cost / 20, search.model.limit.shape)
            assert sweep(search.plain, search.table, search.reach, prices).bound <= optimum + 1e-6
            bounded += 1
    assert bounded > 20


def test_each_moves_predicted_change_equals_a_recount():
    search = Search(random_problem(2, sectors=40, windows=24, rules=True, use=0.9), Stop())
    model, near = search.model, annealing.neighbours(search.model)
    prices = np.random.default_rng(0).exponential(search.unit_cost, model.limit.shape)
    here = walk.new_walk(model, layout_of(model, search.reach), prices, search.unit_cost, 5e6)

    def recount():
        room = layout_of(model, here.layout.masks).room
        assert np.array_equal(room, here.layout.room)
        assert here.counts[walk.OVERFLOWING] == np.count_nonzero(room < 0)
        over = np.maximum(-room, 0)
        return totals(model, here.layout.masks)[1] + np.sum(
            prices * over + here.fines * (over + here.toll * (over > 0))
        )

    changes = []
    for turn in range(300):
        before = recount()
        changes.append(annealing.try_move(model, search.table, here, near, search.dice, 0.1, 0.0))
        assert recount() - before == pytest.approx(changes[-1], abs=1e-6)
        if turn % 2:
            walk.keep(here)
        else:
            walk.undo(model, here)
            assert recount() == pytest.approx(before)
    assert np.count_nonzero(changes) > 100


def test_a_windows_price_is_what_more_outorga_saves():
    """Each sector would save 2 · 10 in the cheap window, for its 5 m³/h."""
    problem = Problem([1, 2, 2], [0] * 3, [12, 50, 0], [Sector(name, "lot", 5, 10, 1) for name in "abcd"])
    assert solve(problem, stop=Stop(iterations=200)).window_prices == [pytest.approx(4), 0, None]


def test_there_is_a_plan_at_once_and_it_only_gets_better():
    seen = []
    plan = solve(random_problem(5, sectors=300, windows=24), stop=Stop(iterations=60), on_progress=seen.append)
    objectives, bounds = [each.objective for each in seen], [each.lower_bound for each in seen[1:]]
    assert (objectives, bounds) == (sorted(objectives, reverse=True), sorted(bounds))
    assert plan.lower_bound <= plan.objective < 1.002 * plan.lower_bound < objectives[0]


def test_it_starts_from_an_earlier_plan():
    problem = random_problem(5, sectors=100, windows=24)
    earlier, once = solve(problem, stop=Stop(iterations=60)), Stop(iterations=1)
    assert solve(problem, stop=once, start_from=earlier).windows == earlier.windows
    assert solve(problem, stop=once).objective > earlier.objective


def test_an_earlier_plan_of_another_problem_does_no_harm():
    for seed in range(20):
        earlier = solve(random_problem(seed, sectors=30, windows=30), "hc")
        assert solve(random_problem(seed, 20, 24, rules=True), stop=Stop(iterations=1), start_from=earlier).found


def test_the_iterations_of_a_timed_run_repeat_it():
    problem = random_problem(5, sectors=100, windows=24, rules=True)
    timed = solve(problem, stop=Stop(seconds=0.3), seed=3)
    assert solve(problem, stop=Stop(iterations=timed.iterations), seed=3).windows == timed.windows


def test_weights_move_the_cheap_hours_and_the_bound_stays_true():
    sectors = [Sector("big", "A", 5, 10, 1), Sector("small", "B", 5, 4, 1)]
    problem = Problem([1, 2], [0, 0], [5, 5], sectors)
    plain, fair = (solve(replace(problem, weights=each), stop=Stop(iterations=200)) for each in ({}, {"B": 3}))
    assert (plain.windows["small"], plain.cost, plain.fairness_cost) == ([1], 18, None)
    assert (fair.windows["small"], fair.cost, fair.fairness_cost) == ([0], 24, 6)
    assert (fair.status, fair.objective, fair.lower_bound) == ("feasible", 48, pytest.approx(plain.objective))


@pytest.mark.parametrize("prices", [[0, 0, 0], [1, 1, 1], [1e6, 0, 1e-6]])
@pytest.mark.parametrize("flow", [0, 1e-3, 1e6])
def test_extreme_figures(prices, flow):
    sectors = [Sector(name, "lot", flow, 1e6, 1) for name in "abc"]
    plan = solve(Problem(prices, [0] * 3, [max(flow, 1e-3)] * 3, sectors), stop=Stop(iterations=300))
    assert plan.status == "optimal"
    assert plan.cost == pytest.approx(1e6 * (sum(prices) if flow else 3 * min(prices)))
