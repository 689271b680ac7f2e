"""`auto`'s prices and bounds, against a linear programme and on the kinds of district that strain them."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

from scheduling.solver import Canal, Problem, Sector, Stop, solve
from scheduling.solver.search import attainable
from scheduling.solver.search.auto import reduced_mip
from scheduling.solver.search.auto.lagrangian import solve_relaxation
from scheduling.solver.search.auto.pricing import Pricing
from scheduling.solver.search.exact.highs import quiet_highs
from scheduling.solver.search.exact.programme import sector_kinds
from scheduling.solver.search.state import Search
from scheduling.solver.window_masks import mask_of
from tests.scheduling.solver.problems import brute_force, patterns, price, random_problem, starts_of

NIGHT_PRICES = [0.8] * 15 + [0.5] + [0.22] * 8


def priced(problem, steps=15):
    search = Search(problem, Stop())
    pricing = Pricing(search, search.model, search.attainable)
    for _ in range(steps):
        pricing.step()
    return pricing


def shortage_of(pricing):
    steps = pricing.find_shortage()
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


def least_mixture(problem):
    """The optimum when each sector may run any mixture of its patterns, for a problem with the outorga alone."""
    highs = quiet_highs()
    loads = [0] * problem.window_count
    for sector in problem.sectors:
        usable = [way for way in patterns(problem, sector, sector.hours) if fits_alone(problem, sector, way)]
        weights = [highs.addVariable(obj=price(problem, sector, [*way, *starts_of(way)])) for way in usable]
        highs.addConstr(sum(weights) == 1)
        for way, weight in zip(usable, weights, strict=True):
            for window in way:
                loads[window] += sector.flow * weight
    for load, limit in zip(loads, problem.flow_limit, strict=True):
        highs.addConstr(load <= limit)
    highs.run()
    return highs.getObjectiveValue()


def fits_alone(problem, sector, windows):
    return all(sector.flow <= problem.flow_limit[window] for window in windows)


def district(lots, sectors_a_pump, lots_a_canal, use):
    """Each lot has one pump that runs 14 hours or so. The limits are used to this share."""
    rng = random.Random(lots)
    sectors = []
    for lot in range(lots):
        flow = rng.uniform(15, 80)
        rules = {"canal": f"C{lot // lots_a_canal}", "pump": f"P{lot}", "max_blocks": 2}
        power = flow * rng.uniform(0.15, 0.35)
        for number in range(sectors_a_pump):
            hours = rng.randint(1, 20 // sectors_a_pump)
            sectors.append(Sector(f"{lot}.{number}", f"L{lot}", flow * rng.uniform(0.9, 1.1), power, hours, **rules))

    def limit(under, share):
        return [sum(sector.flow * sector.hours for sector in under) / 24 / share] * 24

    by_canal = itertools.groupby(sectors, key=lambda sector: sector.canal)
    canals = [Canal(name, None, limit(under, 0.7 * use)) for name, under in by_canal]
    return Problem(NIGHT_PRICES, [0.03] * 24, limit(sectors, use), sectors, canals=canals)


def gap(plan):
    return 1 - plan.lower_bound / plan.objective


@pytest.mark.parametrize("seed", range(5))
def test_the_prices_reach_the_bound_of_the_linear_programme(seed):
    problem = random_problem(seed, sectors=25, windows=8, use=0.85)
    pricing = priced(problem)
    bound = solve_relaxation(pricing.model, pricing.search.dp, pricing.attainable, pricing.prices).bound
    assert bound == pytest.approx(least_mixture(problem), rel=1e-5)


@pytest.mark.parametrize(("limit", "crowded"), [(30, None), (29, [0, 1])])
def test_a_shortage_is_found_in_the_windows_at_fault_and_only_where_there_is_one(limit, crowded):
    early = [Sector(f"early{number}", "A", 10, 1, 1, allowed=[0, 1]) for number in range(6)]
    free = [Sector(f"free{number}", "B", 10, 9, 1) for number in range(2)]
    shortage = shortage_of(priced(Problem([1, 1, 2, 2], [0] * 4, [limit] * 4, early + free), steps=2))
    assert (shortage and shortage.crowded_windows.tolist()) == (crowded and [mask_of(crowded)])


def test_pumps_too_long_for_the_quick_bound_get_the_thorough_one(monkeypatch):
    monkeypatch.setattr(attainable, "CELL_BUDGET", attainable.CellBudget(most_a_pump=2**12))
    seen = []
    plan = solve(district(60, 10, 60, use=0.85), stop=Stop(iterations=60), on_progress=seen.append)
    assert gap(seen[3]) > 0.005
    assert gap(plan) < 0.0025


def test_many_small_canals_are_planned_closely():
    plan = solve(district(400, 4, 16, use=0.8), stop=Stop(iterations=90))
    assert plan.status == "feasible"
    assert gap(plan) < 0.002


def test_a_large_district_gives_the_same_plan_for_the_same_seed_and_iterations():
    problem = district(200, 6, 20, use=0.8)
    first, second = (solve(problem, stop=Stop(iterations=40), seed=7) for _ in range(2))
    assert replace(first, seconds=0) == replace(second, seconds=0)


def test_branching_raises_the_bound_to_the_optimum_and_no_further():
    raised = 0
    for seed in range(60):
        problem = random_problem(seed, sectors=5, rules=True, use=0.7)
        optimum = brute_force(problem)
        if optimum:
            pricing = priced(problem)
            model, prices = pricing.model, pricing.prices
            bounds = reduced_mip.branch_for_a_bound(model, sector_kinds(model), prices, incumbent=1.05 * optimum)
            assert max(bounds) == pytest.approx(optimum)
            relaxed = solve_relaxation(model, pricing.search.dp, pricing.attainable, prices).bound
            raised += not np.isclose(relaxed, optimum)
    assert raised > 2
