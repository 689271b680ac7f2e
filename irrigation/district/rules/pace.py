"""How an outorga's monthly and yearly volumes are spread over their days."""

import datetime as dt
from decimal import Decimal
from typing import NamedTuple

from irrigation.district.models import Outorga, OutorgaMonth
from irrigation.district.operating_day import DAY, month_of
from irrigation.spreadsheets.flow_and_power import M3H_IN

DAYS_A_WEEK = {Outorga.Pace.MONDAY_TO_FRIDAY.value: 5, Outorga.Pace.MONDAY_TO_SATURDAY.value: 6}


class Pace(NamedTuple):
    is_enforced: bool  # otherwise it is only drawn, to compare the use with
    days_a_week: int  # from Monday
    month_weights: tuple[float, ...]  # from January

    def weights_in_the_month(self, date: dt.date) -> dict[dt.date, float]:
        """1 for each day on which the district waters, and 0 for the others."""
        first, last = month_of(date)
        days = (first + number * DAY for number in range(last.day))
        return {day: float(day.weekday() < self.days_a_week) for day in days}

    def weights_in_the_year(self, date: dt.date) -> dict[dt.date, float]:
        """Each month's weight, shared among the days on which the district waters."""
        weights: dict[dt.date, float] = {}
        for month, month_weight in enumerate(self.month_weights, start=1):
            in_the_month = self.weights_in_the_month(dt.date(date.year, month, 1))
            a_day = month_weight / sum(in_the_month.values())
            weights |= {day: weight * a_day for day, weight in in_the_month.items()}
        return weights


def pace_of(outorga: Outorga, year: int) -> Pace:
    weights = tuple(float(_month_weight(grant, year)) for grant in outorga.months.all())
    return Pace(bool(outorga.pace), DAYS_A_WEEK.get(outorga.pace, 7), weights)


def _month_weight(grant: OutorgaMonth, year: int) -> Decimal:
    """Its part of the year, or else the most that it lets the district draw."""
    if grant.year_percent is not None:
        return grant.year_percent
    _first, last = month_of(dt.date(year, grant.month, 1))
    volumes = [grant.flow * M3H_IN[grant.outorga.unit] * grant.hours_a_day * last.day]
    if grant.daily_m3 is not None:
        volumes.append(grant.daily_m3 * last.day)
    if grant.monthly_m3 is not None:
        volumes.append(grant.monthly_m3)
    return min(volumes)
