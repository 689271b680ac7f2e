import pytest

from tests.irrigation.agronomy.weather_files import DATE, WHOLE, day, hourly, load


def test_a_short_gap_is_filled_and_marked_but_its_rain_is_unknown(district):
    load(hourly(blank=[10, 11, 12]))
    assert day() == WHOLE | {"rain_mm": None, "et0_basis": "estimated"}


@pytest.mark.parametrize("blank", [[10, 11, 12, 13], range(19, 25)])
def test_a_long_gap_gives_no_et0(district, blank):
    load(hourly(blank=blank))
    assert day() == dict.fromkeys(WHOLE) | {"date": DATE}


def test_a_file_that_ends_with_the_date_in_utc_gives_that_days_et0_until_the_rest_comes(district):
    load(hourly(ends=range(21)))
    assert day() == WHOLE | {"rain_mm": None, "et0_basis": "estimated"}
    load(hourly(ends=range(21, 25)))
    assert day() == WHOLE
