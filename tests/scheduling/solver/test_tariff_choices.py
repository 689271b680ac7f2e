import json
import random
from dataclasses import replace
from itertools import product

import pytest

from scheduling.solver import (
    BrokenPlanError,
    Problem,
    ProblemError,
    Pump,
    Sector,
    Stop,
    check_plan,
    dump_problem,
    parse_problem,
    read_problem,
    solve,
)
from scheduling.solver.search.choice.several_days import choose_for_days
from tests.scheduling.solver.timed_problems import a_day, lot, random_timed_problem

DAYTIME = {"daytime": [0.25] * 17 + [1.0] * 31}
EARLY, LATE, MIDDLE = [1, 1, 4, 4, 4], [4, 4, 4, 1, 1], [4, 1, 1, 4, 4]


def planned(problem, iterations=80, **options):
    return solve(problem, stop=Stop(iterations=iterations), **options)


def crowded_night(lots=2, **fields):
    """The night holds one of these lots, and so does the day."""
    sectors = [sector for number in range(lots) for sector in lot(f"lot{number}", 240, 240)]
    pumps = [Pump(f"lot{number}", in_order=True) for number in range(lots)]
    return a_day(sectors, pumps, limit=10, tariffs=DAYTIME, **fields)


def small_problem(seed, width):
    """Four sectors of one or two windows, with every way of sharing pumps and properties."""
    rng = random.Random(seed)
    sectors = [
        Sector(
            id=f"s{number}",
            property=rng.choice("abc"),
            flow=rng.randint(4, 9),
            power=rng.randint(1, 9),
            minutes=width * rng.randint(1, 2),
            tariff=rng.choice([None, None, "middle"]),
            pump=rng.choice([None, None, "p", "q"]),
            max_blocks=rng.choice([None, 1]),
            allowed=rng.choice([None, None, None, rng.sample(range(5), 4)]),
        )
        for number in range(4)
    ]
    return Problem(
        LATE,
        [0.1] * 5,
        [rng.choice([12, 16, 40])] * 5,
        sectors,
        tariffs={"early": EARLY, "middle": MIDDLE},
        tariff_choices=["early", "middle"],
        window_minutes=width,
    )


def least_objective(problem, served):
    """Over every set of whole windows for each sector, and every choice of each property."""
    width = problem.window_minutes

    def ways(sector):
        for running in product((0, 1), repeat=5):
            starts = [now > before for before, now in zip((0, *running), running, strict=False)]
            is_allowed = all(window in (sector.allowed or range(5)) for window in range(5) if running[window])
            if sum(running) * width == served[sector.id] and sum(starts) <= (sector.max_blocks or 5) and is_allowed:
                hours = [on * width / 60 + start for on, start in zip(running, starts, strict=True)]
                tariffs = [sector.tariff, *problem.tariff_choices]
                costs = [problem.hour_costs(replace(sector, tariff=tariff)) for tariff in tariffs]
                yield running, [sum(map(float.__mul__, hours, cost)) for cost in costs]

    def fits(combination):
        for window in range(5):
            on = [sector for sector, way in zip(problem.sectors, combination, strict=True) if way[0][window]]
            pumps = [sector.pump for sector in on if sector.pump]
            if len(set(pumps)) < len(pumps) or sum(sector.flow for sector in on) > problem.flow_limit[window]:
                return False
        return True

    def objective(combination):
        by_property = {}
        for sector, (_running, costs) in zip(problem.sectors, combination, strict=True):
            by_property.setdefault(sector.property, []).append(costs)
        return sum(min(map(sum, zip(*costs, strict=True))) for costs in by_property.values())

    return min(map(objective, filter(fits, product(*map(ways, problem.sectors)))), default=float("inf"))


def test_one_of_two_lots_leaves_a_crowded_night():
    plan = planned(crowded_night(tariff_choices=["daytime"]))
    assert list(plan.chosen_tariffs.values()) == ["daytime"]
    assert plan.cost == 2 * 8 * 4 * 0.25
    assert plan.status == "optimal"


def test_a_lot_that_gains_nothing_keeps_its_tariff():
    assert planned(crowded_night(lots=1, tariff_choices=["daytime"])).chosen_tariffs == {}


@pytest.mark.parametrize("width", [60, 30])
def test_the_pumps_of_a_lot_take_one_tariff(width):
    """Each would choose another if it could, and the bound knows that it cannot."""
    sectors = [
        Sector("first", "lot", 1, 3, minutes=width, allowed=[0]),
        Sector("last", "lot", 1, 2, minutes=width, allowed=[4]),
    ]
    problem = Problem(
        LATE, [0] * 5, [9] * 5, sectors, tariffs={"early": EARLY}, tariff_choices=["early"], window_minutes=width
    )
    plan = planned(problem)
    assert plan.chosen_tariffs == {"lot": "early"}
    assert plan.lower_bound == plan.objective == (3 * 1 + 2 * 4) * (1 + width / 60)


@pytest.mark.parametrize("width", [60, 30])
@pytest.mark.parametrize("seed", range(25))
def test_the_bound_holds_over_every_choice(seed, width):
    problem = small_problem(seed, width)
    plan = planned(problem, iterations=50)
    served = {sector.id: sum(block.minutes for block in plan.times[sector.id]) for sector in problem.sectors}
    assert plan.lower_bound <= least_objective(problem, served) + 1e-6
    if width == 60:
        assert not any(minute % 60 for blocks in plan.times.values() for block in blocks for minute in block)


@pytest.mark.parametrize("seed", range(12))
def test_choices_go_with_every_other_rule(seed):
    """`solve` checks its plan. Any plan without a change is one of those that the bound holds for."""
    problem = random_timed_problem(seed)
    without = planned(problem, iterations=40)
    plan = planned(replace(problem, tariff_choices=["day"]), previous=without if seed % 2 else None)
    assert plan.found
    if plan.unserved_minutes == without.unserved_minutes:
        assert plan.lower_bound <= without.objective


@pytest.mark.parametrize("method", ["hc", "m2"])
def test_only_auto_chooses(method):
    with pytest.raises(ProblemError, match=f"{method} cannot choose among the problem's tariff_choices"):
        solve(small_problem(0, 60), method)


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ("daytime", "tariff_choices: must be a list"),
        (["noon"], r"tariff_choices\[0\]: unknown tariff 'noon'"),
        ([["daytime"]], r"tariff_choices\[0\]: must be a text"),
        (["daytime", "daytime"], r"tariff_choices\[1\]: 'daytime' is repeated"),
        (["daytime"] * 101, "101 are more than the limit of 100"),
    ],
)
def test_faulty_choices_are_refused(choices, message):
    with pytest.raises(ProblemError, match=message):
        parse_problem(dump_problem(crowded_night()) | {"tariff_choices": choices})


def test_the_file_keeps_the_choices():
    assert parse_problem(dump_problem(crowded_night(tariff_choices=["daytime"]))).tariff_choices == ["daytime"]


@pytest.mark.parametrize(
    ("chosen", "fault"),
    [({}, "cost: the plan says"), ({"lot0": "noon"}, "not on offer"), ({"nobody": "daytime"}, "no such property")],
)
def test_the_checker_holds_a_plan_to_its_choices(chosen, fault):
    problem = crowded_night(tariff_choices=["daytime"])
    with pytest.raises(BrokenPlanError, match=fault):
        check_plan(problem, replace(planned(problem), chosen_tariffs=chosen))


def test_the_reference_problem_is_proven(reference, times_judge):
    problem = read_problem(reference / "problems" / "choice-4-7360.json")
    plan = planned(problem, iterations=40)
    assert times_judge(dump_problem(problem), json.loads(json.dumps(vars(plan))))[1] == []
    assert 1 - plan.lower_bound / plan.objective < 0.0003


def chosen_for(days, fixed=frozenset(), most=None):
    return choose_for_days(days, {None: ["daytime"]}, fixed, most, on_progress=lambda share: None)


def test_a_lot_that_cannot_move_leaves_the_change_to_its_neighbour():
    assert chosen_for([crowded_night()] * 2, fixed={"lot0"}) == {"lot1": 0}
    assert chosen_for([crowded_night()] * 2, fixed={"lot1"}) == {"lot0": 0}


def test_one_choice_serves_all_the_days():
    """The lot must run by day on one of them and by night on the other two."""
    by_day = a_day(lot("lot", 240, allowed=range(17)), tariffs=DAYTIME)
    by_night = a_day(lot("lot", 240, allowed=range(31, 48)), tariffs=DAYTIME)
    assert chosen_for([by_day, by_night, by_night]) == {}
    assert chosen_for([by_day, by_day, by_night]) == {"lot": 0}


def test_the_lots_that_gain_most_come_first_and_no_more_change_than_may():
    sectors = [
        Sector(name, name, 1, power, minutes=240, allowed=range(17)) for name, power in {"a": 2, "b": 9, "c": 5}.items()
    ]
    day = a_day(sectors, tariffs=DAYTIME)
    assert list(chosen_for([day])) == ["b", "c", "a"]
    assert list(chosen_for([day], most=2)) == ["b", "c"]
