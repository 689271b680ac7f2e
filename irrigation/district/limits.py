"""What the outorga allows in each window of a day."""

import datetime as dt
from decimal import Decimal
from functools import cache

from django.utils.translation import gettext as _

from irrigation.district.days import OperatingDay
from irrigation.district.models import Outorga
from irrigation.refusal import RefusalError


def window_limits(day: OperatingDay) -> list[Decimal]:
    """In m³/h. The hours after midnight take the limit of their own calendar date, which is how it is granted."""
    limit_on = cache(_flow_limit)
    return [limit_on(day.clock(window).date()) for window in range(day.window_count)]


def _flow_limit(date: dt.date) -> Decimal:
    outorga = Outorga.in_force(date)
    limit = outorga.flow_limits.filter(month=date.month).first() if outorga else None
    if limit is None:
        raise RefusalError(_("No outorga gives a flow for %(date)s.") % {"date": date})
    return limit.flow_m3h
