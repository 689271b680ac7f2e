"""Move a sector in the day's draft, and issue or discard that draft."""

import datetime as dt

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
from scheduling.models import OrderLine, Schedule
from scheduling.reports.timetable import day_columns
from scheduling.schedules import hand_edits
from scheduling.schedules.versions import day_stamp, require_current
from scheduling.solver.times import Block
from scheduling.solver.window_masks import windows_in
from scheduling.views.day_tabs import refusal_as_message, render_tab
from scheduling.views.forms import posted_edit


@requires_role(Role.OPERATOR)
@never_cache
def move(request: HttpRequest, date: dt.date, sector_id: int) -> HttpResponse:
    """Show the form of a sector's windows, and take it or a block that was dragged on the timetable."""
    stamp = day_stamp(date)
    schedule = Schedule.objects.draft(date) or require_current(date)
    line = get_object_or_404(OrderLine.objects.select_related("order"), order__schedule=schedule, sector=sector_id)
    timetable_query = {name: value for name, value in request.GET.items() if name != "v"}
    timetable_url = reverse("day", args=[date], query=timetable_query)
    row_url = f"{timetable_url}#s{sector_id}"

    if request.method == "POST":
        windows = _posted_windows(request, schedule)
        with refusal_as_message(request):
            _move_sector(request, schedule, line, windows)
            return redirect(row_url)
        # A refused form is shown again, unless there was none or the day has changed under it.
        if "dragged" in request.POST or posted_edit(request).seen != stamp:
            return redirect(row_url)
    else:
        windows = windows_in(line.windows)

    context = {
        "schedule": schedule,
        "line": line,
        "columns": day_columns(schedule, None, timezone.now()),
        "chosen_windows": windows,
        "stamp": stamp,
        "timetable_url": timetable_url,
    }
    return render_tab(request, date, "move", context)


def _posted_windows(request: HttpRequest, schedule: Schedule) -> list[int]:
    """A window comes twice where one block was dragged onto another."""
    windows = {str(window): window for window in range(schedule.day.window_count)}
    return [windows[text] for text in request.POST.getlist("window") if text in windows]


def _move_sector(request: HttpRequest, schedule: Schedule, line: OrderLine, windows: list[int]) -> None:
    edit = posted_edit(request)
    is_pinned = "pinned" in request.POST
    width = schedule.window_minutes
    times = {line.sector_id: [Block(window * width, (window + 1) * width) for window in windows]}
    cost_change = hand_edits.move_sectors(schedule.date, times, is_pinned, edit.seen, edit.author, timezone.now())
    values = {
        "sector": f"{line.order.property_name} / {line.sector_name}",
        "change": signed_money(cost_change, schedule.currency),
    }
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
