"""The farmer's private page. The key in its address is the only credential, and no cookie counts."""

import datetime as dt
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from irrigation.access import audit
from irrigation.access.rate_limits import secret_limit
from irrigation.web.error_pages import too_many_tries
from irrigation.web.query_parameters import number_of
from irrigation.web.site_address import site_of
from scheduling.farmers.link_queries import holder_of
from scheduling.farmers.missed_orders import report_missed, withdraw_missed
from scheduling.farmers.private_link import PrivateLink
from scheduling.farmers.private_page import private_page
from scheduling.farmers.quota_balances import balances_of
from scheduling.orders.calendar import orders_calendar
from scheduling.reports.order_downloads import orders_download
from scheduling.views.calendar_feed import feed_addresses, with_etag


def by_private_link(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """Give the view the link that the key opens, in the district's language unless the reader has chosen one."""

    @login_not_required
    @csrf_exempt
    @never_cache
    @wraps(view)
    def guarded_view(request: HttpRequest, key: str, **arguments: Any) -> HttpResponseBase:
        holder = holder_of(key)
        if holder is None:
            if secret_limit(request).record_failure():
                return too_many_tries(request)
            raise Http404
        link = PrivateLink(holder, timezone.now())
        has_chosen_language = "django_language" in request.COOKIES
        language = translation.get_language() if has_chosen_language else link.district.language
        with translation.override(language):
            return view(request, link, **arguments)

    return guarded_view


@by_private_link
def page(request: HttpRequest, link: PrivateLink) -> HttpResponse:
    """The address on a printed order names its date, version and property, so that the page can say it was replaced."""
    replacement = link.replacement_of(
        iso_date=request.GET.get("d", ""),
        version=number_of(request, "v") or 0,
        property_id=number_of(request, "l"),
    )
    context = {
        "link": link,
        "page": private_page(link),
        "quotas": balances_of(link),
        "replacement": replacement,
        "feed": feed_addresses(site_of(request), link.holder.link_key),
    }
    return HttpResponse(render_to_string("scheduling/farmer.html", context))  # it needs nothing of the request


@by_private_link
def pdf(request: HttpRequest, link: PrivateLink, date: dt.date) -> FileResponse:
    orders = list(link.service_orders(date).prefetch_related("lines"))
    if not orders:
        raise Http404
    return orders_download(orders[0].schedule, orders, site_of(request), _("order"))


@with_etag
@by_private_link
def calendar(request: HttpRequest, link: PrivateLink) -> HttpResponse:
    content = orders_calendar(link.district, link.holder, link.today)
    return HttpResponse(content, content_type="text/calendar; charset=utf-8")


@by_private_link
@require_POST
def mark_missed(request: HttpRequest, link: PrivateLink, date: dt.date, property_id: int) -> HttpResponse:
    order = link.reportable_order(date, property_id)
    if order is None:
        raise Http404
    if "undo" in request.POST:
        withdraw_missed(order, audit.FARMER)
    else:
        report_missed(order, audit.FARMER, link.now)
    return redirect(reverse("farmer", args=[link.holder.link_key], fragment="recent"))
