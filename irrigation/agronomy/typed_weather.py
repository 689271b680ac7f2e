"""A day's weather as a person types it in."""

import datetime as dt
from collections.abc import Mapping

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.access.stored_language import stored_language
from irrigation.agronomy.models import Reading
from irrigation.district.current import lock_district
from irrigation.district.models import Station
from irrigation.district.sheet_exports import titles
from irrigation.formatting.field_values import shown_value
from irrigation.spreadsheets.weather_columns import VOCABULARY

MINIMUM_AND_MAXIMUM_KEYS = [("tmin_c", "tmax_c"), ("rh_min", "rh_max")]


def typed_figures(station: Station, date: dt.date) -> dict[str, float]:
    """Return what was typed for the day, or came in a daily sheet."""
    return station.readings.filter(date=date, kind=Reading.Kind.DAY).values_list("values", flat=True).first() or {}


@transaction.atomic
def type_weather(station: Station, date: dt.date, values: Mapping[str, float], author: str) -> None:
    """Replace the day's typed figures. With no values, the day goes back to what the station's files say."""
    lock_district()
    station.readings.filter(date=date, kind=Reading.Kind.DAY).delete()
    if values:
        station.readings.create(date=date, kind=Reading.Kind.DAY, values=dict(values))
    with stored_language():
        subject = _("weather of %(date)s at %(code)s") % {"date": date, "code": station}
        details = ", ".join(f"{titles(VOCABULARY, key)[0]} {shown_value(value)}" for key, value in values.items())
    audit.record(author, audit.Action.CHANGED, subject, details)


def typed_day_faults(date: dt.date | None, figures: Mapping[str, float]) -> dict[str, str]:
    """Return a message for each thing that cannot be true, under `date` or the figure's key."""
    faults = {}
    if date is not None and date > timezone.localdate():
        faults["date"] = _("This day is still to come.")
    for minimum, maximum in MINIMUM_AND_MAXIMUM_KEYS:
        if minimum in figures and maximum in figures and figures[minimum] > figures[maximum]:
            faults[minimum] = _("The minimum is above the maximum.")
    return faults


def save_typed_day(
    station: Station, date: dt.date, figures: dict[str, float], *, shown_date: dt.date, author: str
) -> None:
    """A figure that is left blank is erased only if the operator saw it, which is on the day of `shown_date`."""
    if date != shown_date:
        figures = typed_figures(station, date) | figures
    type_weather(station, date, figures, author)
