"""A request in one line."""

from django.utils.translation import gettext as _

from irrigation.district.models import WaterRequest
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
    first, last = (f"{in_words(date, 'D')} {date:%d/%m}" for date in (request.first_day, request.last_day))
    return first if first == last else _("from %(first)s to %(last)s") % {"first": first, "last": last}
