"""A warm day takes 6 mm from each sector, and an hour gives 1 mm back."""

import random
from decimal import Decimal

import pytest

from irrigation.agronomy.computed_demand import compute_demand, has_fresh_weather
from irrigation.agronomy.models import BalanceDay
from irrigation.agronomy.water_balance import history
from irrigation.district.day_demand import Origin, asked_on, type_demand
from irrigation.district.models import DayDemand, District, OutorgaMonth, Property, Sector
from irrigation.refusal import RefusalError
from scheduling.farmers.missed_orders import report_missed, withdraw_missed
from scheduling.models import OrderLine
from scheduling.planning.water_given import ScheduledWater
from tests.factories import DATE, DAY, HEADER, at, issue_day, load_demand
from tests.irrigation.agronomy.fields import computed, days_of, make_sector, make_station, type_day


@pytest.fixture
def night(station, time_machine):
    """Go to 02:00 of the day so many after DATE, and type the weather of the day before unless it is late."""

    def go(number, is_late=False, **weather):
        date = DATE + number * DAY
        time_machine.move_to(at(2, date=date), tick=False)
        if not is_late:
            type_day(station, date - DAY, **weather)
        return date

    return go


def issue(date=DATE):
    return issue_day(date)


def from_scratch(sector, date):
    BalanceDay.objects.all().delete()
    return computed(date), days_of(sector)


def test_yesterdays_weather_becomes_todays_order(station):
    make_sector()
    issue()
    line = OrderLine.objects.get()
    assert (line.hours, line.volume_m3, line.depth_mm) == (6, 75, 6)
    assert [row.origin for row in asked_on(DATE).values()] == [Origin.COMPUTED]


def test_area_efficiency_and_rain_set_the_hours(station):
    type_day(station, rain_mm=2)
    sectors = make_sector(), make_sector("Wide", area_ha=2), make_sector("Leaky", efficiency=20)
    assert [computed()[each.pk] for each in sectors] == [4, 8, 16]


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
    issue()
    assert OrderLine.objects.get().blocks() == [range(18, 24)]
    assert computed(night(1)) == {sector.pk: 6}
    assert days_of(sector)[-1]["irrigation"] == pytest.approx(6)


def test_unserved_water_comes_back_the_next_day(night):
    sector = make_sector()
    OutorgaMonth.objects.update(daily_m3=25)
    issue()
    assert OrderLine.objects.get().unserved_hours == 4
    assert computed(night(1)) == {sector.pk: 10}


def test_only_the_current_version_counts(night):
    sector = make_sector()
    issue()
    type_demand(DATE, {sector.pk: 2}, {sector.pk: 6}, "maria")
    issue()
    assert computed(night(1)) == {sector.pk: 10}


def test_an_order_that_was_not_carried_out_comes_back_even_when_told_days_later(night):
    sector, other = make_sector(), make_sector(lot="Lote 2")
    order = issue().orders.get(property=sector.property)
    issue(night(1))
    date = night(2)
    assert computed(date) == {sector.pk: 6, other.pk: 6}
    for _ in range(2):
        report_missed(order, "maria", at(2, date=date))
        assert computed(date) == {sector.pk: 12, other.pk: 6}
    withdraw_missed(order, "maria")
    assert computed(date) == {sector.pk: 6, other.pk: 6}


def test_an_order_cannot_be_missed_before_its_day(station, now):
    make_sector()
    with pytest.raises(RefusalError, match="No hour of this order has begun"):
        report_missed(issue().orders.get(), "maria", now)


def test_running_again_changes_nothing(night):
    sector = make_sector()
    issue()
    date = night(1)
    first = computed(date), days_of(sector), list(DayDemand.objects.order_by("date").values())
    assert (computed(date), days_of(sector), list(DayDemand.objects.order_by("date").values())) == first


def test_late_weather_ends_as_if_it_had_come_in_time(station, night):
    sector = make_sector()
    issue()
    issue(night(1, is_late=True))
    date = night(2)
    assert computed(date) == {sector.pk: 6}
    type_day(station, DATE, rain_mm=4)
    late = computed(date), days_of(sector)
    assert late[0] == {sector.pk: 2}
    assert late == from_scratch(sector, date)


def test_a_skipped_night_is_caught_up_with(night):
    sector = make_sector()
    issue()
    night(1)
    date = night(2)
    skipped = computed(date), days_of(sector)
    assert skipped[0] == {sector.pk: 12}
    BalanceDay.objects.all().delete()
    orderly = [computed(DATE + number * DAY) for number in range(3)]
    assert skipped == (orderly[-1], days_of(sector))


@pytest.mark.parametrize("seed", range(3))
def test_in_any_order_of_events_the_stored_balance_is_the_orderly_one_and_conserves_water(station, night, seed):
    chance, sector, late = random.Random(seed), make_sector(wetted=30), []
    computed()
    for number in range(1, 11):
        date = night(number, is_late=True)
        late.append(date - DAY)
        chance.shuffle(late)
        while late and chance.random() < 0.6:
            type_day(station, late.pop(), tmax_c=chance.uniform(25, 40), rain_mm=chance.choice([0, 0, 3, 40]))
        if chance.random() < 0.3:
            computed(date + 2 * DAY)
        if chance.random() < 0.6:
            issue(date)
    hours, days = computed(date), days_of(sector)
    assert (hours, days) == from_scratch(sector, date)
    gained = sum(day["rain"] + day["irrigation"] - day["et"] - day["drainage"] for day in days)
    assert gained == pytest.approx(-days[-1]["depletion"], abs=1e-3)
    given = sum(line.depth_mm or 0 for line in OrderLine.objects.filter(order__schedule__date__lt=date))
    assert sum(day["irrigation"] for day in days) == pytest.approx(given)


def test_a_sector_added_after_a_look_ahead_loses_no_day(station, now):
    old = make_sector()
    compute_demand(DATE + 2 * DAY, ScheduledWater(), now)
    new = make_sector("Setor 2")
    compute_demand(DATE + 2 * DAY, ScheduledWater(), now)
    assert {pk: row.hours for pk, row in asked_on(DATE + 2 * DAY).items()} == {old.pk: 18, new.pk: 18}


@pytest.mark.parametrize(("days", "why"), [(-20, "is over"), (15, "at most 14 days ahead")])
def test_a_day_long_past_or_far_ahead_is_refused_and_leaves_the_balance_alone(station, now, days, why):
    sector = make_sector()
    type_day(station, DATE - 21 * DAY)
    with pytest.raises(RefusalError, match=why):
        compute_demand(DATE + days * DAY, ScheduledWater(), now)
    assert computed() == {sector.pk: 6}


@pytest.mark.parametrize("is_computed_first", [True, False])
def test_imported_and_typed_demand_win(station, is_computed_first):
    imported, typed, left = (make_sector(f"Setor {number}") for number in (1, 2, 3))
    seen = computed() if is_computed_first else {typed.pk: None}
    load_demand(HEADER + "Lote 1;Ana;Setor 1;12,5;3;2\n")
    type_demand(DATE, {typed.pk: 0}, seen, "maria")
    assert computed() == {imported.pk: 2, typed.pk: 0, left.pk: 6}
    origins = [asked_on(DATE)[each.pk].origin for each in (imported, typed, left)]
    assert origins == [Origin.IMPORTED, Origin.TYPED, Origin.COMPUTED]


def test_hours_are_capped_by_the_day_and_by_the_sectors_own(station):
    slow, brief = make_sector(area_ha=10), make_sector("Brief", allowed_hours="22:00-02:00")
    off = make_sector("Off", suspended=True)
    assert computed() == {slow.pk: 24, brief.pk: 4, off.pk: 0}


def test_sectors_of_one_pump_share_what_typed_hours_leave_of_its_day(station):
    large, small = make_sector(pump="A", area_ha=4), make_sector("Small", pump="a", area_ha=2)
    elsewhere = make_sector(lot="Lote 2", pump="A", area_ha=3)
    assert computed() == {large.pk: 16, small.pk: 8, elsewhere.pk: 18}
    typed = make_sector("Typed", pump="A")
    type_demand(DATE, {typed.pk: 12}, {typed.pk: None}, "maria")
    assert computed() == {large.pk: 8, small.pk: 4, typed.pk: 12, elsewhere.pk: 18}


def test_the_district_may_wait_until_the_readily_available_water_is_spent(night):
    District.objects.update(refill=District.Refill.WHEN_SPENT)
    sector = make_sector(flow_m3h=25)
    assert [computed(night(number))[sector.pk] for number in range(6)] == [0, 0, 0, 0, 0, 18]
    issue(DATE + 5 * DAY)
    assert computed(night(6)) == {sector.pk: 0}
    assert {day["ks"] for day in days_of(sector)} == {1}


def test_with_no_fresh_weather_the_night_goes_on_from_the_last_week_and_notes_it(district, station, night):
    sector = make_sector()
    type_day(station, rain_mm=6)
    assert (computed(), DayDemand.objects.get().weather_until) == ({sector.pk: 0}, None)
    date = night(2, is_late=True)
    assert not has_fresh_weather(district, date, at(2, date=date))
    assert computed(date) == {sector.pk: 12}
    assert DayDemand.objects.get(date=date).weather_until == DATE - DAY
    computed(night(2))
    assert has_fresh_weather(district, date, at(2, date=date))
    assert DayDemand.objects.get(date=date).weather_until is None


def test_with_no_weather_at_all_it_says_so(district):
    make_station()
    make_sector()
    with pytest.raises(RefusalError, match="no station has a day with ET0"):
        computed()


def test_a_lot_with_a_rain_gauge_takes_its_own_rain_and_the_main_stations_et0(district, station, now):
    gauge = make_station("Gauge", latitude=None)
    near, far = make_sector(), make_sector(lot="Lote 2")
    Property.objects.filter(name="Lote 2").update(station=gauge)
    assert computed() == {near.pk: 6, far.pk: 6}
    assert not has_fresh_weather(district, DATE, now)
    type_day(gauge, rain_mm=4)
    assert computed() == {near.pk: 6, far.pk: 2}
    assert has_fresh_weather(district, DATE, now)


def test_only_a_growing_crop_with_all_its_figures_gets_water(station):
    unplanted = make_sector(planted_on=DATE + DAY)
    make_sector("No area", area_ha=None)
    make_sector("Retired", retired=True)
    assert computed() == {unplanted.pk: 0}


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
    days = history(sector, DATE - DAY, date)
    assert len(days) == 122
    assert days[0]["depletion"] > 50


def test_today_says_when_planted_sectors_got_no_hours(operator, station):
    make_sector(lot="Lote 9")
    issue()
    assert "no hours computed" not in operator.get(f"/days/{DATE}/").text
    station.readings.all().delete()
    load_demand()
    issue()
    assert "Planted sectors with no hours computed: 1." in operator.get(f"/days/{DATE}/").text
