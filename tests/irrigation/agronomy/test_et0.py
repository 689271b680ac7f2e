import datetime as dt

import pytest

from irrigation.agronomy.et0 import Site, daily_et0

UCCLE = Site(50.8, 100)
JULY_6 = dt.date(2015, 7, 6)
EXAMPLE_18 = {"tmax_c": 21.5, "tmin_c": 12.3, "rh_max": 84, "rh_min": 63, "wind_ms": 2.78}
LYON = Site(45.72, 200, wind_height_m=2)
JULY_15 = dt.date(2015, 7, 15)
EXAMPLE_20 = {"tmax_c": 26.6, "tmin_c": 14.8}


@pytest.mark.parametrize("light", [{"sunshine_h": 9.25}, {"radiation_mj": 22.07}])
def test_example_18_of_the_book(light):
    et0 = daily_et0(UCCLE, JULY_6, EXAMPLE_18 | light)
    assert et0.mm == pytest.approx(3.88, abs=0.005)
    assert et0.estimated == []


def test_example_20_of_the_book_has_temperatures_alone():
    et0 = daily_et0(LYON, JULY_15, EXAMPLE_20)
    assert round(et0.mm, 2) == 4.56
    assert et0.estimated == ["radiation", "humidity", "wind"]


@pytest.mark.parametrize(("wind", "expected"), [(1, 4.2), (3, 4.8)])
def test_example_20_with_the_stations_usual_wind(wind, expected):
    et0 = daily_et0(LYON, JULY_15, EXAMPLE_20, usual_wind_ms=wind)
    assert round(et0.mm, 1) == expected
    assert "wind" in et0.estimated


def test_the_coast_has_more_light_for_the_same_range_of_temperature():
    light = 0.19 * (26.6 - 14.8) ** 0.5 * 40.55
    expected = daily_et0(LYON, JULY_15, EXAMPLE_20 | {"radiation_mj": light}).mm
    assert daily_et0(LYON._replace(is_coastal=True), JULY_15, EXAMPLE_20).mm == pytest.approx(expected, abs=0.01)


def test_mean_humidity_serves_where_there_are_no_extremes():
    values = {"tmax_c": 21.5, "tmin_c": 12.3, "wind_ms": 2.78, "sunshine_h": 9.25, "rh_mean": 100 * 1.409 / 1.997}
    et0 = daily_et0(UCCLE, JULY_6, values)
    assert et0.mm == pytest.approx(3.88, abs=0.005)
    assert et0.estimated == []


@pytest.mark.parametrize("radiation", [0, 44])
def test_radiation_that_no_sky_gives_is_estimated_instead(radiation):
    without = daily_et0(UCCLE, JULY_6, EXAMPLE_18).mm
    et0 = daily_et0(UCCLE, JULY_6, EXAMPLE_18 | {"radiation_mj": radiation})
    assert et0.mm == without
    assert et0.estimated == ["radiation"]
