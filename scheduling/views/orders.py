"""The list of a day's service orders, on which an operator also marks those that were not carried out."""

import datetime as dt

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from irrigation.district.models import District
from irrigation.web.paging import page_of
from irrigation.web.site_address import site_of
from scheduling.farmers.missed_orders import report_missed, withdraw_missed
from scheduling.models import Run, Schedule, ServiceOrder
from scheduling.models.runs import ACTIVE_STATES
from scheduling.orders.recipients import HOLDER_RELATIONS
from scheduling.reports.order_list import order_rows
from scheduling.reports.order_selection import selected_orders, selection_of
from scheduling.views.day_tabs import refusal_as_message, render_tab

ORDERS_A_PAGE = 25


@never_cache
def order_list(request: HttpRequest, date: dt.date) -> HttpResponse:
    schedule = Schedule.objects.current(date)
    if schedule is None:
        return render_tab(request, date, "orders", {})
    selection = selection_of(request)
    page = page_of(request, selected_orders(schedule, selection).select_related(*HOLDER_RELATIONS), ORDERS_A_PAGE)
    context = {
        "schedule": schedule,
        "is_being_replaced": Run.objects.of_day(date)
        .filter(state__in=ACTIVE_STATES, purpose=Run.Purpose.ISSUE)
        .exists(),
        "selection": selection,
        "earlier_versions": range(1, schedule.version or 1),
        "page": page,
        "rows": order_rows(District.objects.get(), schedule, page, site_of(request), timezone.now()),
    }
    return render_tab(request, date, "orders", context)


@require_POST
def mark_missed(request: HttpRequest, date: dt.date, property_id: int) -> HttpResponse:
    order = get_object_or_404(ServiceOrder, schedule__date=date, schedule__is_current=True, property=property_id)
    author = request.user.get_username()
    with refusal_as_message(request):
        if "undo" in request.POST:
            withdraw_missed(order, author)
        else:
            report_missed(order, author, timezone.now())
    return redirect(reverse("orders", args=[date], query=request.GET))
