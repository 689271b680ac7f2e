"""What some properties are to get on each day that a request may name."""

import datetime as dt
from collections.abc import Collection
from typing import NamedTuple

from django.db.models import Sum

from irrigation.district.call_offs import call_off_by_sector, call_offs_on, minutes_left
from irrigation.district.day_demand import demand_before_requests
from irrigation.district.models import DayDemand, District, Sector, WaterRequest, WeeklyDemand
from irrigation.district.operating_day import operating_day
from irrigation.district.planned_demand import with_requests
from scheduling.farmers.requests.words import call_off_text, change_text
from scheduling.models import ServiceOrder


class DayAhead(NamedTuple):
    date: dt.date
    minutes: dict[int, int]  # asked, by sector id
    is_known: bool  # false while its sheet or its weather is still to come
    changes: list[str]  # what accepted requests ask
    call_offs: list[str]  # what has taken water out of it since
    ordered_minutes: int | None  # None until it is issued

    @property
    def total_minutes(self) -> int:
        return sum(self.minutes.values())


def day_ahead(district: District, date: dt.date, property_ids: Collection[int]) -> DayAhead:
    sectors = Sector.objects.filter(
        property__in=property_ids, suspended=False, retired=False, property__suspended=False
    )
    usual = demand_before_requests(date, sectors)
    requests = list(WaterRequest.objects.applying_on(date).filter(property__in=property_ids))
    demand = with_requests(usual, requests, sectors)
    minutes = {pk: district.planned_minutes(row.minutes) for pk, row in demand.items()}
    by_sector = call_off_by_sector(call_offs_on(date))
    call_offs = {pk: by_sector[pk] for pk, asked in minutes.items() if asked and pk in by_sector}
    for pk, call_off in call_offs.items():
        minutes[pk] = minutes_left(operating_day(district, date), call_off, minutes[pk])
    orders = ServiceOrder.objects.filter(schedule__date=date, schedule__is_current=True, property__in=property_ids)
    return DayAhead(
        date=date,
        minutes=minutes,
        is_known=bool(usual) or _is_known_to_be_nothing(date, property_ids),
        changes=list(dict.fromkeys(map(change_text, requests))),
        call_offs=list(dict.fromkeys(map(call_off_text, call_offs.values()))),
        ordered_minutes=orders.aggregate(minutes=Sum("minutes"))["minutes"],
    )


def _is_known_to_be_nothing(date: dt.date, property_ids: Collection[int]) -> bool:
    has_a_week = WeeklyDemand.objects.valid_on(date).filter(sector__property__in=property_ids).exists()
    return has_a_week or DayDemand.objects.filter(DayDemand.HAS_A_SHEET, date=date).exists()
