import random
from dataclasses import replace

import pytest

from scheduling.solver import Canal, Problem, Sector, Stop, check_plan, solve
from scheduling.solver.first_fit import first_fit
from scheduling.solver.replan import as_run, replan, with_past
from tests.scheduling.solver.problems import hours_that_fit, random_problem


def search(problem):
    return solve(problem, stop=Stop(iterations=30))


def again(problem, earlier, begun, solver=search, asked=None):
    loosened = with_past(problem, earlier, begun)
    asked = asked or {each.id: each.hours for each in problem.sectors}
    plan = replan(loosened, earlier, asked, begun, solver).plan("replan")
    check_plan(as_run(loosened, plan.windows, begun), plan)
    return plan


def disturbed(problem, chance):
    def cut(limits):
        return [round(each * chance.choice([0, 0.6, 1, 1, 1.3]), 3) for each in limits]

    return replace(
        problem,
        flow_limit=cut(problem.flow_limit),
        canals=[replace(each, flow_limit=cut(each.flow_limit)) for each in problem.canals],
        volume_limit=problem.volume_limit and round(problem.volume_limit * chance.uniform(0.5, 1), 3),
        sectors=[
            replace(each, hours=chance.choice([each.hours, each.hours, 0, 5]), max_blocks=chance.choice([1, 2, None]))
            for each in problem.sectors
        ],
    )


@pytest.mark.parametrize(("solver", "seeds"), [(first_fit, 200), (search, 12)])
def test_the_past_stays_every_rule_holds_and_no_hour_that_fits_is_left(solver, seeds):
    for seed in range(seeds):
        chance, first = random.Random(seed), random_problem(seed, sectors=8, windows=8, rules=True)
        earlier, problem, begun = first_fit(first).windows, disturbed(first, chance), chance.randrange(8)
        plan = again(problem, earlier, begun, solver, {each.id: each.hours for each in first.sectors})
        for name, own in plan.windows.items():
            assert [j for j in own if j < begun] == [j for j in earlier[name] if j < begun], seed
        assert hours_that_fit(with_past(problem, earlier, begun), plan.windows, begun) == [], seed


def test_a_plan_that_still_holds_is_kept_without_a_search():
    for seed in range(100):
        problem = random_problem(seed, sectors=8, windows=8, rules=True, use=1.2)
        earlier = first_fit(problem).windows
        assert again(problem, earlier, seed % 8, solver=None).windows == earlier, seed


def lots(flows, hours, limits, **fields):
    sectors = [Sector(name, name, flow, 1, hours) for name, flow in flows.items()]
    return Problem([1] * len(limits), [0] * len(limits), limits, sectors, **fields)


def test_one_large_lot_moves_and_not_two_small_ones():
    plan = again(lots({"a": 5, "b": 5, "c": 10}, 1, [20, 10, 20]), {name: [1] for name in "abc"}, 1)
    assert plan.windows == {"a": [1], "b": [1], "c": [2]}


def test_a_lot_with_nowhere_to_go_is_the_last_to_be_moved():
    problem = lots({"a": 5, "b": 5, "c": 10}, 1, [20, 15, 20], canals=[Canal("shut", None, [0, 10, 0])])
    problem = replace(problem, sectors=[*problem.sectors[:2], replace(problem.sectors[2], canal="shut")])
    asked = []
    plan = again(problem, {name: [1] for name in "abc"}, 1, lambda rest: asked.append(rest) or search(rest))
    assert (sorted(plan.windows.values()), plan.windows["c"]) == ([[1], [1], [2]], [1])
    assert [len(each.sectors) for each in asked] == [1]


def test_a_cut_that_leaves_too_little_is_shared_by_all():
    names = "abcd"
    plan = again(lots(dict.fromkeys(names, 10), 7, [40] + [20] * 6), {name: list(range(7)) for name in names}, 1)
    assert plan.unserved_hours == dict.fromkeys(names, 3)


def test_only_a_pump_that_overlapped_in_the_past_alone_is_excused():
    problem = Problem([1] * 3, [0] * 3, [9] * 3, [Sector(name, "A", 1, 1, 2, pump="p") for name in "ab"])
    assert [each.pump for each in as_run(problem, {"a": [0, 1], "b": [0, 2]}, 1).sectors] == [None, None]
    assert as_run(problem, {"a": [0, 1], "b": [0, 1]}, 1) == problem
