from dataclasses import replace

import pytest

from scheduling.solver import BrokenPlanError, Canal, Plan, Problem, Pump, Sector, check_plan
from scheduling.solver.timed.usage import timed_plan
from scheduling.solver.times import Block
from tests.scheduling.solver.timed_problems import a_day, lot

A = Sector("a", "A", flow=4, power=10, hours=2)
B = Sector("b", "A", flow=3, power=1, hours=2)
PROBLEM = Problem(energy_price=[1, 2, 3], water_price=[1, 1, 1], flow_limit=[7, 7, 7], sectors=[A, B])
# a: 14 + 24, and 14 for its start. b: 4 + 6, and as much again for its two starts.
PLAN = Plan("feasible", {"a": [0, 1], "b": [0, 2]}, {}, 48, 72, None, "hand", 0, 1, 0)


def test_a_true_plan_passes_at_the_very_limit():
    check_plan(PROBLEM, PLAN)
    with pytest.raises(BrokenPlanError, match=r"outorga: 7\.000 m³/h in window 0"):
        check_plan(replace(PROBLEM, flow_limit=[6.999, 7, 7]), PLAN)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"windows": {"a": [0, 1], "b": [0]}}, "b: needs 2 h"),
        ({"windows": {"a": [0, 1], "b": [0, 0]}}, "listed twice"),
        ({"windows": {"a": [0, 1], "b": [0, 3]}}, "not allowed"),
        ({"windows": {"a": [0, 1], "b": [0, -1]}}, "not allowed"),
        ({"windows": {**PLAN.windows, "c": []}}, "c: no such sector"),
        ({"windows": {"a": [0, 1], "b": [0, 1, 2]}, "unserved_hours": {"b": -1}}, "b: needs 2 h"),
        ({"cost": 47}, "cost: the plan says 47"),
        ({"objective": float("nan")}, "objective"),
        ({"lower_bound": 73}, "lower_bound"),
        ({"status": "short"}, "status"),
        ({"status": "unknown"}, "there is no plan"),
    ],
)
def test_a_false_plan_fails(change, fault):
    with pytest.raises(BrokenPlanError, match=fault):
        check_plan(PROBLEM, replace(PLAN, **change))


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"volume_limit": 13.9}, "volume"),
        ({"sectors": [A, replace(B, max_blocks=1)]}, "more than 1 blocks"),
        ({"sectors": [A, replace(B, allowed=[0, 1])]}, "not allowed"),
        ({"sectors": [replace(A, pump="p"), replace(B, pump="p")]}, "pump p: runs a and b in window 0"),
        ({"sectors": [A, replace(B, tariff="t")], "tariffs": {"t": [0, 0, 0]}}, "cost"),
        (
            {
                "sectors": [replace(A, canal="up"), replace(B, canal="down")],
                "canals": [Canal("up", None, [6, 6, 6]), Canal("down", "up", [3, 3, 3])],
            },
            "canal up",
        ),
    ],
)
def test_each_rule_is_checked(change, fault):
    with pytest.raises(BrokenPlanError, match=fault):
        check_plan(replace(PROBLEM, **change), PLAN)


TIMED = a_day(lot("A", 70, 50), [Pump("A", in_order=True, max_starts=1, quiet=(300, 600))], limit=10)


def test_a_true_timed_plan_passes_with_a_changeover_inside_a_window():
    check_plan(TIMED, timed_plan(TIMED, {"A1": [Block(180, 250)], "A2": [Block(250, 300)]}, "hand"))


@pytest.mark.parametrize(
    ("first", "second", "fault"),
    [
        ([(0, 70)], [(60, 110)], "runs A1 and A2 in window 2"),
        ([(5, 75)], [(75, 125)], "starts at minute 5, inside a window"),
        ([(0, 70)], [(90, 140)], "starts more than 1 times"),
        ([(50, 120)], [(0, 50)], "out of order"),
        ([(210, 280)], [(280, 330)], "switched at minute 330, in its quiet hours"),
        ([(0, 30), (30, 70)], [(70, 120)], "touch each other"),
        ([(0, 71)], [(71, 121)], "A1: needs 1.167 h"),
    ],
)
def test_each_rule_of_a_pump_is_checked(first, second, fault):
    times = {"A1": [Block(*block) for block in first], "A2": [Block(*block) for block in second]}
    with pytest.raises(BrokenPlanError, match=fault):
        check_plan(TIMED, timed_plan(TIMED, times, "hand"))


def test_one_minute_in_a_window_draws_the_whole_flow_there():
    problem = a_day(lot("A", 31) + lot("B", 30), limit=19)
    with pytest.raises(BrokenPlanError, match=r"outorga: 20\.000 m³/h in window 1"):
        check_plan(problem, timed_plan(problem, {"A1": [Block(0, 31)], "B1": [Block(30, 60)]}, "hand"))
