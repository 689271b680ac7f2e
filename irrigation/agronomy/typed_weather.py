"""The rules for a day's weather that an operator types in."""

import datetime as dt
from collections.abc import Mapping

from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.agronomy.weather_import import own_figures, type_weather
from irrigation.district.models import Station

MINIMUM_AND_MAXIMUM_KEYS = [("tmin_c", "tmax_c"), ("rh_min", "rh_max")]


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
        figures = own_figures(station, date) | figures
    type_weather(station, date, figures, author)
