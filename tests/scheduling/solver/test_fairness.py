from dataclasses import replace

import pytest

from scheduling.solver import Problem, Sector, Stop, fairness, solve
from scheduling.solver.times import times_of_hours

# One cheap window with room for one. At least cost it always goes to the larger motor.
RIVALS = Problem([0.4, 1, 1], [0] * 3, [10] * 3, [Sector("a", "A", 10, 6, 1), Sector("b", "B", 10, 5, 1)])


def test_a_discount_is_against_the_dearest_window():
    windows = {"a": [0], "b": [1]}
    assert fairness.discounts(RIVALS, times_of_hours(windows)) == pytest.approx({"A": 3.6, "B": 0})
    assert fairness.full_discounts(RIVALS, times_of_hours(windows)) == pytest.approx({"A": 3.6, "B": 3})


def test_credit_goes_to_who_got_less_and_only_fades_for_who_had_no_share():
    credits = fairness.next_credits({"C": 1.0}, {"A": 1.0, "B": 0.0, "C": None})
    assert credits == pytest.approx({"A": -0.25, "B": 0.25, "C": 0.99})


def test_rivals_take_turns():
    credits = {}
    winners = []
    for _ in range(6):
        weights = {property: fairness.weight(credit) for property, credit in credits.items()}
        windows = solve(replace(RIVALS, weights=weights), stop=Stop(iterations=60)).windows
        actual = fairness.discounts(RIVALS, times_of_hours(windows))
        full = fairness.full_discounts(RIVALS, times_of_hours(windows))
        credits = fairness.next_credits(
            credits, {property: fairness.share(actual[property], full[property]) for property in actual}
        )
        winners.append(max(actual, key=actual.get))
    assert winners == ["A", "B"] * 3
