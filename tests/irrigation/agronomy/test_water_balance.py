"""A warm day takes 6 mm from each sector, and an hour gives 1 mm back."""

import random
from decimal import Decimal

import pytest

from irrigation.agronomy.computed_demand import compute_demand
from irrigation.agronomy.models import BalanceDay
from irrigation.agronomy.water_balance import sector_history
from irrigation.district.day_demand import demand_by_sector, type_demand
from irrigation.district.models import DayDemand, OutorgaMonth, Sector
from irrigation.refusal import RefusalError
from scheduling.farmers.missed_orders import report_missed, withdraw_missed
from scheduling.models import OrderLine
from scheduling.planning.water_given import ScheduledWater
from tests.factories import DATE, DAY, at, issue_day
from tests.irrigation.agronomy.fields import computed, days_of, make_sector, type_day


def test_the_wetted_fraction_shrinks_what_the_soil_holds(station):
    sector = make_sector(wetted=40)
    computed()
    assert days_of(sector)[0]["taw"] == pytest.approx(40)


def test_a_storm_drains_and_no_hours_are_asked(station):
    sector = make_sector()
    type_day(station, rain_mm=50)
    assert computed() == {sector.pk: 0}
    assert days_of(sector)[0]["drainage"] == pytest.approx(44, abs=0.05)


def test_hours_that_are_still_to_run_at_night_count_as_given(night):
    sector = make_sector(allowed_hours="00:00-06:00")
    issue_day(DATE)
    assert OrderLine.objects.get().times == ((18 * 60, 24 * 60),)
    assert computed(night(1)) == {sector.pk: 6}
    assert days_of(sector)[-1]["irrigation"] == pytest.approx(6)


def test_unserved_water_comes_back_the_next_day(night):
    sector = make_sector()
    OutorgaMonth.objects.update(daily_m3=25)
    issue_day(DATE)
    assert OrderLine.objects.get().unserved_hours == 4
    assert computed(night(1)) == {sector.pk: 10}


def test_only_the_current_version_counts(night):
    sector = make_sector()
    issue_day(DATE)
    type_demand(DATE, {sector.pk: 120}, {sector.pk: 360}, "maria")
    issue_day(DATE)
    assert computed(night(1)) == {sector.pk: 10}


def test_an_order_that_was_not_carried_out_comes_back_even_when_told_days_later(night):
    sector, neighbour = make_sector(), make_sector(property_name="Lote 2")
    order = issue_day(DATE).orders.get(property=sector.property)
    issue_day(night(1))
    date = night(2)
    assert computed(date) == {sector.pk: 6, neighbour.pk: 6}
    for _ in range(2):
        report_missed(order, "maria", at(2, date=date))
        assert computed(date) == {sector.pk: 12, neighbour.pk: 6}
    withdraw_missed(order, "maria")
    assert computed(date) == {sector.pk: 6, neighbour.pk: 6}


def test_an_order_cannot_be_missed_before_its_day(station, now):
    make_sector()
    with pytest.raises(RefusalError, match="No hour of this order has begun"):
        report_missed(issue_day(DATE).orders.get(), "maria", now)


def test_running_again_changes_nothing(night):
    sector = make_sector()
    issue_day(DATE)
    date = night(1)
    hours = computed(date)
    days = days_of(sector)
    demands = list(DayDemand.objects.order_by("date").values())
    assert computed(date) == hours
    assert days_of(sector) == days
    assert list(DayDemand.objects.order_by("date").values()) == demands


def test_late_weather_ends_as_if_it_had_come_in_time(station, night):
    sector = make_sector()
    issue_day(DATE)
    issue_day(night(1, is_late=True))
    date = night(2)
    assert computed(date) == {sector.pk: 6}
    type_day(station, DATE, rain_mm=4)
    assert computed(date) == {sector.pk: 2}
    days = days_of(sector)
    BalanceDay.objects.all().delete()
    assert computed(date) == {sector.pk: 2}
    assert days_of(sector) == days


def test_a_skipped_night_is_caught_up_with(night):
    sector = make_sector()
    issue_day(DATE)
    night(1)
    date = night(2)
    assert computed(date) == {sector.pk: 12}
    days = days_of(sector)
    BalanceDay.objects.all().delete()
    computed(DATE)
    computed(DATE + DAY)
    assert computed(date) == {sector.pk: 12}
    assert days_of(sector) == days


@pytest.mark.parametrize("seed", range(3))
def test_in_any_order_of_events_the_stored_balance_is_the_orderly_one_and_conserves_water(station, night, seed):
    rng = random.Random(seed)
    sector = make_sector(wetted=30)
    late = []
    computed()
    for number in range(1, 11):
        date = night(number, is_late=True)
        late.append(date - DAY)
        rng.shuffle(late)
        while late and rng.random() < 0.6:
            type_day(station, late.pop(), tmax_c=rng.uniform(25, 40), rain_mm=rng.choice([0, 0, 3, 40]))
        if rng.random() < 0.3:
            computed(date + 2 * DAY)
        if rng.random() < 0.6:
            issue_day(date)
    hours = computed(date)
    days = days_of(sector)
    BalanceDay.objects.all().delete()
    assert computed(date) == hours
    assert days_of(sector) == days
    gained = sum(day["rain"] + day["irrigation"] - day["et"] - day["drainage"] for day in days)
    assert gained == pytest.approx(-days[-1]["depletion"], abs=1e-3)
    given = sum(line.depth_mm or 0 for line in OrderLine.objects.filter(order__schedule__date__lt=date))
    assert sum(day["irrigation"] for day in days) == pytest.approx(given)


def test_a_sector_added_after_a_look_ahead_loses_no_day(station, now):
    old = make_sector()
    compute_demand(DATE + 2 * DAY, ScheduledWater(), now)
    new = make_sector("Setor 2")
    compute_demand(DATE + 2 * DAY, ScheduledWater(), now)
    assert {pk: row.hours for pk, row in demand_by_sector(DATE + 2 * DAY).items()} == {old.pk: 18, new.pk: 18}


def test_a_corrected_area_shows_at_once(station):
    sector = make_sector()
    computed()
    Sector.objects.update(area_ha=Decimal("0.5"))
    assert computed() == {sector.pk: 3}


def test_old_days_are_dropped_and_the_balance_carries_on(night):
    sector = make_sector()
    computed()
    computed(night(100))
    date = night(130)
    assert computed(date) == {sector.pk: 24}
    days = sector_history(sector, DATE - DAY, date)
    assert len(days) == 122
    assert days[0]["depletion"] > 50
