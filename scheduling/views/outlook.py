"""The pages of the week ahead, and of the outorga's volume and the lots' quotas."""

import datetime as dt
from collections import defaultdict
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.cache import never_cache

from irrigation.district.models import District, Property
from irrigation.refusal import RefusalError
from irrigation.web.paging import page_of
from irrigation.web.search import matching, search_of
from scheduling.outlook.kept_week import current_week, is_quick_to_tell
from scheduling.outlook.volumes import outorga_volumes
from scheduling.outlook.week import CanalDay, DayOutlook, Verdict, worst_first
from scheduling.planning.quotas import quota_balances
from scheduling.reports.day_status import date_of_today
from scheduling.reports.volume_charts import pace_chart


@never_cache
def week(request: HttpRequest) -> HttpResponse:
    district = District.objects.get()
    days = current_week(district, timezone.now())
    known_days = [day for day in days if day.canals]
    context = {"days": days, "known_days": known_days, "page": page_of(request, _canal_rows(known_days))}
    return render(request, "scheduling/week.html", context)


def coming_shortage_context(district: District, date: dt.date, now: dt.datetime) -> dict[str, Any]:
    """For a day's page. A large district's does not wait for the week to be worked out, and fetches the notice."""
    if is_quick_to_tell(district, now):
        return {"short_dates": _short_dates(district, date, now)}
    return {"fetches_short_dates": True}


@never_cache
def coming_shortage(request: HttpRequest, date: dt.date) -> HttpResponse:
    short_dates = _short_dates(District.objects.get(), date, timezone.now())
    return render(request, "scheduling/coming_shortage.html", {"short_dates": short_dates})


def _short_dates(district: District, first: dt.date, now: dt.datetime) -> list[str]:
    days = [day for day in current_week(district, now) if day.date >= first and not day.is_issued]
    return [f"{day.date:%d/%m}" for day in days if day.verdict == Verdict.SHORT]


def _canal_rows(days: list[DayOutlook]) -> list[list[CanalDay]]:
    """A canal's days in a row, and the canals by their worst day."""
    rows = defaultdict(list)
    for day in days:
        for canal in day.canals:
            rows[canal.id].append(canal)
    return sorted(rows.values(), key=lambda row: min(map(worst_first, row)))


@never_cache
def volumes(request: HttpRequest) -> HttpResponse:
    district = District.objects.get()
    today = date_of_today(district, timezone.now())
    search = search_of(request)
    balances = sorted(quota_balances(today), key=lambda balance: balance.left_percent)
    context: dict[str, Any] = {"today": today, "search": search, "has_quotas": bool(balances)}
    if search:
        found = set(matching(Property.objects.all(), search, "key", "farmer__key").values_list("pk", flat=True))
        balances = [balance for balance in balances if balance.property_id in found]
    context["page"] = page_of(request, balances)
    try:
        is_paced, periods = outorga_volumes(district, today)
        context |= {"is_paced": is_paced, "periods": [(period, pace_chart(period)) for period in periods]}
    except RefusalError as refusal:
        context["missing"] = str(refusal)
    return render(request, "scheduling/volumes.html", context)
