"""The farmer's private page. The key in its address is the only credential, and no cookie counts."""

import datetime as dt
import json
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.db.models import Q, QuerySet
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from irrigation.access import audit
from irrigation.access.roles import Role, needs
from irrigation.access.strikes import secret_limit
from irrigation.console.downloads import download
from irrigation.console.paging import number_of
from irrigation.district.days import DAY, running_date
from irrigation.district.models import District, Farmer, Property
from irrigation.errors import too_many_tries
from irrigation.figures import in_words
from scheduling.models import MissedOrder, ServiceOrder
from scheduling.orders.calendar import orders_calendar
from scheduling.orders.wording import clock_time, line_notes, long_date, schedule_notes
from scheduling.personal_data import erase_farmer, personal_data
from scheduling.terminal import as_json_value
from scheduling.views.orders import pdf_of
from scheduling.water_given import report_missed

RECENT_DAYS, REPORT_WITHIN_DAYS = 14, 3


class Visit:
    def __init__(self, holder: Farmer | Property) -> None:
        self.holder, self.district, self.now = holder, District.objects.get(), timezone.now()
        self.today = running_date(self.district, self.now)

    def orders(self) -> QuerySet[ServiceOrder]:
        """Of the lots that are held now. Past days under another farmer are that farmer's."""
        holder, found = self.holder, ServiceOrder.objects.filter(schedule__is_current=True)
        lots = list(holder.properties.values_list("pk", flat=True)) if isinstance(holder, Farmer) else [holder.pk]
        own = (
            Q(farmer=None)
            | Q(schedule__date__gte=self.today)
            | Q(farmer=holder.pk if isinstance(holder, Farmer) else 0)
        )
        recent = found.filter(own, property__in=lots, schedule__date__gte=self.today - RECENT_DAYS * DAY)
        return recent.select_related("schedule").defer("schedule__canals").order_by("schedule__date", "number")


def by_private_link(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    @login_not_required
    @csrf_exempt
    @never_cache
    @wraps(view)
    def guarded(request: HttpRequest, key: str, **arguments: Any) -> HttpResponseBase:
        holder = (
            Farmer.objects.filter(link_key=key).first() or Property.objects.filter(link_key=key, farmer=None).first()
        )
        if holder is None and secret_limit(request).strike():
            return too_many_tries(request)
        if holder is None:
            raise Http404
        visit = Visit(holder)
        is_chosen = "django_language" in request.COOKIES
        with translation.override(translation.get_language() if is_chosen else visit.district.language):
            return view(request, visit, **arguments)

    return guarded


@by_private_link
def page(request: HttpRequest, visit: Visit) -> HttpResponse:
    orders = list(visit.orders())
    missed = set(
        MissedOrder.objects.filter(property__in={each.property_id for each in orders}).values_list("date", "property")
    )
    live = list(visit.orders().filter(schedule__date__range=(visit.today, visit.today + DAY)).prefetch_related("lines"))
    days = [
        {
            "date": date,
            "title": long_date(date),
            "notes": schedule_notes(visit.district, own[0].schedule) if own else [],
        }
        | {"orders": [_shown(order, visit.now) for order in own]}
        for date in (visit.today, visit.today + DAY)
        for own in [[order for order in live if order.schedule.date == date]]
    ]
    past = [order for order in reversed(orders) if order.schedule.date <= visit.today]
    context = {
        "visit": visit,
        "days": days,
        "recent": [
            (
                order,
                (order.schedule.date, order.property_id) in missed,
                (visit.today - order.schedule.date).days <= REPORT_WITHIN_DAYS,
            )
            for order in past[:40]
        ],
        "hours": sum(order.hours for order in past),
        "cheap_hours": sum(order.cheap_hours for order in past),
        "paper_is_old": any(_replaces_the_paper(request, order) for order in orders),
    }
    return render(request, "scheduling/farmer.html", context)


def _replaces_the_paper(request: HttpRequest, order: ServiceOrder) -> bool:
    """A printed link names its date, version and lot. One in an e-mail is for all the farmer's lots."""
    is_named = request.GET.get("d") == str(order.schedule.date) and number_of(request, "l") in (None, order.property_id)
    return is_named and order.since_version > (number_of(request, "v") or 0)


def _shown(order: ServiceOrder, now: dt.datetime) -> dict[str, Any]:
    day = order.schedule.day
    edges = [(clock_time(day, edge), in_words(day.clock(edge), "l")) for edge in range(day.window_count + 1)]
    lines = [
        {
            "line": line,
            "notes": line_notes(line),
            "blocks": [
                {"on": edges[on.start], "off": edges[on.stop], "windows": on}
                | {"is_over": day.edge(on.stop) <= now, "is_running": day.edge(on.start) <= now < day.edge(on.stop)}
                for on in line.blocks()
            ],
        }
        for line in order.lines.all()
    ]
    return {"order": order, "lines": lines}


@by_private_link
def pdf(request: HttpRequest, visit: Visit, date: dt.date) -> FileResponse:
    orders = list(visit.orders().filter(schedule__date=date).prefetch_related("lines"))
    if not orders:
        raise Http404
    for order in orders:  # a lot may have changed hands since it was issued
        order.farmer = visit.holder if isinstance(visit.holder, Farmer) else None
        order.farmer_name = str(order.farmer or "")
    return pdf_of(request, orders[0].schedule, orders, _("order"))


@by_private_link
def calendar(request: HttpRequest, visit: Visit) -> HttpResponse:
    content = orders_calendar(visit.district, visit.orders().prefetch_related("lines"))
    return HttpResponse(content, content_type="text/calendar; charset=utf-8")


@by_private_link
@require_POST
def missed(request: HttpRequest, visit: Visit, date: dt.date, property_id: int) -> HttpResponse:
    recent = visit.orders().filter(schedule__date__gte=visit.today - REPORT_WITHIN_DAYS * DAY)
    order = get_object_or_404(recent, schedule__date=date, property=property_id)
    report_missed(order, "undo" not in request.POST, audit.FARMER, visit.now)
    return redirect(f"/f/{visit.holder.link_key}/#recent")


@needs(Role.ADMINISTRATOR)
def export_personal_data(request: HttpRequest, pk: int) -> FileResponse:
    data = personal_data(get_object_or_404(Farmer, pk=pk), request.user.get_username())
    return download(
        json.dumps(data, default=as_json_value, ensure_ascii=False, indent=1).encode(), f"farmer-{pk}", "json"
    )


@needs(Role.ADMINISTRATOR)
@require_POST
def erase_personal_data(request: HttpRequest, pk: int) -> HttpResponse:
    erase_farmer(get_object_or_404(Farmer, pk=pk), request.user.get_username())
    messages.success(request, _("The personal data was erased. The volumes stay."))
    return redirect("farmers-edit", pk)
