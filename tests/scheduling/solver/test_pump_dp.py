import itertools
import math
import random

import pytest

from scheduling.solver import Problem, Sector
from scheduling.solver.search.model import build_model
from scheduling.solver.search.pump_dp import fill_slot, new_pump_dp, set_base_costs, solve_dp
from scheduling.solver.window_masks import mask_of
from tests.scheduling.solver.problems import patterns, random_problem, starts_of


def cost_of_every_way(problem, dp):
    """By the slots' masks, for each way to place the sectors with no two in one window."""
    costs = {}
    for way in itertools.product(*(patterns(problem, sector, sector.hours) for sector in problem.sectors)):
        if len(set().union(*way)) == sum(map(len, way)):
            costs[tuple(map(mask_of, way))] = sum(
                dp.run_cost[slot, list(windows)].sum() + dp.start_cost[slot, starts_of(windows)].sum()
                for slot, windows in enumerate(way)
            )
    return costs


@pytest.mark.parametrize("slots", [1, 2, 3])
def test_the_programme_equals_a_search_of_every_way(slots):
    placed = 0
    for seed in range(150):
        problem = random_problem(seed, sectors=slots, windows=7, rules=True)
        rng = random.Random(seed)
        model = build_model(problem)
        dp = new_pump_dp(model)
        for slot, sector in enumerate(problem.sectors):
            fill_slot(model, dp, slot, slot, sector.hours)
            set_base_costs(model, dp, slot, mask_of(range(7) if sector.allowed is None else sector.allowed))
            dp.run_cost[slot] += [rng.choice([0, 0, 50, 400]) for _ in range(7)]  # steep enough to invite splits
        costs = cost_of_every_way(problem, dp)
        least = solve_dp(dp, slots)
        assert least == pytest.approx(min(costs.values(), default=math.inf))
        if costs:
            placed += 1
            assert costs[tuple(dp.mask[:slots])] == pytest.approx(least)
    assert placed > 50


@pytest.mark.parametrize("limits", [(3,), (4,), (3, 1), (2, 3)])
def test_a_limit_of_several_blocks_holds_where_more_would_be_cheaper(limits):
    sectors = [Sector(str(slot), "A", 1, 1, 6 - 2 * slot, max_blocks=limit) for slot, limit in enumerate(limits)]
    problem = Problem([1] * 12, [0] * 12, [9] * 12, sectors)
    model = build_model(problem)
    dp = new_pump_dp(model)
    for seed in range(6):
        rng = random.Random(seed)
        for slot, sector in enumerate(sectors):
            fill_slot(model, dp, slot, slot, sector.hours)
            set_base_costs(model, dp, slot, mask_of(window for window in range(12) if window != seed + 3))
            dp.run_cost[slot] += [rng.uniform(10, 90) * ((window + slot) % 2) for window in range(12)]
        costs = cost_of_every_way(problem, dp)
        assert solve_dp(dp, len(sectors)) == pytest.approx(min(costs.values()))
        assert costs[tuple(dp.mask[: len(sectors)])] == pytest.approx(min(costs.values()))
