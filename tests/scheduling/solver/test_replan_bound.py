"""A replan's bound, against the best of all the plans that have its past and serve as much."""

import random
from dataclasses import replace
from itertools import product

import pytest

from scheduling.solver import BrokenPlanError, Problem, Pump, Sector, Stop, check_plan, solve
from scheduling.solver.entry import solve_timed
from scheduling.solver.first_fit import first_fit
from scheduling.solver.past import with_past
from scheduling.solver.replan import replan
from scheduling.solver.replan_bound import replan_bound
from scheduling.solver.timed.commitments import Commitments, with_forced_stops, with_timed_past
from scheduling.solver.timed.first_fit import timed_first_fit
from scheduling.solver.timed.usage import timed_plan
from scheduling.solver.times import Block, before, joined, minutes_of
from tests.scheduling.solver.problems import fits, patterns, price, random_problem, starts_of

WINDOWS = 6


def least_in_hours(problem, windows, begun):
    def past(of):
        return [window for window in of if window < begun]

    options = [
        [way for way in patterns(problem, sector, len(windows[sector.id])) if past(way) == past(windows[sector.id])]
        for sector in problem.sectors
    ]
    plans = (list(zip(problem.sectors, ways, strict=True)) for ways in product(*options))
    return min(
        sum(price(problem, sector, [*way, *starts_of(way)]) for sector, way in placed)
        for placed in plans
        if fits(problem, placed)
    )


def test_in_whole_hours_it_is_never_above_the_optimum_and_nearly_always_meets_it():
    def prove(problem, start_from):
        return solve(problem, stop=Stop(iterations=400), start_from=start_from)

    met = improvable = 0
    for seed in range(60):
        rng = random.Random(seed)
        first = random_problem(seed, sectors=4, windows=WINDOWS, rules=True)
        earlier = first_fit(replace(first, energy_price=first.energy_price[::-1])).windows
        begun = rng.randrange(4)
        cut = replace(first, flow_limit=[limit * rng.choice([0.6, 1, 1]) for limit in first.flow_limit])
        if seed % 3 == 0:  # a pin
            cut = replace(cut, sectors=[replace(cut.sectors[0], allowed=earlier["s0"]), *cut.sectors[1:]])
        problem = with_past(cut, earlier, begun)
        asked = {sector.id: sector.hours for sector in problem.sectors}
        plan = replan(problem, earlier, asked, begun, first_fit).plan("replan")
        bound, least = replan_bound(problem, plan, begun, prove), least_in_hours(problem, plan.windows, begun)
        assert bound <= least + 1e-5, seed
        met += bound >= least - 1e-5
        improvable += plan.objective > least + 1e-5
    assert met >= 55
    assert improvable >= 10


def small_timed_problem(rng):
    """Two sectors on a pump, and one by itself."""
    sectors = [
        Sector(name, lot, rng.choice([5, 8]), rng.randint(1, 9), pump=lot, minutes=rng.choice([30, 60]))
        for name, lot in ("aA", "bA", "cC")
    ]
    sectors[0] = replace(sectors[0], max_blocks=rng.choice([None, 1]))
    rules = Pump("A", rng.random() < 0.6, rng.choice([1, 2, None]), rng.choice([None, None, (30, 90)]))
    prices = [rng.choice([1, 2, 4]) for _ in range(WINDOWS)]
    return Problem(prices, [0.1] * WINDOWS, [20] * WINDOWS, sectors, window_minutes=30, pumps=[rules])


def least_in_half_hours(problem, plan, begun, pinned):
    """The checker says which plans keep the rules."""
    options = []
    for sector in problem.sectors:
        blocks = plan.times[sector.id]
        ways = patterns(problem, sector, minutes_of(blocks) // 30)
        all_times = (joined(Block(30 * window, 30 * window + 30) for window in way) for way in ways)
        with_the_past = [times for times in all_times if before(times, 30 * begun) == before(blocks, 30 * begun)]
        options.append([blocks] if sector.id in pinned else with_the_past)
    rivals = (timed_plan(problem, dict(zip(plan.times, times, strict=True)), "rival") for times in product(*options))
    for rival in sorted(rivals, key=lambda rival: rival.objective):
        try:
            check_plan(with_forced_stops(problem, rival.times, begun), rival)
        except BrokenPlanError:
            continue
        return rival.objective
    pytest.fail("not even the replan keeps the rules")


def test_by_the_minute_it_is_never_above_the_optimum_and_mostly_meets_it():
    met = improvable = 0
    for seed in range(80):
        rng = random.Random(seed)
        first = small_timed_problem(rng)
        earlier = timed_first_fit(replace(first, energy_price=first.energy_price[::-1]), Commitments()).times
        begun = rng.randrange(4)
        pinned = {"c": earlier["c"]} if seed % 4 == 0 else {}
        cut = replace(first, flow_limit=[rng.choice([8, 8, 20] if pinned else [0, 8, 8, 20]) for _ in range(WINDOWS)])
        problem = with_timed_past(cut, earlier, begun)
        commitments = Commitments(earlier, are_issued=True, begun=begun, pinned=pinned)
        plan = solve_timed(problem, commitments, Stop(iterations=80))
        least = least_in_half_hours(problem, plan, begun, pinned)
        assert plan.lower_bound <= least + 1e-5, seed
        met += plan.lower_bound >= 0.99 * least
        improvable += plan.objective > least + 1e-5
    assert met >= 50
    assert improvable >= 10
