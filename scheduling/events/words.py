"""An event in words, for operators and the audit trail. No farmer is named, so that erasing one leaves nothing here."""

import datetime as dt

from django.utils.translation import gettext as _

from irrigation.district.models import District, Event
from irrigation.district.models.events import WHOLE, EventKind
from irrigation.formatting.dates import date_text


def event_in_words(district: District, event: Event) -> str:
    """Such as `It rained: canal C1, 50 %, 2027-03-09 (30 mm overnight)`."""
    part = f"{event.percent} %" if event.called_off_percent() < WHOLE else ""
    details = ", ".join(filter(None, [_place(event), part, _period(district, event)]))
    summary = f"{event.get_kind_display()}: {details}"
    return f"{summary} ({event.reason})" if event.reason else summary


def _place(event: Event) -> str:
    if event.canal:
        return _("canal %(name)s") % {"name": event.canal}
    return event.subject() or _("the whole district")


def _period(district: District, event: Event) -> str:
    if event.starts and event.ends:
        starts, ends = event.starts.astimezone(district.zone), event.ends.astimezone(district.zone)
        end = f"{ends:%H:%M}" if ends.date() == starts.date() else _moment(ends)
        return f"{_moment(starts)} – {end}"
    if event.kind == EventKind.LOT_SOLD:
        return _("from the day %(date)s") % {"date": date_text(event.first_day)}
    return " – ".join(date_text(date) for date in sorted({event.first_day, event.last_day}))


def _moment(clock: dt.datetime) -> str:
    return f"{date_text(clock.date())} {clock:%H:%M}"
