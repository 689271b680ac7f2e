from collections import Counter
from dataclasses import replace

import pytest

from scheduling.solver import Canal, Problem, Sector
from scheduling.solver.causes import causes
from scheduling.solver.first_fit import first_fit
from scheduling.solver.usage import Usage
from tests.scheduling.solver.problems import random_problem

NEIGHBOUR = Sector("neighbour", "B", 10, 1, 4, canal="c", pump="p")


def causes_of(served=(), neighbour=(), flow=(20,) * 4, canal=(20,) * 4, volume=None, begun=0, **fields):
    sector = replace(Sector("served", "A", 10, 1, 2, canal="c"), **fields)
    problem = Problem([1] * 4, [0] * 4, flow, [sector, NEIGHBOUR], volume, canals=[Canal("c", None, canal)])
    return causes(Usage(problem, {"served": served, "neighbour": neighbour}), sector, begun)


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ({"served": [0, 1]}, {}),
        ({"served": [0]}, {("choice", None): 1}),
        ({"served": [0], "allowed": [0], "flow": [20, 20, 0, 0]}, {("allowed", None): 1}),
        ({"allowed": [3], "canal": [20, 20, 20, 0]}, {("allowed", None): 1, ("closed", "c"): 1}),
        ({"served": [3], "begun": 3}, {("begun", None): 1}),
        ({"flow": [9] * 4}, {("too-small", None): 2}),
        ({"canal": [9] * 4}, {("too-small", "c"): 2}),
        ({"served": [3], "neighbour": [0, 1, 2], "pump": "p"}, {("pump", None): 1}),
        ({"served": [3], "flow": [0, 0, 20, 20], "canal": [20, 20, 0, 20]}, {("closed", "c"): 1}),
        ({"served": [3], "begun": 3, "canal": [0, 0, 0, 20]}, {("closed", "c"): 1}),
        ({"served": [0], "volume": 19}, {("volume", None): 1}),
        ({"neighbour": range(4), "flow": [10] * 4, "canal": [10, 10, 20, 20]}, {("full", None): 2}),
        ({"neighbour": range(4), "flow": [10, 10, 10, 20], "canal": [10] * 4}, {("full", "c"): 2}),
        ({"served": [0], "neighbour": [2], "flow": [10, 0, 10, 10], "max_blocks": 1}, {("blocks", None): 1}),
        ({"served": [0], "neighbour": [1], "flow": [10] * 4, "max_blocks": 1}, {("full", None): 1}),
    ],
)
def test_each_cause(case, expected):
    assert causes_of(**case) == expected


@pytest.mark.parametrize(
    ("hours", "rules", "expected"),
    [
        (3, {"canal": [0] * 4 + [20] * 4}, {("closed", "c"): 2}),
        (
            3,
            {"flow": [0] * 3 + [20] * 5, "canal": [20] * 3 + [0] + [20] * 4},
            {("closed", "c"): 1, ("closed", None): 1},
        ),
        (3, {"allowed": [4, 5, 6, 7]}, {("allowed", None): 2}),
        (5, {"canal": [0] * 4 + [20] * 4}, {("closed", "c"): 4, ("pump", None): 2}),
    ],
)
def test_a_pump_is_blamed_only_for_what_it_could_not_give_in_a_whole_day(hours, rules, expected):
    sectors = [Sector(name, "A", 10, 1, hours, canal="c", pump="p", allowed=rules.get("allowed")) for name in "ab"]
    canals = [Canal("c", None, rules.get("canal", [20] * 8))]
    problem = Problem([1] * 8, [0] * 8, rules.get("flow", [20] * 8), sectors, canals=canals)
    usage = Usage(problem, {"a": [4, 5], "b": [6, 7]})
    assert sum((Counter(causes(usage, sector)) for sector in sectors), Counter()) == expected


def test_every_unserved_hour_of_a_full_plan_has_a_rule_for_its_cause():
    seen = set()
    for seed in range(200):
        problem = random_problem(seed, sectors=8, windows=8, rules=True, use=1.5 if seed % 2 else 0.4)
        if seed % 10 == 0:  # more hours on one pump than the day has
            problem = replace(problem, sectors=[replace(sector, pump="p") for sector in problem.sectors])
        plan = first_fit(problem)
        usage = Usage(problem, plan.windows)
        for sector in problem.sectors:
            hours_by_cause = causes(usage, sector)
            assert sum(hours_by_cause.values()) == plan.unserved_hours.get(sector.id, 0)
            seen |= {cause.rule for cause in hours_by_cause}
    assert seen == {"allowed", "closed", "too-small", "pump", "volume", "full", "blocks"}
