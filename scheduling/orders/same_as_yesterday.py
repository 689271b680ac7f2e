"""Whether an order repeats the times of the day before. That day can still change, so this is never stored."""

import datetime as dt
from collections.abc import Collection, Iterable
from typing import NamedTuple, Protocol

from django.utils.translation import gettext as _

from irrigation.district.operating_day import DAY, OperatingDay
from scheduling.models import ServiceOrder
from scheduling.orders.steps import Step
from scheduling.orders.times import spoken_weekday


class Order(Protocol):
    @property
    def property_id(self) -> int: ...

    @property
    def routine(self) -> int | None: ...


class DayRoutine(NamedTuple):
    """What one farmer was told to do on one property and day."""

    date: dt.date
    property_id: int
    farmer_id: int | None
    routine: int | None


def routines_before(dates: Iterable[dt.date], property_ids: Collection[int] | None = None) -> set[DayRoutine]:
    """Return those of the day before each date, in its current version."""
    orders = ServiceOrder.objects.filter(schedule__is_current=True, schedule__date__in=[date - DAY for date in dates])
    if property_ids is not None:
        orders = orders.filter(property__in=property_ids)
    rows = orders.order_by().values_list("schedule__date", "property", "farmer", "routine")
    return {DayRoutine(*row) for row in rows}


def is_same_as_yesterday(
    day: OperatingDay, order: Order, steps: list[Step], reader_id: int | None, routines: set[DayRoutine]
) -> bool:
    """`reader_id` is the farmer who is shown the order, and who may have taken the property over since its issue."""
    if order.routine is None or not steps:
        return False
    if any(step.at.astimezone(day.zone).fold for step in steps):  # the clock reads the same, but an hour later
        return False
    return DayRoutine(day.date - DAY, order.property_id, reader_id, order.routine) in routines


def same_as_yesterday_note(date: dt.date) -> str:
    return _("Same as yesterday (%(weekday)s).") % {"weekday": spoken_weekday(date - DAY)}
