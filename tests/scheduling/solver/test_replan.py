import random
from dataclasses import replace

import pytest

from scheduling.solver import Canal, Problem, Sector, Stop, check_plan, solve
from scheduling.solver.first_fit import first_fit
from scheduling.solver.past import as_run, with_past
from scheduling.solver.replan import replan
from tests.scheduling.solver.problems import hours_that_fit, random_problem


def search(problem):
    return solve(problem, stop=Stop(iterations=30))


def replanned(problem, earlier, begun, solver=search, asked=None):
    loosened = with_past(problem, earlier, begun)
    asked = asked or {sector.id: sector.hours for sector in problem.sectors}
    plan = replan(loosened, earlier, asked, begun, solver).plan("replan")
    check_plan(as_run(loosened, plan.windows, begun), plan)
    return plan


def with_random_changes(problem, rng):
    def cut(limits):
        return [round(limit * rng.choice([0, 0.6, 1, 1, 1.3]), 3) for limit in limits]

    return replace(
        problem,
        flow_limit=cut(problem.flow_limit),
        canals=[replace(canal, flow_limit=cut(canal.flow_limit)) for canal in problem.canals],
        volume_limit=problem.volume_limit and round(problem.volume_limit * rng.uniform(0.5, 1), 3),
        sectors=[
            replace(sector, hours=rng.choice([sector.hours, sector.hours, 0, 5]), max_blocks=rng.choice([1, 2, None]))
            for sector in problem.sectors
        ],
    )


@pytest.mark.parametrize(("solver", "seeds"), [(first_fit, 200), (search, 12)])
def test_the_past_stays_every_rule_holds_and_no_hour_that_fits_is_left(solver, seeds):
    for seed in range(seeds):
        rng = random.Random(seed)
        first = random_problem(seed, sectors=8, windows=8, rules=True)
        earlier = first_fit(first).windows
        problem = with_random_changes(first, rng)
        begun = rng.randrange(8)
        plan = replanned(problem, earlier, begun, solver, {sector.id: sector.hours for sector in first.sectors})
        for name, windows in plan.windows.items():
            assert [window for window in windows if window < begun] == [
                window for window in earlier[name] if window < begun
            ], seed
        assert hours_that_fit(with_past(problem, earlier, begun), plan.windows, begun) == [], seed


def test_a_plan_that_still_holds_is_kept_without_a_search():
    for seed in range(100):
        problem = random_problem(seed, sectors=8, windows=8, rules=True, use=1.2)
        earlier = first_fit(problem).windows
        assert replanned(problem, earlier, seed % 8, solver=None).windows == earlier, seed


def one_sector_properties(flows, hours, limits, **fields):
    sectors = [Sector(name, name, flow, 1, hours) for name, flow in flows.items()]
    return Problem([1] * len(limits), [0] * len(limits), limits, sectors, **fields)


def test_one_large_property_moves_and_not_two_small_ones():
    plan = replanned(
        one_sector_properties({"a": 5, "b": 5, "c": 10}, 1, [20, 10, 20]), {name: [1] for name in "abc"}, 1
    )
    assert plan.windows == {"a": [1], "b": [1], "c": [2]}


def test_a_property_with_nowhere_to_go_is_the_last_to_be_moved():
    problem = one_sector_properties(
        {"a": 5, "b": 5, "c": 10}, 1, [20, 15, 20], canals=[Canal("shut", None, [0, 10, 0])]
    )
    problem = replace(problem, sectors=[*problem.sectors[:2], replace(problem.sectors[2], canal="shut")])
    asked = []
    plan = replanned(problem, {name: [1] for name in "abc"}, 1, lambda rest: asked.append(rest) or search(rest))
    assert sorted(plan.windows.values()) == [[1], [1], [2]]
    assert plan.windows["c"] == [1]
    assert [len(residual.sectors) for residual in asked] == [1]


def test_a_cut_that_leaves_too_little_is_shared_by_all():
    names = "abcd"
    plan = replanned(
        one_sector_properties(dict.fromkeys(names, 10), 7, [40] + [20] * 6), {name: list(range(7)) for name in names}, 1
    )
    assert plan.unserved_hours == dict.fromkeys(names, 3)


def test_a_sector_that_can_only_go_on_does_not_lose_all_its_hours_to_a_pause():
    sectors = [Sector("a", "a", 10, 1, 4, max_blocks=1), Sector("b", "b", 10, 1, 4)]
    problem = Problem([1] * 4, [0] * 4, [20, 10, 10, 10], sectors)

    def leaves_a_pause(rest):
        return replace(first_fit(rest), windows={"a": [2, 3], "b": [1]})

    plan = replanned(problem, {name: [0, 1, 2, 3] for name in "ab"}, 1, leaves_a_pause)
    assert plan.windows == {"a": [0, 1, 2], "b": [0, 3]}


def test_only_a_pump_that_overlapped_in_the_past_alone_is_excused():
    problem = Problem([1] * 3, [0] * 3, [9] * 3, [Sector(name, "A", 1, 1, 2, pump="p") for name in "ab"])
    assert [sector.pump for sector in as_run(problem, {"a": [0, 1], "b": [0, 2]}, 1).sectors] == [None, None]
    assert as_run(problem, {"a": [0, 1], "b": [0, 1]}, 1) == problem
