from irrigation.agronomy.et0 import Site, daily_et0
from irrigation.agronomy.typed_weather import type_weather
from tests.factories import DAY
from tests.irrigation.agronomy.fields import WARM, make_station, type_day
from tests.irrigation.agronomy.weather_files import BDMEP, DAILY_TITLES, DATE, WHOLE, day, hourly, load


def test_bdmeps_daily_rain_does_not_count_the_hours_of_the_day_before_again(district):
    load(hourly())
    load(BDMEP + DAILY_TITLES + "2024-03-13;60;30;22;\n2024-03-14;10;30;22;\n")
    assert day() == WHOLE
    assert day(DATE + DAY)["rain_mm"] == 10 - 15 * 0.2


def test_a_day_with_no_wind_takes_the_stations_own_mean(district):
    station = make_station()
    type_day(station, DATE - 2 * DAY, wind_ms=0.5)
    type_day(station, DATE - DAY, wind_ms=0.9)
    type_weather(station, DATE, {key: value for key, value in WARM.items() if key != "wind_ms"}, "maria")
    expected = round(daily_et0(Site(-15, 450), DATE, WARM | {"wind_ms": 0.7}).mm, 2)
    assert day()["et0_mm"] == expected
    assert day()["et0_basis"] == "estimated"
