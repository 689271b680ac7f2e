import random
from dataclasses import replace
from statistics import fmean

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
    assert credits == pytest.approx({"A": -0.4, "B": 0.4, "C": 0.998})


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


def crowded_night(width=60):
    """120 lots of one sector, whose motors differ, with room at night for about half of them."""
    rng = random.Random(1)
    flows = [rng.uniform(10, 90) for _ in range(120)]
    sectors = [Sector(f"s{n}", f"L{n}", flow, flow * rng.uniform(0.1, 0.35), 2) for n, flow in enumerate(flows)]
    windows = 60 // width
    prices = [0.4] * 4 * windows + [1] * 6 * windows
    return Problem(prices, [0.03] * len(prices), [sum(flows) / 4] * len(prices), sectors, window_minutes=width)


def shares_of(problem, plan):
    actual, full = fairness.discounts(problem, plan.times), fairness.full_discounts(problem, plan.times)
    return {name: fairness.share(actual[name], full[name]) for name in actual}


@pytest.mark.parametrize("width", [60, 30])
@pytest.mark.parametrize("iterations", [4, 15])
def test_a_short_run_keeps_the_weights(width, iterations):
    problem = crowded_night(width)
    weakest = sorted(problem.sectors, key=lambda sector: sector.power / sector.flow)[:10]
    weights = {sector.property: 7 for sector in weakest}
    unfair = shares_of(problem, solve(problem, stop=Stop(iterations=60)))
    fair = shares_of(problem, solve(replace(problem, weights=weights), stop=Stop(iterations=iterations)))
    assert max(unfair[name] for name in weights) == 0
    assert fmean(fair[name] for name in weights) > 0.9


@pytest.mark.parametrize(("width", "has_previous"), [(60, False), (60, True), (30, False), (30, True)])
def test_the_searchs_own_gap_leaves_out_the_price_of_fairness(width, has_previous):
    problem = crowded_night(width)
    cheapest = solve(problem, stop=Stop(iterations=150))
    weights = {sector.property: 0.2 * sector.flow / sector.power for sector in problem.sectors}
    weighted = replace(problem, weights={name: weight**2 for name, weight in weights.items()})
    fair = solve(weighted, stop=Stop(iterations=150), previous=cheapest if has_previous else None)
    assert cheapest.search_gap is None
    assert 1 - fair.lower_bound / fair.objective > 0.05
    assert 0 < fair.search_gap < 0.005
    assert fair.fairness_cost == pytest.approx(fair.cost - cheapest.cost, rel=0.05)


def test_a_month_evens_the_shares_out():
    problem = crowded_night()
    credits, days = {}, []
    for day in range(30):
        weights = {name: fairness.weight(credit) for name, credit in credits.items()}
        days.append(shares_of(problem, solve(replace(problem, weights=weights), stop=Stop(iterations=8), seed=day)))
        credits = fairness.next_credits(credits, days[-1])
    month = [fmean(shares[name] for shares in days) for name in credits]
    assert min(days[0].values()) == 0
    assert min(month) > fmean(month) - 1 / 30  # less than one night's discount behind
