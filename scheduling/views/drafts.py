"""Move a sector or a pump in the day's draft, and issue or discard that draft."""

import datetime as dt
from collections.abc import Mapping

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from irrigation.access.roles import Role, requires_role
from irrigation.formatting.figures import signed_money
from irrigation.refusal import RefusalError
from scheduling.models import OrderLine, Schedule
from scheduling.reports.pump_runs import PumpLines, pump_of
from scheduling.reports.timetable_columns import day_windows
from scheduling.schedules import hand_edits
from scheduling.schedules.versions import day_stamp, refuse_if_changed, require_current
from scheduling.solver.times import Block, windows_touched
from scheduling.views.day_tabs import refusal_as_message, render_tab
from scheduling.views.forms import DragForm, posted_edit
from scheduling.views.pump_form import PumpForm


@requires_role(Role.OPERATOR)
@never_cache
def move(request: HttpRequest, date: dt.date, sector_id: int) -> HttpResponse:
    """Show the form of a sector's whole hours, and take it or a bar of that sector that was dragged."""
    stamp = day_stamp(date)
    schedule, line = _latest_line(date, sector_id)
    sector = PumpLines([line])
    windows = windows_touched(line.times, schedule.window_minutes)

    if "run" in request.POST:
        return _take_dragged_bar(request, schedule, sector)
    if request.method == "POST":
        windows = _posted_windows(request, schedule)
        width = schedule.window_minutes
        blocks = [Block(window * width, (window + 1) * width) for window in windows]
        with refusal_as_message(request):
            _save_times(request, schedule, sector, {sector_id: blocks})
            return _redirect_to_row(request, date, sector)
        # A refused form is shown again, unless there was none or the day has changed under it.
        if "dragged" in request.POST or posted_edit(request).seen != stamp:
            return _redirect_to_row(request, date, sector)
    if schedule.day.is_by_the_minute:
        return redirect(reverse("move-pump", args=[date, sector_id], query=request.GET))

    context = {
        "line": line,
        "windows": day_windows(schedule),
        "chosen_windows": windows,
        "is_pinned": "pinned" in request.POST if request.method == "POST" else line.is_pinned,
        "stamp": stamp,
        "timetable_url": _timetable_url(request, date),
    }
    return render_tab(request, date, "move", context)


@requires_role(Role.OPERATOR)
@never_cache
def move_pump(request: HttpRequest, date: dt.date, sector_id: int) -> HttpResponse:
    """Show the form of the pump that feeds this sector, and take it or a run that was dragged."""
    stamp = day_stamp(date)
    schedule, line = _latest_line(date, sector_id)
    pump = pump_of(line)
    if "run" in request.POST:
        return _take_dragged_bar(request, schedule, pump)

    form = PumpForm(schedule, pump, request.POST if request.method == "POST" else None)
    if form.is_bound and request.POST.get("stored_times") != form.stored_times:
        messages.error(request, _("These times were changed while you had them open. They are shown as they are now."))
        return redirect(request.get_full_path())
    if form.is_valid():
        with refusal_as_message(request):
            _save_times(request, schedule, pump, form.times)
            return _redirect_to_row(request, date, pump)

    context = {
        "order": line.order,
        "pump": pump,
        "form": form,
        "stamp": stamp,
        "timetable_url": _timetable_url(request, date),
    }
    return render_tab(request, date, "move_pump", context)


def _latest_line(date: dt.date, sector_id: int) -> tuple[Schedule, OrderLine]:
    schedule = Schedule.objects.draft(date) or require_current(date)
    return schedule, get_object_or_404(schedule.lines.select_related("order"), sector=sector_id)


def _timetable_url(request: HttpRequest, date: dt.date) -> str:
    query = {name: value for name, value in request.GET.items() if name != "v"}
    return reverse("day", args=[date], query=query)


def _redirect_to_row(request: HttpRequest, date: dt.date, pump: PumpLines) -> HttpResponse:
    kind = "p" if pump.is_shared else "s"
    return redirect(f"{_timetable_url(request, date)}#{kind}{pump.sector_id}")


def _posted_windows(request: HttpRequest, schedule: Schedule) -> list[int]:
    windows = {str(window): window for window in range(schedule.day.window_count)}
    return [windows[text] for text in request.POST.getlist("window") if text in windows]


def _take_dragged_bar(request: HttpRequest, schedule: Schedule, pump: PumpLines) -> HttpResponse:
    form = DragForm(request.POST)
    with refusal_as_message(request):
        refuse_if_changed(schedule.date, posted_edit(request).seen)
        times = pump.times_with_starts(form.new_starts())
        if not times:
            raise RefusalError(_("The day has no such sector or hour."))
        _save_times(request, schedule, pump, times)
    return _redirect_to_row(request, schedule.date, pump)


def _save_times(request: HttpRequest, schedule: Schedule, pump: PumpLines, times: Mapping[int, list[Block]]) -> None:
    edit = posted_edit(request)
    is_pinned = "pinned" in request.POST
    label = f"{pump.lines[0].order.property_name} / {pump.name}"
    cost_change = hand_edits.move_sectors(schedule.date, times, is_pinned, edit.seen, edit.author, timezone.now())
    values = {"sector": label, "change": signed_money(cost_change, schedule.currency)}
    messages.success(request, _("%(sector)s was changed in the draft. Change in cost: %(change)s") % values)


@require_POST
def issue_or_discard(request: HttpRequest, date: dt.date) -> HttpResponse:
    edit = posted_edit(request)
    with refusal_as_message(request):
        if "discard" in request.POST:
            hand_edits.discard_draft(date, edit.seen, edit.author)
        else:
            hand_edits.issue_draft(date, edit.seen, edit.author, edit.reason, timezone.now())
    return redirect("day", date)
