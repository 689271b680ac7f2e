"""Move a sector, issue or discard the draft, compare versions and go back to one."""

import datetime as dt
from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib import messages
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from irrigation.access.roles import Role, needs
from irrigation.formatting.figures import signed_money
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.cells import as_cell
from irrigation.web.paging import page_of
from irrigation.web.query_parameters import number_of
from scheduling.models import OrderLine, Schedule
from scheduling.orders.notes import line_notes
from scheduling.orders.times import line_times
from scheduling.reports.timetable import day_columns
from scheduling.schedules import hand_edits
from scheduling.schedules.differences import changed_properties
from scheduling.schedules.versions import day_stamp, require_current
from scheduling.views.day import day_page


@contextmanager
def telling_refusals(request: HttpRequest) -> Iterator[None]:
    try:
        yield
    except RefusalError as refusal:
        messages.error(request, str(refusal))


def _signed(request: HttpRequest) -> tuple[str, str, str, dt.datetime]:
    """What was seen, by whom, why and when."""
    reason = as_cell(request.POST.get("reason", ""))[:200]
    return request.POST.get("seen", ""), request.user.get_username(), reason, timezone.now()


@needs(Role.OPERATOR)
@never_cache
def move(request: HttpRequest, date: dt.date, sector_id: int) -> HttpResponse:
    stamp, schedule = day_stamp(date), Schedule.objects.draft(date) or require_current(date)
    line = get_object_or_404(OrderLine.objects.select_related("order"), order__schedule=schedule, sector=sector_id)
    seen, author, _reason, now = _signed(request)
    back = reverse("day", args=[date], query={name: text for name, text in request.GET.items() if name != "v"})
    chosen = [each for each in range(schedule.day.window_count) if line.windows >> each & 1]
    if request.method == "POST":
        chosen = [each for each in range(schedule.day.window_count) if str(each) in request.POST.getlist("window")]
        with telling_refusals(request):
            if "dragged" in request.POST and len(chosen) < len(request.POST.getlist("window")):
                raise RefusalError(_("A block cannot lie on another block of the same sector."))
            change = hand_edits.move_sector(date, sector_id, chosen, "pinned" in request.POST, seen, author, now)
            text = _("%(sector)s was changed in the draft. Change in cost: %(change)s.")
            name = f"{line.order.property_name} / {line.sector_name}"
            messages.success(request, text % {"sector": name, "change": signed_money(change, schedule.currency)})
            return redirect(f"{back}#s{sector_id}")
        if "dragged" in request.POST or seen != stamp:
            return redirect(f"{back}#s{sector_id}")
    context = {
        "line": line,
        "columns": day_columns(schedule, None, now),
        "chosen": chosen,
        "stamp": stamp,
        "back": back,
    }
    return day_page(request, date, "move", context | {"schedule": schedule})


@require_POST
def settle_draft(request: HttpRequest, date: dt.date) -> HttpResponse:
    seen, author, reason, now = _signed(request)
    with telling_refusals(request):
        if "discard" in request.POST:
            hand_edits.discard_draft(date, seen, author)
        else:
            hand_edits.issue_draft(date, seen, author, reason, now)
    return redirect("day", date)


@require_POST
def go_back(request: HttpRequest, date: dt.date, version: int) -> HttpResponse:
    with telling_refusals(request):
        hand_edits.go_back(get_object_or_404(Schedule, date=date, version=version), *_signed(request))
    return redirect("versions", date)


@never_cache
def versions(request: HttpRequest, date: dt.date) -> HttpResponse:
    stamp = day_stamp(date)
    found = list(Schedule.objects.filter(date=date).defer("canals").order_by(F("version").desc(nulls_first=True)))
    context: dict[str, object] = {"versions": found, "stamp": stamp}
    if len(found) > 1:
        by_number = {each.version or 0: each for each in found}
        old, new = (by_number.get(number_of(request, name), found[place]) for name, place in (("old", 1), ("new", 0)))  # type: ignore[arg-type]
        page = page_of(request, changed_properties(old, new), 25)
        context |= {"old": old, "new": new, "page": page, "differences": _differences(old, new, list(page))}
    return day_page(request, date, "versions", context)


def _differences(old: Schedule, new: Schedule, lots: list[int]) -> list[list[str]]:
    """For each sector that differs: its lot, its name, and what each version says."""
    rows: dict[int, list[str]] = {}
    for column, schedule in enumerate((old, new), 2):
        for line in OrderLine.objects.filter(order__schedule=schedule, order__property__in=lots).select_related(
            "order"
        ):
            row = rows.setdefault(line.sector_id, [line.order.property_name, line.sector_name, "–", "–"])
            times = ", ".join(map("–".join, line_times(schedule.day, line)))
            row[column] = " · ".join(filter(None, [times, " ".join(line_notes(line))]))
    return [row for row in rows.values() if row[2] != row[3]]
