"""The water that counts against a quota or the outorga. It is planned volume: each day's current version."""

import datetime as dt
from collections.abc import Collection
from decimal import Decimal

from django.db.models import QuerySet, Sum

from scheduling.models import MissedOrder, Schedule, ServiceOrder

VOLUME_DECIMALS = 3  # SQLite adds decimals as floats


def used_by_day(first: dt.date, last: dt.date) -> dict[dt.date, Decimal]:
    """The whole district's m³ on each issued day. A missed order counts: nobody can show that it was not drawn."""
    return dict(Schedule.objects.filter(is_current=True, date__range=(first, last)).values_list("date", "volume_m3"))


def first_day_of_use() -> dt.date | None:
    return Schedule.objects.filter(is_current=True).order_by("date").values_list("date", flat=True).first()


def used_by_property(
    first: dt.date, last: dt.date, property_ids: Collection[int] | None = None, except_on: dt.date | None = None
) -> dict[int, Decimal]:
    """The m³ of these properties, or of all, by id, less what was reported as not carried out.

    The orders of `except_on` are left out, but not its reports: the missed hours stay in every later version of it.
    """
    schedules = Schedule.objects.filter(is_current=True, date__range=(first, last)).values_list("date", "pk")
    orders = ServiceOrder.objects.filter(schedule__in=[pk for date, pk in schedules if date != except_on])
    ordered = _volume_by_property(orders, property_ids)
    missed = _volume_by_property(MissedOrder.objects.filter(date__range=(first, last)), property_ids)
    return {pk: ordered.get(pk, Decimal(0)) - missed.get(pk, 0) for pk in ordered.keys() | missed.keys()}


def _volume_by_property(
    rows: QuerySet[ServiceOrder] | QuerySet[MissedOrder], property_ids: Collection[int] | None
) -> dict[int, Decimal]:
    if property_ids is not None:
        rows = rows.filter(property__in=property_ids)
    sums = rows.order_by().values_list("property").annotate(Sum("volume_m3"))
    return {pk: round(volume_m3, VOLUME_DECIMALS) for pk, volume_m3 in sums}
