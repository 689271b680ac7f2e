import datetime as dt

import pytest

from irrigation.agronomy.et0 import Site, daily_et0
from irrigation.agronomy.station_days import weather_days
from irrigation.district.models import Station
from tests.irrigation.agronomy.fields import WARM, make_station
from tests.irrigation.agronomy.weather_files import day, load
from tests.irrigation.spreadsheets.readers import case

FIRST = dt.date(2026, 9, 1)


def load_days(*changes):
    """A warm day for each change, from FIRST on."""
    make_station()
    lines = ["Data;Tmax;Tmin;RHmax;RHmin;Radiação;Vento;Chuva"]
    for number, change in enumerate(changes):
        lines.append(";".join(map(str, [FIRST + dt.timedelta(days=number), *(WARM | change).values()])))
    return load("\n".join(lines))


@pytest.mark.parametrize(("height_m", "wind_ms"), [(2, 0), (2, 0.3), (10, 0.6)])
def test_wind_counts_as_half_a_metre_a_second_at_least(height_m, wind_ms):
    at_the_limit = daily_et0(Site(-15, 450, wind_height_m=2), FIRST, WARM | {"wind_ms": 0.5}).mm
    calm = daily_et0(Site(-15, 450, height_m), FIRST, WARM | {"wind_ms": wind_ms}).mm
    assert calm == pytest.approx(at_the_limit, abs=0.001)


def test_one_day_of_no_wind_takes_the_lower_limit(district):
    load(case("wind-zero.csv"))
    calm = day(dt.date(2026, 9, 21))
    assert calm["et0_mm"] == 4.44
    assert calm["et0_basis"] == "estimated"


def test_days_on_end_of_no_wind_take_the_stations_usual_wind_and_are_reported(district):
    report = load_days({}, *[{"wind_ms": 0}] * 3)
    assert "wind sensor seems stuck" in report.warnings[0]
    assert "Days: 3, from 2 Sep 2026 to 4 Sep 2026." in report.warnings[0]
    second = FIRST + dt.timedelta(days=1)
    assert day(second)["et0_mm"] == round(daily_et0(Site(-15, 450), second, WARM).mm, 2)
    assert day(second)["et0_basis"] == "estimated"


def test_two_calm_days_are_weather(district):
    assert load_days({}, {"wind_ms": 0}, {"wind_ms": 0}, {}).warnings == []


@pytest.mark.parametrize(
    ("sensor", "change", "key"),
    [
        ("humidity", {"rh_min": 85}, "rh_max"),
        ("temperature", {"tmin_c": 33}, "tmax_c"),
        ("radiation", {"radiation_mj": 0}, "radiation_mj"),
    ],
)
def test_other_sensors_that_do_not_move_are_set_aside(district, sensor, change, key):
    assert f"{sensor} sensor seems stuck" in load_days(*[change] * 3).warnings[0]
    assert key not in weather_days(district, Station.objects.get())[0].values


def test_a_figure_that_repeats_while_the_weather_changes_is_kept_and_reported(district):
    report = load_days(*({"tmax_c": 30 + number, "radiation_mj": 20 + number} for number in range(7)))
    (warning,) = report.warnings
    assert "The figure for wind is the same for a week or more" in warning
    assert day(FIRST)["et0_basis"] == "measured"
