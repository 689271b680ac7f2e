"""The pump's programme against brute force. The product's checker says which ways are lawful."""

import math
import random
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest

from scheduling.solver import BrokenPlanError, Stop, check_plan, solve
from scheduling.solver.search.model import UNITS_IN_M3H
from scheduling.solver.search.timed.best_response import Sweep
from scheduling.solver.search.timed.free_order_bound import free_order_bounds
from scheduling.solver.search.timed.model import ASKED
from scheduling.solver.search.timed.sequence_states import BOUND, EXACT
from scheduling.solver.search.timed.solution import empty_solution, times_of
from scheduling.solver.search.timed.state import TimedSearch
from scheduling.solver.timed.commitments import Commitments, pump_job
from scheduling.solver.timed.usage import TimedUsage, timed_plan
from tests.scheduling.solver.timed_problems import every_way, random_pump_problem


def lawful_plan(problem, times):
    plan = timed_plan(problem, times, "brute force")
    try:
        check_plan(problem, plan)
    except BrokenPlanError:
        return None
    return plan


def priced_value(problem, times, prices):
    plan = lawful_plan(problem, times)
    if plan is None:
        return math.inf
    flows = [[sector.flow for sector in problem.sectors if window in plan.windows[sector.id]] for window in range(5)]
    return plan.objective + sum(price * max(running, default=0) for price, running in zip(prices, flows, strict=True))


def search_of(problem):
    nothing = TimedUsage(problem, {})
    jobs = [pump_job(problem, nothing.pumps[0], {}, Commitments())]
    return TimedSearch(problem, jobs, nothing, Commitments(), seed=0)


def programme(problem, prices, mode):
    """Return its value and its times."""
    search = search_of(problem)
    solution = empty_solution(search.model, search.room)
    solution.wanted[:] = search.model.sectors[:, ASKED]
    charges = search.charges(np.array([prices]) / UNITS_IN_M3H)
    search.respond(solution, charges, Sweep(mode, mode, False, 0), search.all_pumps)
    [value] = search.values
    return value, times_of(search.model, solution, search.jobs)


@pytest.mark.parametrize(("step", "longest", "seeds"), [(1, 20, 50), (10, 50, 45)])
def test_it_equals_the_best_of_every_way_to_the_minute(step, longest, seeds):
    compared = 0
    for seed in range(seeds):
        problem = random_pump_problem(seed, step, longest)
        if (problem.pumps[0].max_starts or 5) > 2 and sum(sector.minutes for sector in problem.sectors) > 32:
            continue  # too many ways; the next test has these
        prices = random.Random(seed).choices([0, 0.1, 0.6], k=5)
        ways = every_way(problem, [sector.minutes for sector in problem.sectors], step=1)
        best = min((priced_value(problem, times, prices) for times in ways), default=math.inf)
        if best < math.inf:
            value, times = programme(problem, prices, EXACT)
            assert value == pytest.approx(best), seed
            assert priced_value(problem, times, prices) == pytest.approx(best), seed
            compared += 1
    assert compared > 20


def test_with_many_starts_its_bound_is_under_every_way():
    compared = 0
    for seed in range(100, 160):
        problem = random_pump_problem(seed, step=10, longest=50)
        prices = random.Random(seed).choices([0, 0.1, 0.6], k=5)
        ways = every_way(problem, [sector.minutes for sector in problem.sectors], step=10)
        best = min((priced_value(problem, times, prices) for times in ways), default=math.inf)
        if best < math.inf:
            assert programme(problem, prices, BOUND)[0] <= best + 1e-6, seed
            compared += 1
    assert compared > 20


def volume(problem, minutes):
    return sum(sector.flow * length for sector, length in zip(problem.sectors, minutes, strict=True))


def test_a_pump_whose_rules_cannot_all_hold_gets_the_most_water_that_they_allow():
    short = 0
    for seed in range(80):
        problem = random_pump_problem(seed, step=15, longest=90)
        plan = solve(problem, stop=Stop(iterations=1))
        served = volume(
            problem, [sector.minutes - plan.unserved_minutes.get(sector.id, 0) for sector in problem.sectors]
        )
        for minutes in product(*(range(0, sector.minutes + 1, 15) for sector in problem.sectors)):
            if volume(problem, minutes) > served and sum(minutes) <= problem.day_minutes:
                assert not any(lawful_plan(problem, times) for times in every_way(problem, minutes, 15)), (
                    seed,
                    minutes,
                )
        short += bool(plan.unserved_minutes)
    assert short > 20


def test_the_bound_of_a_pump_in_free_order_is_under_every_way_in_every_order():
    compared = 0
    for seed in range(40):
        in_order = random_pump_problem(seed, step=15, longest=45)
        prices = random.Random(seed).choices([0, 0.1, 0.6], k=5)
        problem = replace(in_order, pumps=[replace(in_order.pumps[0], in_order=False)])
        values = [
            priced_value(problem, times, prices)
            for order in permutations(problem.sectors)
            for times in every_way(replace(problem, sectors=order), [sector.minutes for sector in order], step=15)
        ]
        if min(values, default=math.inf) < math.inf:
            model = search_of(problem).model
            [bound] = free_order_bounds(model, model.sectors[:, ASKED], np.array([prices]) / UNITS_IN_M3H)
            assert 0.4 * min(values) < bound <= min(values) + 1e-6, seed
            compared += 1
    assert compared > 20
