"""The operator's pages for requests: those that wait, all the others, and one lot's while its farmer calls."""

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from irrigation.district.models import District, Property, WaterRequest
from irrigation.district.operating_day import coming_date, dates_between
from irrigation.spreadsheets.cells import as_cell
from irrigation.web.model_forms import posted_data
from irrigation.web.paging import ROWS_A_PAGE, page_of
from irrigation.web.search import matching, search_of
from scheduling.farmers.requests.answers import (
    accept_request,
    days_open_to_requests,
    refuse_request,
    withdraw_request,
)
from scheduling.farmers.requests.days_ahead import day_ahead
from scheduling.views.day_tabs import refusal_as_message
from scheduling.views.request_form import RequestForm
from scheduling.views.shown_requests import shown_requests

LONGEST_REASON = 200
MOST_LOTS_FOUND = 20

State = WaterRequest.State
LEVELS = {State.ACCEPTED: messages.SUCCESS, State.PENDING: messages.WARNING, State.REFUSED: messages.ERROR}


def _all_requests() -> QuerySet[WaterRequest]:
    return WaterRequest.objects.select_related("property", "sector", "farmer")


def request_list(request: HttpRequest) -> HttpResponse:
    """A search that finds one lot goes straight to it."""
    search = search_of(request)
    in_use = Property.objects.filter(retired=False).select_related("farmer")
    found = matching(in_use, search, "key", "farmer__key", "farmer__code", "farmer__phone") if search else in_use.none()
    lots = list(found[:MOST_LOTS_FOUND])
    if len(lots) == 1:
        return redirect("lot-requests", lots[0].pk)

    district, now = District.objects.get(), timezone.now()
    waiting = _all_requests().filter(state=State.PENDING).order_by("first_day", "pk")
    page = page_of(request, _all_requests().exclude(state=State.PENDING).order_by("-pk"))
    context = {
        "search": search,
        "lots": lots,
        "waiting": shown_requests(district, waiting[:ROWS_A_PAGE], now),
        "waiting_count": waiting.count(),
        "answered": shown_requests(district, page, now),
        "page": page,
    }
    return render(request, "scheduling/requests.html", context)


def lot_requests(request: HttpRequest, pk: int) -> HttpResponse:
    property = get_object_or_404(Property, pk=pk, retired=False)
    district, now = District.objects.get(), timezone.now()
    first, last = days_open_to_requests(district, now)
    form = RequestForm(district, [property], posted_data(request), coming_date(district, now), now)
    if made := form.submit(request.user.get_username()):
        messages.add_message(request, LEVELS[State(made.state)], f"{made.get_state_display()}. {made.reason}")
        return redirect("lot-requests", pk)
    context = {
        "property": property,
        "form": form,
        "days": [day_ahead(district, date, [pk]) for date in dates_between(first, last)],
        "requests": shown_requests(district, _all_requests().filter(property=pk).order_by("-pk")[:ROWS_A_PAGE], now),
    }
    return render(request, "scheduling/lot_requests.html", context)


@require_POST
def decide(request: HttpRequest, pk: int) -> HttpResponse:
    water_request = get_object_or_404(WaterRequest, pk=pk)
    author, now = request.user.get_username(), timezone.now()
    with refusal_as_message(request):
        if "accept" in request.POST:
            accept_request(water_request, author, now)
        elif "withdraw" in request.POST:
            withdraw_request(water_request, author, now)
        else:
            refuse_request(water_request, author, as_cell(request.POST.get("reason", ""))[:LONGEST_REASON], now)
        done = _("Request of %(lot)s: %(state)s.")
        messages.success(request, done % {"lot": water_request.property, "state": water_request.get_state_display()})
    if "of_the_lot" in request.POST and not water_request.property.retired:
        return redirect("lot-requests", water_request.property_id)
    return redirect("requests")
