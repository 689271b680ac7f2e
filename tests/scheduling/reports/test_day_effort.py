import pytest

from scheduling.models import ServiceOrder
from tests.factories import DATE, DAY, issue_day, load_demand
from tests.support.pages import words
from tests.support.schedules import A1, A2, B1
from tests.support.timetables import TIMES, issue_by_the_minute, issue_times

NEXT = DATE + DAY


@pytest.fixture
def two_days(operator):
    issue_by_the_minute()
    load_demand(date=NEXT)
    issue_day(NEXT)
    issue_times(TIMES, NEXT)


def page(client, date):
    return words(client.get(f"/days/{date}/"))


def test_visits_and_lots_woken_are_shown(operator, two_days):
    assert "Visits per lot: 2.5 Lots woken at night (23:00–05:00): 1" in page(operator, DATE)


def test_a_lot_with_no_water_is_left_out_of_the_mean(operator, two_days):
    issue_times(TIMES | {B1: []})
    assert "Visits per lot: 3.0" in page(operator, DATE)


def test_a_day_with_no_water_shows_nothing(operator, two_days):
    issue_times({A1: [], A2: [], B1: []})
    assert "Visits" not in page(operator, DATE)


def test_orders_are_compared_with_the_current_version_of_the_day_before(operator, two_days):
    assert "Orders changed since yesterday: 0" in page(operator, NEXT)
    issue_times(TIMES | {B1: [(0, 179)]})
    assert "Orders changed since yesterday: 1" in page(operator, NEXT)


def test_a_first_day_is_compared_with_nothing(operator, two_days):
    assert "since yesterday" not in page(operator, DATE)


def test_orders_of_the_first_release_are_neither_counted_nor_compared(operator, two_days):
    ServiceOrder.objects.filter(schedule__date=DATE).update(routine=None, visits=None, night_visits=None, starts=None)
    assert "Visits" not in page(operator, DATE)
    assert "since yesterday" not in page(operator, NEXT)
