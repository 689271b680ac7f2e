"""The farmer's private page. The key in its address is the only credential, and no cookie counts."""

import datetime as dt
import json
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from irrigation.access import audit
from irrigation.access.rate_limits import secret_limit
from irrigation.access.roles import Role, needs
from irrigation.district.models import Farmer
from irrigation.district.operating_day import DAY
from irrigation.web.downloads import download
from irrigation.web.error_pages import too_many_tries
from irrigation.web.query_parameters import number_of
from scheduling.farmers.missed_orders import report_missed, withdraw_missed
from scheduling.farmers.personal_data import erase_farmer, personal_data
from scheduling.farmers.private_page import REPORT_WITHIN_DAYS, Visit, holder_of
from scheduling.orders.calendar import orders_calendar
from scheduling.reports.exports import as_json_value
from scheduling.views.calendar_feed import feed_addresses, revalidated
from scheduling.views.orders import pdf_of, site_of


def by_private_link(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    @login_not_required
    @csrf_exempt
    @never_cache
    @wraps(view)
    def guarded(request: HttpRequest, key: str, **arguments: Any) -> HttpResponseBase:
        holder = holder_of(key)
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
    past = visit.days_behind()
    context = {
        "visit": visit,
        "feed": feed_addresses(site_of(request), visit.holder.link_key),
        "days": visit.days_ahead(),
        "recent": past[:40],
        "hours": sum(row.order.hours for row in past),
        "cheap_hours": sum(row.order.cheap_hours for row in past),
        "replacement": visit.replaces(request.GET.get("d", ""), number_of(request, "v") or 0, number_of(request, "l")),
    }
    return HttpResponse(render_to_string("scheduling/farmer.html", context))  # it needs nothing of the request


@by_private_link
def pdf(request: HttpRequest, visit: Visit, date: dt.date) -> FileResponse:
    orders = list(visit.orders().filter(schedule__date=date).prefetch_related("lines"))
    if not orders:
        raise Http404
    return pdf_of(orders[0].schedule, orders, site_of(request), _("order"))


@revalidated
@by_private_link
def calendar(request: HttpRequest, visit: Visit) -> HttpResponse:
    content = orders_calendar(visit.district, visit.holder, visit.today)
    return HttpResponse(content, content_type="text/calendar; charset=utf-8")


@by_private_link
@require_POST
def missed(request: HttpRequest, visit: Visit, date: dt.date, property_id: int) -> HttpResponse:
    recent = visit.orders().filter(schedule__date__gte=visit.today - REPORT_WITHIN_DAYS * DAY)
    order = get_object_or_404(recent, schedule__date=date, property=property_id)
    if "undo" in request.POST:
        withdraw_missed(order, audit.FARMER)
    else:
        report_missed(order, audit.FARMER, visit.now)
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
