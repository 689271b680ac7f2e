"""What is left of the properties' monthly quotas."""

import datetime as dt
from collections.abc import Collection
from decimal import Decimal

from irrigation.district.models import Property
from irrigation.district.operating_day import month_of
from scheduling.planning.volume_used import used_by_property


def quota_left(date: dt.date, property_id: int) -> Decimal | None:
    """The most m³ that the property's order of this day may hold. None means that it has no quota."""
    return quotas_left(date, [property_id]).get(property_id)


def quotas_left(date: dt.date, property_ids: Collection[int] | None = None) -> dict[int, Decimal]:
    """By the id of each property that has a quota: what the month's other issued days, earlier or later, leave."""
    quotas = monthly_quotas(property_ids)
    if not quotas:
        return {}
    used = used_by_property(*month_of(date), property_ids, except_on=date)
    return {pk: max(quota_m3 - used.get(pk, 0), Decimal(0)) for pk, quota_m3 in quotas.items()}


def monthly_quotas(property_ids: Collection[int] | None = None) -> dict[int, Decimal]:
    properties = Property.objects.exclude(monthly_quota_m3=None).order_by("pk")
    if property_ids is not None:
        properties = properties.filter(pk__in=property_ids)
    return {pk: quota_m3 for pk, quota_m3 in properties.values_list("pk", "monthly_quota_m3") if quota_m3 is not None}
