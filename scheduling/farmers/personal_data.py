"""All that is held about one farmer, to hand over to them."""

from typing import Any

from irrigation.access import audit
from irrigation.access.stored_language import stored_language
from irrigation.district.models import Farmer
from irrigation.district.record_descriptions import audit_subject
from scheduling.models import Mail, StudiedLot
from scheduling.solver.times import HOUR

ORDER_FIELDS = (
    "schedule__date",
    "schedule__version",
    "number",
    "property_name",
    "farmer_name",
    "minutes",
    "volume_m3",
    "cost",
)
SALE_FIELDS = ("property__name", "first_day", "reason")
REQUEST_FIELDS = (
    "property__name",
    "sector__name",
    "kind",
    "first_day",
    "last_day",
    "minutes",
    "made_at",
    "state",
    "reason",
)


def personal_data(farmer: Farmer, author: str) -> dict[str, Any]:
    """Return the data, and record in the audit trail that it was exported."""
    with stored_language():
        audit.record(author, audit.Action.EXPORTED, audit_subject(farmer))
    issued_orders = farmer.orders.exclude(schedule__version=None).order_by("schedule__date", "pk")
    to_change = StudiedLot.objects.filter(property__farmer=farmer, rank__isnull=False).order_by("pk")
    return {
        "name": farmer.name,
        "code": farmer.code,
        "email": farmer.email,
        "phone": farmer.phone,
        "former_names": list(farmer.former_names.filter(is_guess=False).values_list("name", flat=True)),
        "spellings_in_sheets": list(farmer.former_names.filter(is_guess=True).values_list("name", flat=True)),
        "took_over_from_farmer": farmer.predecessor_id,
        "is_erased": farmer.is_erased,
        "erased_digests": list(farmer.erased_digests.values_list("digest", flat=True)),
        "properties": list(farmer.properties.values_list("name", flat=True)),
        "lots_bought": list(farmer.purchases.values(*SALE_FIELDS)),
        "lots_sold": list(farmer.sales.values(*SALE_FIELDS)),
        "monthly_quotas_m3": dict(
            farmer.properties.exclude(monthly_quota_m3=None).values_list("name", "monthly_quota_m3")
        ),
        "discount_hours_to_ask_for": list(to_change.values("study", "property__name", "hours_after", "applied_from")),
        "orders": [order | {"hours": _hours(order["minutes"])} for order in issued_orders.values(*ORDER_FIELDS)],
        "requests": list(farmer.water_requests.order_by("pk").values(*REQUEST_FIELDS)),
        "messages": list(Mail.objects.filter(farmer=farmer).values("date", "sent_at")),
    }


def _hours(minutes: int) -> float:
    """Whole hours stay whole numbers in the file."""
    return minutes / HOUR if minutes % HOUR else minutes // HOUR
