"""The page of a sector's water balance, which explains the hours that it asks for."""

from collections.abc import Sequence
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.agronomy.explanation import explain_hours
from irrigation.agronomy.planted_sectors import computable_sectors
from irrigation.agronomy.water_balance import sector_history
from irrigation.district.models import DayDemand, District, Sector
from irrigation.district.operating_day import DAY, coming_date
from irrigation.web.charts import Chart, Series
from irrigation.web.query_parameters import date_of

DAYS_SHOWN = 31


def sector_balance(request: HttpRequest, pk: int) -> HttpResponse:
    """Show the days that led to the sector's latest demand, up to the date that is asked for."""
    sector = get_object_or_404(Sector, pk=pk)
    asked_date = date_of(request, "date") or coming_date(District.objects.get(), timezone.now())
    if latest_day := DayDemand.objects.filter(date__lte=asked_date).order_by("date").last():
        latest_day.unpack()
    demand = sector.demands.filter(day__date__lte=asked_date).select_related("day").order_by("day__date").last()
    date = demand.day.date if demand else timezone.localdate()

    days = sector_history(sector, date - DAYS_SHOWN * DAY, date - DAY)
    day_before = next((day for day in days if day["date"] == date - DAY), None)
    context = {
        "sector": sector,
        "days": list(reversed(days)),
        "is_computable": computable_sectors().filter(pk=pk).exists(),
        "explanation": explain_hours(demand, day_before) if demand else None,
        "chart": _root_zone_chart(days),
    }
    return render(request, "console/balance.html", context)


def _root_zone_chart(days: Sequence[dict[str, Any]]) -> Chart:
    series = [
        Series(_("Irrigation"), "bar", [day["irrigation"] for day in days]),
        Series(_("Rain"), "second-bar", [day["rain"] for day in days]),
        Series(_("Depletion at the end of the day"), "line", [day["depletion"] for day in days]),
        Series(_("Stress begins"), "limit", [day["raw"] for day in days]),
    ]
    return Chart(_("The root zone, in mm"), [f"{day['date']:%d/%m}" for day in days], series)
