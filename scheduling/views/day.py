"""The day's page: its state, and the Gantt of its draft or of a version."""

import datetime as dt
from contextlib import suppress
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache

from irrigation.district.models import District
from irrigation.district.operating_day import DAY
from irrigation.web.converters import DateConverter
from irrigation.web.paging import page_of
from irrigation.web.query_parameters import number_of
from irrigation.web.search import search_of
from scheduling.models import Schedule
from scheduling.reports.day_status import date_to_show, overview, schedule_notices
from scheduling.reports.timetable import ROWS_A_PAGE, Selection, canal_loads, selected_orders, timetable
from scheduling.views.forms import RunForm


def home(request: HttpRequest) -> HttpResponse:
    with suppress(ValueError):
        return redirect("day", DateConverter().to_python(request.GET.get("date", "")))
    return redirect("day", date_to_show(District.objects.get(), timezone.now(), "today" not in request.GET))


def day_page(request: HttpRequest, date: dt.date, name: str, context: dict[str, Any]) -> HttpResponse:
    """Any of the day's tabs."""
    days = {"date": date, "day_before": date - DAY, "day_after": date + DAY, "tab": name}
    return render(request, f"scheduling/{name}.html", days | context)


def selection_of(request: HttpRequest) -> Selection:
    is_short = request.GET.get("only") == "short"
    return Selection(search_of(request), number_of(request, "canal"), is_short, number_of(request, "after"))


@never_cache
def day(request: HttpRequest, date: dt.date) -> HttpResponse:
    district, now, version = District.objects.get(), timezone.now(), number_of(request, "v")
    state, selection = overview(district, date, now), selection_of(request)
    shown = get_object_or_404(Schedule, date=date, version=version) if version else state.draft or state.current
    context: dict[str, Any] = {
        "state": state,
        "schedule": shown,
        "notices": state.notices,
        "form": RunForm(),
        "selection": selection,
    }
    if shown:
        sectors_an_order = max(1, shown.sector_count / max(1, shown.orders.count()))
        page = page_of(request, selected_orders(shown, selection), max(1, round(ROWS_A_PAGE / sectors_an_order)))
        context |= {
            "notices": [*state.notices, *schedule_notices(shown, state.inputs)],
            "page": page,
            "timetable": timetable(shown, list(page), selection.canal, now),
            "canal_loads": canal_loads(shown),
            "is_movable": state.is_idle and shown == (state.draft or state.current),
            "cost_change": state.current and shown.version is None and shown.cost - state.current.cost,
        }
    return day_page(request, date, "day", context)
