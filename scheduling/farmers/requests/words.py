"""A request in one line."""

import datetime as dt

from django.utils.translation import gettext as _

from irrigation.district.models import Event, WaterRequest
from irrigation.district.models.events import WHOLE
from irrigation.formatting.dates import in_words
from irrigation.formatting.durations import duration

Kind = WaterRequest.Kind


def place_text(request: WaterRequest) -> str:
    return f"{request.property} / {request.sector}" if request.sector else str(request.property)


def change_text(request: WaterRequest) -> str:
    if request.kind == Kind.SKIP:
        return _("Do not irrigate")
    text = _("%(time)s more") if request.kind == Kind.EXTRA else _("%(time)s in all")
    return text % {"time": duration(request.minutes or 0)}


def days_text(request: WaterRequest) -> str:
    return _period_text(request.first_day, request.last_day)


def call_off_text(call_off: Event) -> str:
    percent = call_off.called_off_percent()
    return call_off.get_kind_display() + (f" (−{percent} %)" if percent < WHOLE else "")


def call_off_within(request: WaterRequest, call_off: Event) -> str:
    """With the days that the two share."""
    days = _period_text(max(request.first_day, call_off.first_day), min(request.last_day, call_off.last_day))
    return f"{call_off_text(call_off)}, {days}"


def _period_text(first_day: dt.date, last_day: dt.date) -> str:
    first, last = (f"{in_words(date, 'D')} {date:%d/%m}" for date in (first_day, last_day))
    return first if first == last else _("from %(first)s to %(last)s") % {"first": first, "last": last}
