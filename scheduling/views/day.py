"""The day's page: its status, and the Gantt of its draft or of a version."""

import datetime as dt
from contextlib import suppress
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.views.decorators.cache import never_cache

from irrigation.district.models import District
from irrigation.web.converters import DateConverter
from irrigation.web.paging import page_of
from irrigation.web.query_parameters import number_of
from scheduling.models import Schedule
from scheduling.planning.rules_in_use import is_timed_day
from scheduling.reports.day_effort import day_effort
from scheduling.reports.day_status import date_of_today, date_to_show, day_status
from scheduling.reports.notices import day_notices, schedule_notices
from scheduling.reports.order_selection import selected_orders, selection_of
from scheduling.reports.timetable import orders_a_page, timetable
from scheduling.reports.timetable_columns import canal_loads
from scheduling.views.day_tabs import render_tab
from scheduling.views.forms import RunForm
from scheduling.views.outlook import coming_shortage_context


def home(request: HttpRequest) -> HttpResponse:
    with suppress(ValueError):
        return redirect("day", DateConverter().to_python(request.GET.get("date", "")))
    district = District.objects.get()
    if "today" in request.GET:
        return redirect("day", date_of_today(district, timezone.now()))
    return redirect("day", date_to_show(district, timezone.now()))


@never_cache
def day(request: HttpRequest, date: dt.date) -> HttpResponse:
    district = District.objects.get()
    now = timezone.now()
    status = day_status(district, date, now)
    version = number_of(request, "v")
    schedule = get_object_or_404(Schedule, date=date, version=version) if version else status.latest
    notices = list(day_notices(district, status, now))
    is_timed = status.is_idle and is_timed_day(district, status.day)
    context: dict[str, Any] = {"status": status, "schedule": schedule, "notices": notices, "form": RunForm()}
    context["is_timed"] = is_timed
    if not status.is_over:
        context |= coming_shortage_context(district, date, now)
    if schedule:
        notices.extend(schedule_notices(schedule, status.inputs))
        context |= _timetable_context(request, schedule, is_timed, now)
        context["is_movable"] = status.can_edit(schedule)
        context["effort"] = day_effort(schedule)
    return render_tab(request, date, "day", context)


def _timetable_context(request: HttpRequest, schedule: Schedule, is_timed: bool, now: dt.datetime) -> dict[str, Any]:
    selection = selection_of(request)
    page = page_of(request, selected_orders(schedule, selection), orders_a_page(schedule))
    return {
        "selection": selection,
        "page": page,
        "timetable": timetable(schedule, list(page), selection.canal, is_timed, now),
        "canal_loads": canal_loads(schedule),
    }
