"""Check an event against the clock and the register, and work out the days that it touches."""

import datetime as dt
from copy import copy

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from irrigation.district.models import District, Event
from irrigation.district.models.events import MOST_DAYS, WHOLE, EventKind
from irrigation.district.operating_day import running_date
from irrigation.formatting.dates import date_text

IDENTIFYING_FIELDS = (
    "kind",
    "first_day",
    "last_day",
    "starts",
    "ends",
    "canal",
    "percent",
    "property",
    "pump",
    "sector",
)


def completed(district: District, stated: Event) -> Event:
    """Return a copy with its days filled in. Raises ValidationError if it makes no sense at any time."""
    event = copy(stated)
    event.clean_fields(exclude=["first_day", "last_day", "author"])
    event.clean()
    if event.starts and event.ends:
        event.first_day = running_date(district, event.starts)
        event.last_day = running_date(district, event.ends - dt.timedelta.resolution)
    event.last_day = event.last_day or event.first_day
    if event.percent == WHOLE:
        event.percent = None
    return event


def recorded_already(event: Event) -> Event | None:
    """Return the stored event that says the same, whatever its reason."""
    alike = Event.objects.filter(**{name: event.serializable_value(name) for name in IDENTIFYING_FIELDS})
    if event.buyer is None:
        return alike.first()
    if event.buyer.pk is None:  # a new farmer, whom the first of two clicks has registered
        return alike.filter(buyer__name=event.buyer.name).first()
    return alike.filter(buyer=event.buyer).first()


def check_can_be_recorded(district: District, event: Event, now: dt.datetime) -> None:
    """Raises ValidationError."""
    today = running_date(district, now)
    if event.ends and event.ends <= now:
        message = _(
            "That time has passed, and what has run is not changed. "
            "Under Orders, mark the lots that went without water as not carried out."
        )
        raise ValidationError({"ends": message})
    if (event.first_day - today).days >= MOST_DAYS:
        name = "starts" if event.starts else "first_day"
        raise ValidationError({name: _("That is more than a year from now. Check the year.")})
    if event.last_day < today:
        message = _("That day is over, and what has run is not changed. The running day is %(date)s.")
        name = "first_day" if event.first_day == event.last_day else "last_day"
        raise ValidationError({name: message % {"date": date_text(today)}})
    if event.kind == EventKind.LOT_SOLD:
        _check_sale(event, today)


def _check_sale(sale: Event, today: dt.date) -> None:
    assert sale.property
    assert sale.buyer
    sale.property.refresh_from_db()
    if sale.property.sold_from and sale.property.sold_from > today:
        message = _("This lot is sold already, from %(date)s. Take that sale back first.")
        raise ValidationError({"property": message % {"date": date_text(sale.property.sold_from)}})
    if sale.buyer.pk and sale.buyer.pk == sale.property.holder_id_on(today):
        raise ValidationError({"buyer": _("This farmer holds the lot already.")})
