from irrigation.agronomy.typed_weather import type_weather
from irrigation.district.models import Station
from tests.irrigation.agronomy.weather_files import DATE, WHOLE, day, hourly, load


def test_typed_figures_come_before_the_files_until_they_are_taken_back(district):
    load(hourly())
    type_weather(Station.objects.get(), DATE, {"rain_mm": 30}, "maria")
    assert day() == WHOLE | {"rain_mm": 30}
    type_weather(Station.objects.get(), DATE, {}, "maria")
    assert day() == WHOLE
