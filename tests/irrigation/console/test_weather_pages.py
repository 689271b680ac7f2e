import pytest
from django.urls import reverse

from irrigation.agronomy.models import Reading
from irrigation.district.day_demand import type_demand
from irrigation.district.models import District
from scheduling.models import MissedOrder
from tests.factories import DATE, DAY, at, issue_day, make_user
from tests.irrigation.agronomy.fields import WARM, computed, make_sector, make_station, type_day

WEATHER = "/weather/"


@pytest.fixture
def station(district):
    station = make_station()
    type_day(station)
    return station


def sector_page(client, sector):
    return client.get(reverse("balance", args=[sector.pk])).text


def figures_of(date):
    return Reading.objects.get(date=date).values


def test_with_no_station_the_page_says_how_to_start(district, operator):
    assert "import a file from INMET" in operator.get(WEATHER).text


def test_a_station_with_no_position_asks_for_it(district, operator):
    type_day(make_station(latitude=None))
    page = operator.get(WEATHER).text
    assert "has no position" in page
    assert "no ET0</td>" in page


def test_a_typed_day_shows_its_estimates_and_that_its_rain_is_unknown(district, operator):
    make_station()
    page = operator.post(WEATHER, {"date": DATE - DAY, "tmax_c": "33,5", "tmin_c": "21"}, follow=True).text
    assert figures_of(DATE - DAY) == {"tmax_c": 33.5, "tmin_c": 21}
    assert '<td class="number">unknown</td>' in page
    assert '<span class="tag">radiation</span>' in page
    assert 'value="33.5"' in page


@pytest.mark.parametrize(
    ("typed", "fault"),
    [
        ({"tmax_c": "20", "tmin_c": "25"}, "The minimum is above the maximum."),
        ({"rain_mm": "-1"}, "greater than or equal to 0"),
        ({"tmax_c": "330"}, "less than or equal to 57"),
        ({"date": DATE + DAY, "rain_mm": "1"}, "This day is still to come."),
        ({"date": "", "rain_mm": "1"}, "This field is required."),
    ],
)
def test_an_impossible_day_is_not_saved(station, operator, typed, fault):
    assert fault in operator.post(WEATHER, {"date": DATE - DAY} | typed).text
    assert figures_of(DATE - DAY) == WARM


def test_a_blank_erases_a_figure_only_if_the_form_showed_it(station, operator):
    date = DATE - 5 * DAY
    type_day(station, date)
    operator.post(WEATHER, {"date": date, "rain_mm": "12"})
    assert figures_of(date) == WARM | {"rain_mm": 12}
    operator.post(f"{WEATHER}?date={date}", {"date": date, "rain_mm": "12"})
    assert figures_of(date) == {"rain_mm": 12}


def test_a_viewer_cannot_type_weather(station, client):
    client.force_login(make_user("vera", "viewer"))
    assert client.post(WEATHER, {"date": DATE - DAY, "rain_mm": "9"}).status_code == 403
    assert figures_of(DATE - DAY) == WARM


@pytest.mark.parametrize("query", ["until=1901-01-01", "until=9999-12-31", "date=soon", "station=x"])
def test_an_odd_address_still_shows_the_station(station, operator, query):
    assert "Weather: A539" in operator.get(f"{WEATHER}?{query}").text


def test_the_days_can_be_downloaded(station, operator):
    lines = operator.get(reverse("weather-file", args=[station.pk, "csv"])).getvalue().decode().splitlines()
    assert len(lines) == 2
    assert lines[1].endswith("measured")


def test_a_sectors_page_plots_its_root_zone_and_explains_the_hours(station, operator):
    sector = make_sector()
    type_day(station, rain_mm=2)
    computed()
    response = operator.get(reverse("balance", args=[sector.pk]))
    assert "lacks 4 mm, so it gets 4 h at 12.5 m³/h: 50 m³, or 4 mm after losses.</p>" in response.text
    plotted = {each.title: round(each.values[0]) for each in response.context["chart"].series}
    assert plotted == {"Irrigation": 0, "Rain": 2, "Depletion at the end of the day": 4, "Stress begins": 46}


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"area_ha": 10}, "The rest comes later."),
        ({"wetted": 8}, "which would otherwise bring stress."),
        ({"suspended": True}, "the sector is suspended"),
        ({"planted_on": DATE + DAY}, "no crop is growing"),
        ({"wetted": 8, "allowed_hours": "10:10-10:50"}, "no hour is left"),
    ],
)
def test_the_sentence_says_why_the_hours_differ_from_the_depletion(station, operator, fields, words):
    sector = make_sector(**fields)
    computed()
    assert words in sector_page(operator, sector)


def test_the_sentence_says_when_a_sector_can_wait(station, operator):
    District.objects.update(refill=District.Refill.WHEN_SPENT)
    sector = make_sector()
    computed()
    assert "lacks 6 mm, and stress begins at 46 mm, so it does not irrigate." in sector_page(operator, sector)


def test_a_sector_with_no_crop_shows_where_its_hours_came_from(district, operator):
    sector = make_sector(crop=None)
    type_demand(DATE, {sector.pk: 3}, {sector.pk: None}, "maria")
    page = sector_page(operator, sector)
    assert "it has 3 h. Origin: typed." in page
    assert "that has a crop, a soil" in page


def test_the_day_says_when_its_weather_is_not_fresh(district, operator):
    station, page = make_station(), reverse("day", args=[DATE])
    make_sector()
    type_day(station, DATE - 3 * DAY)
    computed()
    assert "No fresh weather." in operator.get(page).text
    type_day(station)
    computed()
    assert "No fresh weather." not in operator.get(page).text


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
