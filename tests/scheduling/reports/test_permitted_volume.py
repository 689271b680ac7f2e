"""What the outorga permitted in a period, where it limits a month's or a year's volume. Each day uses 170 m³."""

import datetime as dt

import pytest

from irrigation.district.models import Outorga, OutorgaMonth
from scheduling.reports.period import Period
from tests.factories import DATE, DAY, issue_day, load_demand

NEXT_MONTH = dt.date(2027, 4, 1)


@pytest.mark.parametrize(
    ("monthly_m3", "yearly_m3", "permitted_m3"), [(1000, None, 830), (None, 1000, 660), (600, 1000, 430)]
)
def test_it_is_what_the_days_outside_the_period_left(district, monthly_m3, yearly_m3, permitted_m3):
    OutorgaMonth.objects.update(monthly_m3=monthly_m3)
    Outorga.objects.update(yearly_m3=yearly_m3)
    for date in DATE, DATE + DAY, DATE + 2 * DAY, NEXT_MONTH:
        load_demand(date=date)
        issue_day(date)
    assert Period(DATE, DATE + DAY).totals().permitted_m3 == permitted_m3
