import pytest

from tests.factories import DATE, DAY, at
from tests.irrigation.agronomy.fields import make_station, type_day


@pytest.fixture
def station(district):
    """With the weather of the day before `factories.DATE`."""
    station = make_station()
    type_day(station)
    return station


@pytest.fixture
def night(station, time_machine):
    """Go to 02:00 of the day so many after DATE, and type the weather of the day before unless it is late."""

    def go(number, is_late=False, **weather):
        date = DATE + number * DAY
        time_machine.move_to(at(2, date=date), tick=False)
        if not is_late:
            type_day(station, date - DAY, **weather)
        return date

    return go
