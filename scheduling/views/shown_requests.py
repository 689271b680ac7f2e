"""Requests as the farmer's page and the operator's list them."""

import datetime as dt
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from irrigation.district.call_offs import sector_ids_under
from irrigation.district.models import District, Event, WaterRequest
from irrigation.district.models.events import CALL_OFFS
from irrigation.district.operating_day import running_date
from scheduling.farmers.requests.words import call_off_within, change_text, days_text, place_text

State = WaterRequest.State


class ShownRequest(NamedTuple):
    request: WaterRequest
    place: str
    change: str
    days: str
    call_offs: list[str]  # what has taken promised water away since
    has_lapsed: bool  # the lot changed hands
    may_withdraw: bool


def shown_requests(district: District, requests: Iterable[WaterRequest], now: dt.datetime) -> list[ShownRequest]:
    today = running_date(district, now)
    call_offs = Event.objects.filter(kind__in=CALL_OFFS, last_day__gte=today).order_by("first_day", "pk")
    sectors_under = cache(sector_ids_under)

    def call_offs_of(request: WaterRequest) -> list[str]:
        return [
            call_off_within(request, event)
            for event in call_offs
            if event.first_day <= request.last_day
            and request.first_day <= event.last_day
            and request.sector_id in sectors_under(event)
        ]

    shown = []
    for request in requests:
        stands = request.state in (State.ACCEPTED, State.PENDING) and request.last_day >= today
        is_a_promise = stands and request.state == State.ACCEPTED and request.minutes
        shown.append(
            ShownRequest(
                request=request,
                place=place_text(request),
                change=change_text(request),
                days=days_text(request),
                call_offs=call_offs_of(request) if is_a_promise else [],
                has_lapsed=stands and not request.is_of_the_holder_on(request.first_day),
                may_withdraw=stands,
            )
        )
    return shown
