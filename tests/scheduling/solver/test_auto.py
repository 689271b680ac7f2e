import itertools
from dataclasses import replace

import numpy as np
import pytest

from scheduling.solver import Problem, Sector, Stop, solve
from scheduling.solver.search import attainable
from scheduling.solver.search.auto import annealing, annealing_state
from scheduling.solver.search.auto.lagrangian import solve_relaxation
from scheduling.solver.search.auto.neighbours import build_neighbours
from scheduling.solver.search.solution import solution_of, totals
from scheduling.solver.search.state import Search
from tests.scheduling.solver.problems import TABLE_3_1, brute_force, random_problem


def test_the_dissertations_example_is_solved_and_proven():
    plan = solve(TABLE_3_1, stop=Stop(iterations=5000))
    assert plan.status == "optimal"
    assert plan.objective == 921
    assert plan.lower_bound == 921


@pytest.mark.parametrize("rules", [False, True])
def test_tiny_problems_get_their_optimum_and_no_bound_is_ever_above_it(rules):
    solved = 0
    for seed in range(100):
        problem = random_problem(seed, sectors=5, rules=rules, use=0.9)
        seen = []
        plan = solve(problem, stop=Stop(iterations=1000), on_progress=seen.append)
        optimum = brute_force(problem)
        if optimum is None:
            assert plan.status == "short"
            continue
        solved += 1
        assert plan.status == "optimal"
        assert plan.objective == pytest.approx(optimum)
        assert all(progress.lower_bound <= optimum + 1e-6 for progress in seen if progress.lower_bound is not None)
    assert solved > 15


@pytest.mark.parametrize("cells", [2**15, 1])  # with 1, the sectors of a pump are placed in batches
def test_any_prices_give_a_bound(monkeypatch, cells):
    monkeypatch.setattr(attainable, "CELL_BUDGET", attainable.CellBudget(most_a_pump=cells))
    bounded = 0
    for seed in range(100):
        problem = random_problem(seed, rules=True, use=0.5)
        search = Search(problem, Stop())
        optimum = brute_force(problem)
        if optimum is not None:
            prices = np.random.default_rng(seed).exponential(search.unit_cost / 20, search.model.limit.shape)
            assert solve_relaxation(search.true_model, search.dp, search.attainable, prices).bound <= optimum + 1e-6
            bounded += 1
    assert bounded > 20


@pytest.mark.parametrize("outorga_stiffness", [0, 1e-15])
def test_each_moves_predicted_change_equals_a_recount(outorga_stiffness):
    search = Search(random_problem(2, sectors=40, windows=24, rules=True, use=0.9), Stop())
    model = search.model
    neighbours = build_neighbours(model)
    prices = np.random.default_rng(0).exponential(search.unit_cost, model.limit.shape)
    state = annealing_state.new_annealing_state(
        model, solution_of(model, search.attainable), prices, search.unit_cost, 5e6
    )

    state.stiffness[0] = outorga_stiffness

    def recount():
        room = solution_of(model, state.solution.masks).room
        assert np.array_equal(room, state.solution.room)
        assert state.counters.overflows == np.count_nonzero(room < 0)
        overflow = np.maximum(-room, 0)
        penalties = prices * overflow + state.fines * (overflow + state.fixed_overflow * (overflow > 0))
        if outorga_stiffness:
            penalties[0] = np.maximum(prices[0] - outorga_stiffness * room[0], 0) ** 2 / (2 * outorga_stiffness)
        return totals(model, state.solution.masks).objective + np.sum(penalties)

    changes = []
    for move in range(400):
        before = recount()
        changes.append(annealing.try_move(model, search.dp, state, neighbours, search.rng, 0.1, 0.0))
        assert recount() - before == pytest.approx(changes[-1], abs=1e-6)
        if move % 2:
            annealing_state.accept_move(state)
        else:
            annealing_state.reject_move(model, state)
            assert recount() == pytest.approx(before)
    assert np.count_nonzero(changes) > 100


def test_a_windows_price_is_what_more_outorga_saves():
    """Each sector would save 2 · 10 in the cheap window, for its 5 m³/h."""
    problem = Problem([1, 2, 2], [0] * 3, [12, 50, 0], [Sector(name, "A", 5, 10, 1) for name in "abcd"])
    assert solve(problem, stop=Stop(iterations=200)).window_prices == [pytest.approx(4), 0, None]


def test_there_is_a_plan_at_once_and_it_only_gets_better():
    seen = []
    plan = solve(random_problem(5, sectors=300, windows=24), stop=Stop(iterations=60), on_progress=seen.append)
    objectives = [progress.objective for progress in seen]
    bounds = [progress.lower_bound for progress in seen[1:]]
    assert objectives == sorted(objectives, reverse=True)
    assert bounds == sorted(bounds)
    assert plan.lower_bound <= plan.objective < 1.002 * plan.lower_bound < objectives[0]


def test_it_starts_from_an_earlier_plan():
    problem = random_problem(5, sectors=100, windows=24)
    earlier = solve(problem, stop=Stop(iterations=60))
    once = Stop(iterations=1)
    assert solve(problem, stop=once, start_from=earlier).windows == earlier.windows
    assert solve(problem, stop=once).objective > earlier.objective


def test_an_earlier_plan_of_another_problem_does_no_harm():
    for seed in range(20):
        earlier = solve(random_problem(seed, sectors=30, windows=30), "hc")
        assert solve(random_problem(seed, 20, 24, rules=True), stop=Stop(iterations=1), start_from=earlier).found


@pytest.mark.parametrize("looks", [5, 14, 61])
def test_the_iterations_of_an_interrupted_run_repeat_it(looks):
    """The run is cut off where a time limit would cut it: at one of its looks at whether it must stop."""
    problem = random_problem(5, sectors=100, windows=24, rules=True)
    looked = itertools.count(1)
    interrupted = solve(problem, stop=Stop(iterations=1000, requested=lambda: next(looked) >= looks), seed=3)
    assert interrupted.iterations <= looks
    assert solve(problem, stop=Stop(iterations=interrupted.iterations), seed=3).windows == interrupted.windows


def test_weights_move_the_cheap_hours_and_the_bound_stays_true():
    sectors = [Sector("big", "A", 5, 10, 1), Sector("small", "B", 5, 4, 1)]
    problem = Problem([1, 2], [0, 0], [5, 5], sectors)
    unweighted = solve(problem, stop=Stop(iterations=200))
    fair = solve(replace(problem, weights={"B": 3}), stop=Stop(iterations=200))
    assert unweighted.windows["small"] == [1]
    assert unweighted.cost == 18
    assert unweighted.fairness_cost is None
    assert fair.windows["small"] == [0]
    assert fair.cost == 24
    assert fair.fairness_cost == 6
    assert fair.status == "feasible"
    assert fair.objective == 48
    assert fair.lower_bound == pytest.approx(unweighted.objective)


@pytest.mark.parametrize("prices", [[0, 0, 0], [1, 1, 1], [1e6, 0, 1e-6]])
@pytest.mark.parametrize("flow", [0, 1e-3, 1e6])
def test_extreme_figures(prices, flow):
    sectors = [Sector(name, "A", flow, 1e6, 1) for name in "abc"]
    plan = solve(Problem(prices, [0] * 3, [max(flow, 1e-3)] * 3, sectors), stop=Stop(iterations=300))
    assert plan.status == "optimal"
    assert plan.cost == pytest.approx(1e6 * (sum(prices) if flow else 3 * min(prices)))
