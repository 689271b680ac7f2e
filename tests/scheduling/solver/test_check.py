from dataclasses import replace

import pytest

from scheduling.solver import BrokenPlanError, Canal, Plan, Problem, Sector, check_plan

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
