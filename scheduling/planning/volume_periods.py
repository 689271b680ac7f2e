"""The month and the year over which the outorga grants a volume: what is used, the pace, and when it would run out."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Literal

from django.utils import timezone

from irrigation.district.models import District
from irrigation.district.operating_day import DAY, running_date
from irrigation.district.rules.limits import Limits
from scheduling.planning.volume_used import VOLUME_DECIMALS, first_day_of_use, used_by_day

RECENT_DAYS = 7  # a whole week, so that days of rest count as often as they will come


@dataclass(frozen=True)
class VolumePeriod:
    kind: Literal["month", "year"]
    granted_m3: Decimal
    weights: Mapping[dt.date, float]  # of each of its days, in their order
    used: Mapping[dt.date, Decimal]  # m³, of the days that are issued
    today: dt.date
    first_counted: dt.date  # nothing is known of the days before the district's first, so they have no part

    @property
    def first(self) -> dt.date:
        return min(self.weights)

    @property
    def last(self) -> dt.date:
        return max(self.weights)

    @property
    def used_m3(self) -> Decimal:
        return sum(self.used.values(), Decimal(0))

    @property
    def left_m3(self) -> Decimal:
        return max(self.granted_m3 - self.used_m3, Decimal(0))

    @cached_property
    def parts_m3(self) -> dict[dt.date, float]:
        """Each day's part of the volume."""
        weights = {day: weight if day >= self.first_counted else 0 for day, weight in self.weights.items()}
        whole = sum(weights.values()) or 1
        return {day: float(self.granted_m3) * weight / whole for day, weight in weights.items()}

    def left_for(self, date: dt.date) -> Decimal:
        """What the other days leave."""
        return max(self.granted_m3 - self.used_m3 + self.used.get(date, 0), Decimal(0))

    def paced_for(self, date: dt.date) -> Decimal:
        """The day's part and what earlier days saved. A district that is ahead of the pace spreads what is left."""
        paced_m3 = max(self._part_and_savings(date), self._part_of_what_is_left(date))
        return round(Decimal(paced_m3), VOLUME_DECIMALS)

    def _part_and_savings(self, date: dt.date) -> float:
        """A day that is still to be issued keeps its part, and a later one keeps the savings that it was given."""
        savings = 0.0
        savings_from_the_date = []
        for day, part in self.parts_m3.items():
            if day == date:
                savings += part
            elif not self._is_to_be_issued(day):
                savings += part - float(self.used.get(day, 0))
            if day >= date:
                savings_from_the_date.append(savings)
        return min(savings_from_the_date)

    def _part_of_what_is_left(self, date: dt.date) -> float:
        if not self.weights[date]:
            return 0
        sharing = sum(weight for day, weight in self.weights.items() if day == date or self._is_to_be_issued(day))
        return float(self.left_for(date)) * self.weights[date] / sharing

    def _is_to_be_issued(self, day: dt.date) -> bool:
        return day >= self.today and day not in self.used

    def expected_m3(self) -> dict[dt.date, float]:
        """For each day still to be issued: its part, times how the last week's use compares with that week's parts."""
        latest = max((day for day in self.used if day <= self.today + DAY), default=None)
        if latest is None:
            return {}
        week = [
            day for day in self.weights if max(latest - RECENT_DAYS * DAY, self.first_counted - DAY) < day <= latest
        ]
        week_part = sum(self.parts_m3[day] for day in week)
        if not week_part:
            return {}
        rate = float(sum(self.used.get(day, 0) for day in week)) / week_part
        return {day: rate * part for day, part in self.parts_m3.items() if self._is_to_be_issued(day)}

    def runs_out_on(self) -> dt.date | None:
        """The first day for which too little is left, at the last week's rate. None if it lasts to the end."""
        expected = self.expected_m3()
        total_m3 = 0.0
        for day in self.weights:
            total_m3 += float(self.used[day]) if day in self.used else expected.get(day, 0)
            if round(total_m3) > round(self.granted_m3):
                return day
        return None


def volume_periods(
    date: dt.date, limits: Limits, expected_m3: Mapping[dt.date, Decimal] | None = None
) -> list[VolumePeriod]:
    """The date's month and its year, if the outorga limits their volumes."""
    if limits.monthly_m3 is None and limits.yearly_m3 is None:
        return []
    used = dict(expected_m3 or {}) | used_by_day(date.replace(month=1, day=1), date.replace(month=12, day=31))
    today = running_date(District.objects.get(), timezone.now())
    first_counted = min(first_day_of_use() or today, today, date)

    def period(kind: Literal["month", "year"], granted_m3: Decimal, weights: dict[dt.date, float]) -> VolumePeriod:
        used_in_it = {day: volume_m3 for day, volume_m3 in used.items() if day in weights}
        return VolumePeriod(kind, granted_m3, weights, used_in_it, today, first_counted)

    periods = []
    if limits.monthly_m3 is not None:
        periods.append(period("month", limits.monthly_m3, limits.pace.weights_in_the_month(date)))
    if limits.yearly_m3 is not None:
        periods.append(period("year", limits.yearly_m3, limits.pace.weights_in_the_year(date)))
    return periods
