"""The properties' monthly quotas: what is left of them, and what that lets each sector have."""

import datetime as dt
from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet

from irrigation.district.models import Property
from irrigation.district.operating_day import month_of
from scheduling.planning.quota_shares import Claim, share_quota
from scheduling.planning.volume_used import used_by_property
from scheduling.solver.times import HOUR


class QuotaBalance(NamedTuple):
    property_id: int
    property_name: str
    quota_m3: Decimal
    used_m3: Decimal

    @property
    def left_m3(self) -> Decimal:
        return max(self.quota_m3 - self.used_m3, Decimal(0))

    @property
    def left_percent(self) -> int:
        return round(100 * self.left_m3 / self.quota_m3) if self.quota_m3 else 0


def quota_balances(date: dt.date, property_ids: Collection[int] | None = None) -> list[QuotaBalance]:
    """Of the date's month, with all of its issued days, for the properties in use that have a quota. By name."""
    properties = _with_a_quota(property_ids).filter(retired=False).values_list("pk", "name", "monthly_quota_m3")
    used = used_by_property(*month_of(date), property_ids) if properties else {}
    return [
        QuotaBalance(pk, name, quota_m3 or Decimal(0), used.get(pk, Decimal(0))) for pk, name, quota_m3 in properties
    ]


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
    quotas = _with_a_quota(property_ids).order_by("pk").values_list("pk", "monthly_quota_m3")
    return {pk: quota_m3 or Decimal(0) for pk, quota_m3 in quotas}


def _with_a_quota(property_ids: Collection[int] | None) -> QuerySet[Property]:
    properties = Property.objects.exclude(monthly_quota_m3=None)
    return properties if property_ids is None else properties.filter(pk__in=property_ids)


def cut_to_quotas(
    claims: Mapping[int, Mapping[int, Claim]], left_m3: Mapping[int, Decimal], step_minutes: int
) -> dict[int, int]:
    """`claims` are by property id and sector id. Return the minutes of each sector that gets less than it asks."""
    cut: dict[int, int] = {}
    for property_id, by_sector in claims.items():
        asked_flow_minutes = sum(claim.flow_m3h * max(claim.asked, claim.ran) for claim in by_sector.values())
        if asked_flow_minutes > left_m3[property_id] * HOUR:
            shares = share_quota(list(by_sector.values()), left_m3[property_id], step_minutes)
            pairs = zip(by_sector.items(), shares, strict=True)
            cut |= {sector_id: minutes for (sector_id, claim), minutes in pairs if minutes < claim.asked}
    return cut
