"""List a day's versions, compare two of them, and go back to one."""

import datetime as dt
from typing import Any

from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from irrigation.web.paging import page_of
from irrigation.web.query_parameters import number_of
from scheduling.models import Schedule
from scheduling.schedules import hand_edits
from scheduling.schedules.differences import changed_properties, sector_differences
from scheduling.schedules.versions import day_stamp
from scheduling.views.day_tabs import refusal_as_message, render_tab
from scheduling.views.forms import posted_edit

PROPERTIES_A_PAGE = 25
DRAFT_NUMBER = 0  # stands for the draft in the address, as it has no version


@never_cache
def version_list(request: HttpRequest, date: dt.date) -> HttpResponse:
    stamp = day_stamp(date)
    latest_first = F("version").desc(nulls_first=True)
    schedules = list(Schedule.objects.filter(date=date).defer("canals").order_by(latest_first))
    context = {"schedules": schedules, "stamp": stamp}
    if len(schedules) > 1:
        context |= _comparison_context(request, schedules)
    return render_tab(request, date, "versions", context)


def _comparison_context(request: HttpRequest, schedules: list[Schedule]) -> dict[str, Any]:
    """Compare the two that the address names, or else the latest two."""
    by_number: dict[int | None, Schedule] = {schedule.version or DRAFT_NUMBER: schedule for schedule in schedules}
    latest, previous = schedules[:2]
    old = by_number.get(number_of(request, "old"), previous)
    new = by_number.get(number_of(request, "new"), latest)
    page = page_of(request, changed_properties(old, new), PROPERTIES_A_PAGE)
    return {"old": old, "new": new, "page": page, "differences": sector_differences(old, new, list(page))}


@require_POST
def go_back(request: HttpRequest, date: dt.date, version: int) -> HttpResponse:
    schedule = get_object_or_404(Schedule, date=date, version=version)
    edit = posted_edit(request)
    with refusal_as_message(request):
        hand_edits.go_back(schedule, edit.seen, edit.author, edit.reason, timezone.now())
    return redirect("versions", date)
