"""The farmer's pages for requests: the days ahead with the answers so far, and one day's buttons."""

import datetime as dt
from http import HTTPStatus
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from irrigation.access import audit
from irrigation.district.models import District, Property, Sector, WaterRequest
from irrigation.district.operating_day import DAY, dates_between
from irrigation.formatting.durations import duration
from irrigation.refusal import RefusalError
from irrigation.web.query_parameters import number_of
from scheduling.farmers.private_link import PrivateLink
from scheduling.farmers.requests.answers import days_open_to_requests, withdraw_request
from scheduling.farmers.requests.days_ahead import day_ahead
from scheduling.orders.times import spoken_weekday
from scheduling.views.demand_form import minutes_as_text
from scheduling.views.farmer import by_private_link
from scheduling.views.request_form import RequestForm
from scheduling.views.shown_requests import shown_requests

MOST_REQUESTS_SHOWN = 30
MOST_SECTORS_WITH_BUTTONS = 30  # beyond that the page would be too heavy for a cheap phone, and the form will do
SHOWN_FOR = 7 * DAY  # after their last day


class Button(NamedTuple):
    value: str  # the kind and the hours
    label: str


class SectorButtons(NamedTuple):
    sector: Sector
    minutes: int | None
    buttons: list[Button]


@by_private_link
def days_ahead(request: HttpRequest, link: PrivateLink) -> HttpResponse:
    return _days_ahead_page(link, answered_id=number_of(request, "answer"))


def _days_ahead_page(link: PrivateLink, answered_id: int | None = None, error: str = "") -> HttpResponse:
    days = []
    for date in dates_between(*days_open_to_requests(link.district, link.now)):
        if properties := _properties_on(link, date):
            ahead = day_ahead(link.district, date, [property.pk for property in properties])
            days.append((_day_title(link, date), ahead))
    recent = _own_requests(link).filter(last_day__gte=link.today - SHOWN_FOR).order_by("-pk")[:MOST_REQUESTS_SHOWN]
    requests = shown_requests(link.district, recent, link.now)
    answered = next((shown for shown in requests if shown.request.pk == answered_id), None)
    context = {
        "days": days,
        "requests": [shown for shown in requests if shown is not answered],
        "answered": answered,
        "error": error,
    }
    return _page(link, "farmer_days_ahead", context, HTTPStatus.CONFLICT if error else HTTPStatus.OK)


@by_private_link
def ask(request: HttpRequest, link: PrivateLink, date: dt.date) -> HttpResponse:
    first, last = days_open_to_requests(link.district, link.now)
    properties = _properties_on(link, date)
    if not properties:
        raise Http404
    if request.method != "POST" and not (link.district.takes_requests and first <= date <= last):
        return redirect("farmer-days", link.holder.link_key)

    form = RequestForm(link.district, properties, _posted(request, date), date, link.now)
    if form.is_valid() and not link.holds(
        form.places[form.cleaned_data["place"]][0].pk, form.cleaned_data["first_day"]
    ):
        form.add_error("first_day", _("The lot is not in your name on that day."))
    if made := form.submit(audit.FARMER):
        return redirect(reverse("farmer-days", args=[link.holder.link_key], query={"answer": made.pk}))

    ahead = day_ahead(link.district, date, [property.pk for property in properties])
    minutes = ahead.minutes if ahead.is_known else {}
    with_buttons = len(form.sectors) <= MOST_SECTORS_WITH_BUTTONS
    lots = [
        (property, [_buttons(link.district, sector, minutes.get(sector.pk)) for sector in form.sectors_of(property)])
        for property in properties
    ]
    context = {"title": _day_title(link, date), "form": form, "lots": lots if with_buttons else []}
    return _page(link, "farmer_ask", context, HTTPStatus.TOO_MANY_REQUESTS if form.is_over_the_limit else HTTPStatus.OK)


@by_private_link
@require_POST
def withdraw(request: HttpRequest, link: PrivateLink, pk: int) -> HttpResponse:
    own = get_object_or_404(_own_requests(link), pk=pk)
    try:
        withdraw_request(own, audit.FARMER, link.now)
    except RefusalError as refusal:
        return _days_ahead_page(link, error=str(refusal))
    return redirect(reverse("farmer-days", args=[link.holder.link_key], query={"answer": pk}))


def _page(link: PrivateLink, name: str, context: dict[str, Any], status: int) -> HttpResponse:
    return HttpResponse(render_to_string(f"scheduling/{name}.html", {"link": link} | context), status=status)


def _properties_on(link: PrivateLink, date: dt.date) -> list[Property]:
    held = Property.objects.filter(pk__in=[pk for pk in link.properties if link.holds(pk, date)], retired=False)
    return list(held)


def _own_requests(link: PrivateLink) -> QuerySet[WaterRequest]:
    """Those of its properties, but not those that another holder made."""
    of_its_properties = WaterRequest.objects.filter(property__in=list(link.properties))
    own = of_its_properties.filter(farmer=link.farmer_id) | of_its_properties.filter(farmer=None)
    return own.select_related("property", "sector")


def _day_title(link: PrivateLink, date: dt.date) -> str:
    today = link.now.astimezone(link.district.zone).date()
    name = {today: _("Today"), today + DAY: _("Tomorrow")}.get(date)
    day = f"{spoken_weekday(date)}, {date:%d/%m}"
    return f"{name}: {day}" if name else day


def _posted(request: HttpRequest, date: dt.date) -> dict[str, str] | None:
    """A button stands for the whole form."""
    if request.method != "POST":
        return None
    if "button" not in request.POST:
        return request.POST.dict()
    kind, _space, hours = request.POST["button"].partition(" ")
    return {"place": request.POST.get("place", ""), "kind": kind, "hours": hours, "first_day": date.isoformat()}


def _buttons(district: District, sector: Sector, minutes: int | None) -> SectorButtons:
    step = district.window_minutes
    buttons = []
    if minutes != 0:
        buttons.append(Button("skip", _("Not this sector")))
    if minutes and (half := minutes // 2 // step * step):
        buttons.append(Button(f"set {minutes_as_text(half)}", _("Only %(time)s") % {"time": duration(half)}))
    buttons += [Button(f"extra {minutes_as_text(more)}", f"+ {duration(more)}") for more in (step, 2 * step)]
    return SectorButtons(sector, minutes, buttons)
