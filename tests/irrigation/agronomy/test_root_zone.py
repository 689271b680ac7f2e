import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from irrigation.agronomy.root_zone import (
    Plantings,
    minutes_to_refill,
    readily_available,
    stand_on,
    step,
)

SOWN = dt.date(2027, 1, 1)
BEANS = Plantings(SOWN.toordinal(), 0.15, 1.19, 0.35, 25, 25, 30, 20, 0.2, 0.6, 0.45, False, 0.1)


def stand(day, **changes):
    return stand_on(Plantings(*np.array([BEANS._replace(**changes)], float).T), SOWN + dt.timedelta(days=day - 1))


def hours(depletion, daily, etc=4, taw=100, mm_an_hour=2):
    arrays = np.array([[depletion], [taw], [0.5], [etc], [mm_an_hour]], float)
    return minutes_to_refill(*arrays, daily, step_minutes=60).item() / 60


def minutes(depletion, daily, etc=4, taw=100, mm_an_hour=2):
    figures = np.array([[depletion], [taw], [0.5], [etc], [mm_an_hour]], float)
    return minutes_to_refill(*figures, daily, step_minutes=1).item()


@pytest.mark.parametrize(
    ("root_m", "fraction", "taw_mm", "raw_mm"),
    [
        (0.4, 0.30, [36, 68, 48], [11, 20, 14]),
        (0.8, 0.40, [72, 136, 96], [29, 54, 38]),
        (1.2, 0.55, [108, 204, 144], [59, 112, 79]),
    ],
)
def test_example_36_of_the_book(root_m, fraction, taw_mm, raw_mm):
    taws = [stand(60, root_m=root_m, holds=holds).taw.item() for holds in (0.15 - 0.06, 0.32 - 0.15, 0.35 - 0.23)]
    assert [round(taw) for taw in taws] == taw_mm
    assert [round(readily_available(taw, fraction, 5)) for taw in taws] == raw_mm


def test_example_37_of_the_book():
    depletion = 55
    days = []
    for _ in range(10):
        days.append(step(depletion, taw=160, raw=64, etc=1.2 * 5, water=0))
        depletion = days[-1].depletion
    assert [round(day.ks, 2) for day in days] == [1, 1, 0.97, 0.91, 0.85, 0.80, 0.75, 0.70, 0.66, 0.62]
    assert [round(day.et, 1) for day in days] == [6, 6, 5.8, 5.4, 5.1, 4.8, 4.5, 4.2, 3.9, 3.7]
    assert [round(day.depletion, 1) for day in days] == [61, 67, 72.8, 78.3, 83.4, 88.2, 92.6, 96.9, 100.8, 104.5]


@pytest.mark.parametrize(("day", "kc"), [(0, 0), (1, 0.15), (20, 0.15), (40, 0.77), (70, 1.19), (95, 0.56), (101, 0)])
def test_kc_follows_the_curve_from_planting_to_harvest(day, kc):
    assert round(stand(day).kc.item(), 2) == kc
    assert stand(day).is_growing.item() == bool(kc)


def test_a_perennial_repeats_its_curve_and_keeps_its_roots():
    again = stand(140, is_perennial=True)
    assert again.kc.item() == pytest.approx(stand(40).kc.item())
    assert again.taw.item() == pytest.approx(60)


def test_roots_deepen_until_mid_season():
    assert [stand(day).taw.item() for day in (1, 26, 51, 90)] == pytest.approx([20, 40, 60, 60])


def test_a_thirstier_day_leaves_less_readily_available():
    assert readily_available(100, 0.5, np.array([0, 5, 10, 30])).tolist() == pytest.approx([70, 50, 30, 10])


@given(
    st.floats(2, 400),
    st.floats(0.1, 0.8),
    st.lists(st.tuples(st.floats(0, 20), st.just(0) | st.floats(0, 200)), max_size=60),
)
def test_water_is_conserved(taw, fraction, days):
    depletion = gained = 0
    for etc, water in days:
        day = step(depletion, taw, readily_available(taw, fraction, etc), etc, water)
        depletion = day.depletion
        gained += water - day.et - day.drainage
        assert gained == pytest.approx(-depletion, abs=1e-6)
        assert 0 <= depletion <= taw + 1e-9
        assert 0 <= day.et <= etc
        assert day.drainage == 0 or (day.drainage > 0 and depletion == 0)


def test_a_daily_refill_is_to_the_nearest_hour():
    assert [hours(depletion, daily=True) for depletion in (0, 0.9, 1.1, 6.9, 20, 90)] == [0, 0, 1, 3, 10, 24]


def test_the_other_policy_waits_until_the_day_could_spend_the_readily_available_water():
    assert [hours(depletion, daily=False) for depletion in (0, 20, 44, 46)] == [0, 0, 0, 23]


@pytest.mark.parametrize("daily", [True, False])
def test_shallow_roots_that_spend_their_water_within_a_day_are_not_left_under_stress(daily):
    depletion = 0
    taw = 18
    etc = 8
    for _ in range(20):
        day = step(depletion, taw, readily_available(taw, 0.5, etc), etc, 2 * hours(depletion, daily, etc, taw))
        depletion = day.depletion
        assert day.ks == 1


@pytest.mark.parametrize(("depletion", "expected"), [(2.34, 70), (0.5, 15), (0.4, 0), (60, 1440)])
def test_by_the_minute_a_refill_is_exact_unless_it_is_too_short_or_too_long(depletion, expected):
    assert minutes(depletion, daily=True) == expected


def test_a_crop_that_cannot_wait_gets_the_shortest_run():
    assert minutes(1, daily=True, taw=10, mm_an_hour=20) == 15
