import pytest
from django.urls import reverse

from irrigation.district.day_demand import type_demand
from irrigation.district.models import District
from scheduling.models import MissedOrder
from tests.factories import DATE, DAY, at, issue_day, make_user
from tests.irrigation.agronomy.fields import computed, computed_minutes, make_sector, make_station, type_day


def sector_page(client, sector):
    return client.get(reverse("balance", args=[sector.pk])).text


def test_a_sectors_page_plots_its_root_zone_and_explains_the_hours(station, operator):
    sector = make_sector()
    type_day(station, rain_mm=2)
    computed()
    response = operator.get(reverse("balance", args=[sector.pk]))
    assert "lacks 4 mm, so it gets 4 h at 12.5 m³/h: 50 m³, or 4 mm after losses.</p>" in response.text
    plotted = {series.title: round(series.values[0]) for series in response.context["chart"].series}
    assert plotted == {"Irrigation": 0, "Rain": 2, "Depletion at the end of the day": 4, "Stress begins": 46}


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"area_ha": 10}, "The rest comes later."),
        ({"wetted": 8}, "which would otherwise bring stress."),
        ({"suspended": True}, "the sector is suspended"),
        ({"planted_on": DATE + DAY}, "no crop is growing"),
        ({"wetted": 8, "allowed_hours": "10:10-10:50"}, "no hour is left"),
    ],
)
def test_the_sentence_says_why_the_hours_differ_from_the_depletion(station, operator, fields, reason):
    sector = make_sector(**fields)
    computed()
    assert reason in sector_page(operator, sector)


@pytest.mark.parametrize(
    ("fields", "sentence"),
    [
        ({"area_ha": 0.2}, "so it gets 1 h 12 at 12.5 m³/h: 15 m³, or 6 mm after losses.</p>"),
        ({"area_ha": 0.02}, "too little for a run of 15 min. It waits."),
        ({"area_ha": 0.02, "wetted": 8}, "That is the shortest run"),
    ],
)
def test_the_sentence_explains_minutes(station, operator, fields, sentence):
    sector = make_sector(**fields)
    computed_minutes()
    assert sentence in sector_page(operator, sector)


def test_the_sentence_says_when_a_sector_can_wait(station, operator):
    District.objects.update(refill=District.Refill.WHEN_SPENT)
    sector = make_sector()
    computed()
    assert "lacks 6 mm, and stress begins at 46 mm, so it does not irrigate." in sector_page(operator, sector)


def test_a_sector_with_no_crop_shows_where_its_hours_came_from(district, operator):
    sector = make_sector(crop=None)
    type_demand(DATE, {sector.pk: 180}, {sector.pk: None}, "maria")
    page = sector_page(operator, sector)
    assert "it has 3 h. Origin: typed." in page
    assert "that has a crop, a soil" in page


def test_the_day_says_when_its_weather_is_not_fresh(district, operator):
    station = make_station()
    day_page = reverse("day", args=[DATE])
    make_sector()
    type_day(station, DATE - 3 * DAY)
    computed()
    assert "No fresh weather." in operator.get(day_page).text
    type_day(station)
    computed()
    assert "No fresh weather." not in operator.get(day_page).text


@pytest.mark.parametrize("who", ["operator", "farmer"])
def test_saying_that_an_order_was_not_carried_out_brings_its_water_back(station, operator, time_machine, who):
    sector = make_sector()
    issue_day()
    time_machine.move_to(at(5, 30, DATE + DAY), tick=False)
    operator.force_login(make_user("olga"))
    if who == "farmer":
        operator.logout()
        operator.post(reverse("farmer-missed", args=[sector.property.link_key, DATE, sector.property_id]))
    else:
        operator.post(reverse("mark-missed", args=[DATE, sector.property_id]))
    assert MissedOrder.objects.count() == 1
    assert computed(DATE + DAY) == {sector.pk: 12}
