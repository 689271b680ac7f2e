import pytest

from tests.irrigation.agronomy.fields import make_station, type_day


@pytest.fixture
def station(district):
    station = make_station()
    type_day(station)
    return station
