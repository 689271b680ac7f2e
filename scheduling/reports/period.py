"""Figures for a period, from each day's current version. They are planned volumes, not measured ones."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby
from statistics import fmean
from typing import NamedTuple

from django.db.models import QuerySet, Sum

from irrigation.district.models import Outorga
from irrigation.district.operating_day import month_of
from scheduling.models import MissedOrder, Schedule, ServiceOrder
from scheduling.planning.volume_used import used_by_day

MOST_DAYS = 366
VOLUME_DECIMALS = 3
COST_DECIMALS = 2


class Missed(NamedTuple):
    """What was ordered and not carried out."""

    volume_m3: Decimal | int = 0
    cost: Decimal | int = 0

    @classmethod
    def rounded(cls, volume_m3: Decimal, cost: Decimal) -> "Missed":
        return cls(round(volume_m3, VOLUME_DECIMALS), round(cost, COST_DECIMALS))


class PeriodTotals(NamedTuple):
    volume_m3: Decimal | int
    permitted_m3: float
    unserved_m3: Decimal | int
    called_off_m3: float
    cost: Decimal | int
    missed: Missed


class WindowFlow(NamedTuple):
    clock: dt.datetime
    flow_m3h: float
    limit_m3h: float
    minutes: int


class HourFlows(NamedTuple):
    """The flows at one hour of the clock, over all days of the period."""

    hour: int
    mean_m3h: float
    highest_m3h: float
    highest_limit_m3h: float


def is_valid_period(first: dt.date, last: dt.date) -> bool:
    return 0 <= (last - first).days < MOST_DAYS


class Period:
    def __init__(self, first: dt.date, last: dt.date) -> None:
        current = Schedule.objects.filter(is_current=True, date__range=(first, last)).order_by("date")
        self.schedules = list(current.defer("canals", "solver_notes", "inputs", "energy_prices"))

    def orders(self) -> QuerySet[ServiceOrder]:
        return ServiceOrder.objects.filter(schedule__in=[schedule.pk for schedule in self.schedules]).order_by()

    def missed_orders(self) -> QuerySet[MissedOrder]:
        return MissedOrder.objects.filter(date__in=[schedule.date for schedule in self.schedules])

    def missed_by_date(self) -> dict[dt.date, Missed]:
        sums = self.missed_orders().values_list("date").annotate(Sum("volume_m3"), Sum("cost"))
        return {date: Missed.rounded(volume_m3, cost) for date, volume_m3, cost in sums}

    def totals(self) -> PeriodTotals:
        missed = self.missed_orders().aggregate(Sum("volume_m3"), Sum("cost"))
        return PeriodTotals(
            volume_m3=sum(schedule.volume_m3 for schedule in self.schedules),
            permitted_m3=self._permitted_m3(),
            unserved_m3=sum(schedule.unserved_m3 for schedule in self.schedules),
            called_off_m3=sum(schedule.called_off_m3 for schedule in self.schedules),
            cost=sum(schedule.cost for schedule in self.schedules),
            missed=Missed(missed["volume_m3__sum"] or 0, missed["cost__sum"] or 0),
        )

    def _permitted_m3(self) -> float:
        """Each day may use all that is left of its month's and year's volume, so the days do not simply add up."""
        outorgas = list(Outorga.objects.prefetch_related("months"))
        total_m3 = 0.0
        for year, of_year in groupby(self.schedules, lambda schedule: schedule.date.year):
            months = [list(days) for _month, days in groupby(of_year, lambda schedule: schedule.date.month)]
            year_m3 = sum(_permitted_in_month(days, outorgas) for days in months)
            year_days = [schedule for days in months for schedule in days]
            outorga = Outorga.in_force(outorgas, year_days[-1].date)
            whole_year = dt.date(year, 1, 1), dt.date(year, 12, 31)
            total_m3 += _within_grant(year_m3, outorga.yearly_m3 if outorga else None, year_days, whole_year)
        return total_m3

    def window_flows(self) -> Iterator[WindowFlow]:
        for schedule in self.schedules:
            for window, (flow, limit) in enumerate(zip(schedule.flows, schedule.flow_limits, strict=True)):
                yield WindowFlow(schedule.day.clock(window), flow, limit, schedule.window_minutes)

    def flows_by_hour(self) -> list[HourFlows]:
        windows_by_hour = defaultdict(list)
        for window in self.window_flows():
            windows_by_hour[window.clock.hour].append(window)
        return [
            HourFlows(
                hour=hour,
                mean_m3h=fmean([window.flow_m3h for window in windows], weights=[window.minutes for window in windows]),
                highest_m3h=max(window.flow_m3h for window in windows),
                highest_limit_m3h=max(window.limit_m3h for window in windows),
            )
            for hour, windows in windows_by_hour.items()
        ]


def _permitted_in_month(days: list[Schedule], outorgas: list[Outorga]) -> float:
    date = days[-1].date
    outorga = Outorga.in_force(outorgas, date)
    grants = outorga.months.all() if outorga else []
    granted_m3 = next((grant.monthly_m3 for grant in grants if grant.month == date.month), None)
    return _within_grant(sum(day.permitted_m3 for day in days), granted_m3, days, month_of(date))


def _within_grant(
    permitted_m3: float, granted_m3: Decimal | None, days: list[Schedule], granted_for: tuple[dt.date, dt.date]
) -> float:
    """At most what the grant's other days left of it, and at least what these days were given."""
    if granted_m3 is None:
        return permitted_m3
    first, last = days[0].date, days[-1].date
    used = used_by_day(*granted_for)
    other_days_m3 = sum(volume_m3 for date, volume_m3 in used.items() if not first <= date <= last)
    given_m3 = sum(day.volume_m3 for day in days)
    return min(permitted_m3, float(max(granted_m3 - other_days_m3, given_m3)))
