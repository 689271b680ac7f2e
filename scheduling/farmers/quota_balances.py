"""What a farmer's page says of their properties' quotas."""

from django.db import connection

from scheduling.farmers.private_link import PrivateLink
from scheduling.planning.quotas import QuotaBalance, quota_balances


def balances_of(link: PrivateLink) -> list[QuotaBalance]:
    """Of the running day's month. Most properties have no quota, which one cheap query finds out."""
    if not link.property_ids:
        return []
    placeholders = ", ".join(["%s"] * len(link.property_ids))
    query = f"SELECT id FROM district_property WHERE id IN ({placeholders}) AND monthly_quota_m3 IS NOT NULL"
    with connection.cursor() as cursor:
        cursor.execute(query, link.property_ids)
        property_ids = [property_id for (property_id,) in cursor.fetchall()]
    return quota_balances(link.today, property_ids) if property_ids else []
