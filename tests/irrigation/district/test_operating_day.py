import datetime as dt

import pytest

from irrigation.district.models import District
from irrigation.district.operating_day import coming_date, operating_day, running_date
from tests.factories import DATE, DAY, at


def test_a_day_runs_from_six_to_six():
    day = operating_day(District(), DATE)
    assert day.starts_at == at(6)
    assert day.ends_at == at(6, date=DATE + DAY)
    assert day.window_count == 24


@pytest.mark.parametrize(("now", "running"), [(at(0, 1), DATE - DAY), (at(5, 59), DATE - DAY), (at(6), DATE)])
def test_the_running_day_outlasts_midnight(now, running):
    assert running_date(District(), now) == running
    assert coming_date(District(), now) == running + DAY


@pytest.mark.parametrize(("now", "begun"), [(at(5, 59), 0), (at(6), 1), (at(7, 30), 2), (at(9, date=DATE + DAY), 24)])
def test_windows_that_have_begun(now, begun):
    assert operating_day(District(), DATE).windows_begun(now) == begun


@pytest.mark.parametrize(
    ("date", "night"), [(dt.date(2027, 3, 27), [0, 1, 3, 4, 5]), (dt.date(2027, 10, 30), [0, 1, 2, 2, 3, 4, 5])]
)
def test_a_day_on_which_the_clocks_change(date, night):
    day = operating_day(District(time_zone="Europe/Madrid"), date)
    assert [day.clock(window).hour for window in range(day.window_count)] == [*range(6, 24), *night]
