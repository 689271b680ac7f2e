"""A warm day takes 6 mm from each sector, and an hour gives 1 mm back."""

import pytest

from irrigation.agronomy.computed_demand import compute_demand, has_fresh_weather
from irrigation.district.day_demand import Origin, demand_by_sector, type_demand
from irrigation.district.models import DayDemand, District, Property
from irrigation.refusal import RefusalError
from scheduling.models import OrderLine
from scheduling.planning.water_given import ScheduledWater
from tests.factories import DATE, DAY, HEADER, at, issue_day, load_demand
from tests.irrigation.agronomy.fields import computed, days_of, make_sector, make_station, type_day


def test_yesterdays_weather_becomes_todays_order(station):
    make_sector()
    issue_day(DATE)
    line = OrderLine.objects.get()
    assert line.minutes == 6 * 60
    assert line.volume_m3 == 75
    assert line.depth_mm == 6
    assert [row.origin for row in demand_by_sector(DATE).values()] == [Origin.COMPUTED]


def test_area_efficiency_and_rain_set_the_hours(station):
    type_day(station, rain_mm=2)
    sectors = make_sector(), make_sector("Wide", area_ha=2), make_sector("Leaky", efficiency=20)
    hours = computed()
    assert [hours[sector.pk] for sector in sectors] == [4, 8, 16]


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
    seen = {typed.pk: 60 * computed()[typed.pk] if is_computed_first else None}
    load_demand(HEADER + "Lote 1;Ana;Setor 1;12,5;3;2\n")
    type_demand(DATE, {typed.pk: 0}, seen, "maria")
    assert computed() == {imported.pk: 2, typed.pk: 0, left.pk: 6}
    origins = [demand_by_sector(DATE)[sector.pk].origin for sector in (imported, typed, left)]
    assert origins == [Origin.IMPORTED, Origin.TYPED, Origin.COMPUTED]


def test_the_district_may_wait_until_the_readily_available_water_is_spent(night):
    District.objects.update(refill=District.Refill.WHEN_SPENT)
    sector = make_sector(flow_m3h=25)
    assert [computed(night(number))[sector.pk] for number in range(6)] == [0, 0, 0, 0, 0, 18]
    issue_day(DATE + 5 * DAY)
    assert computed(night(6)) == {sector.pk: 0}
    assert {day["ks"] for day in days_of(sector)} == {1}


def test_with_no_fresh_weather_the_night_goes_on_from_the_last_week_and_notes_it(district, station, night):
    sector = make_sector()
    type_day(station, rain_mm=6)
    assert computed() == {sector.pk: 0}
    assert DayDemand.objects.get().weather_until is None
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


def test_a_property_with_a_rain_gauge_takes_its_own_rain_and_the_main_stations_et0(district, station, now):
    gauge = make_station("Gauge", latitude=None)
    near, far = make_sector(), make_sector(property_name="Lote 2")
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


def test_today_says_when_planted_sectors_got_no_hours(operator, station):
    make_sector(property_name="Lote 9")
    issue_day(DATE)
    assert "no hours computed" not in operator.get(f"/days/{DATE}/").text
    station.readings.all().delete()
    load_demand()
    issue_day(DATE)
    assert "Planted sectors with no hours computed: 1." in operator.get(f"/days/{DATE}/").text
