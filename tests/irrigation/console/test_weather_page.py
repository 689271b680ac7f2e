import re

import pytest
from django.urls import reverse

from irrigation.agronomy.models import Reading
from tests.factories import DATE, DAY, make_user
from tests.irrigation.agronomy.fields import WARM, make_station, type_day

WEATHER = "/weather/"


def figures_of(date):
    return Reading.objects.get(date=date).values


def test_with_no_station_the_page_says_how_to_start(district, operator):
    assert "import a file from INMET" in operator.get(WEATHER).text


def test_a_station_with_no_position_asks_for_it(district, operator):
    type_day(make_station(latitude=None))
    page = operator.get(WEATHER).text
    assert "has no position" in page
    assert re.search(r"<td>\s*no ET0\s*</td>", page)


def test_a_typed_day_shows_its_estimates_and_that_its_rain_is_unknown(district, operator):
    make_station()
    page = operator.post(WEATHER, {"date": DATE - DAY, "tmax_c": "33,5", "tmin_c": "21"}, follow=True).text
    assert figures_of(DATE - DAY) == {"tmax_c": 33.5, "tmin_c": 21}
    assert re.search(r'<td class="number">\s*unknown\s*</td>', page)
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
