"""Figures for a period, from each day's current version. They are planned volumes, not measured ones."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from statistics import fmean
from typing import NamedTuple

from django.db.models import QuerySet, Sum

from scheduling.models import MissedOrder, Schedule, ServiceOrder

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
    cost: Decimal | int
    missed: Missed


class WindowFlow(NamedTuple):
    clock: dt.datetime
    flow_m3h: float
    limit_m3h: float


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
            permitted_m3=sum(schedule.permitted_m3 for schedule in self.schedules),
            unserved_m3=sum(schedule.unserved_m3 for schedule in self.schedules),
            cost=sum(schedule.cost for schedule in self.schedules),
            missed=Missed(missed["volume_m3__sum"] or 0, missed["cost__sum"] or 0),
        )

    def window_flows(self) -> Iterator[WindowFlow]:
        for schedule in self.schedules:
            for window, (flow, limit) in enumerate(zip(schedule.flows, schedule.flow_limits, strict=True)):
                yield WindowFlow(schedule.day.clock(window), flow, limit)

    def flows_by_hour(self) -> list[HourFlows]:
        windows_by_hour = defaultdict(list)
        for window in self.window_flows():
            windows_by_hour[window.clock.hour].append(window)
        return [
            HourFlows(
                hour=hour,
                mean_m3h=fmean(window.flow_m3h for window in windows),
                highest_m3h=max(window.flow_m3h for window in windows),
                highest_limit_m3h=max(window.limit_m3h for window in windows),
            )
            for hour, windows in windows_by_hour.items()
        ]
