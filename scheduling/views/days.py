import datetime as dt
from contextlib import suppress

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache

from irrigation.district.days import DAY
from irrigation.district.models import District
from scheduling.overview import date_to_show, overview
from scheduling.timetable import timetable
from scheduling.views.converters import DateConverter
from scheduling.views.runs import RunForm


def home(request: HttpRequest) -> HttpResponse:
    district = District.objects.first()
    if district is None:
        return render(request, "scheduling/no_district.html")
    with suppress(ValueError):
        return redirect("day", DateConverter().to_python(request.GET.get("date", "")))
    return redirect("day", date_to_show(district, timezone.now()))


@never_cache
def day(request: HttpRequest, date: dt.date) -> HttpResponse:
    district, now = get_object_or_404(District), timezone.now()
    state = overview(district, date, now)
    search = request.GET.get("q", "").strip()
    context = {
        "district": district,
        "date": date,
        "day_before": date - DAY,
        "day_after": date + DAY,
        "state": state,
        "schedule": state.schedule,
        "form": RunForm(),
        "search": search,
        "timetable": state.schedule and timetable(state.schedule, search, request.GET.get("page", "1"), now),
    }
    with timezone.override(district.zone):
        return render(request, "scheduling/day.html", context)
