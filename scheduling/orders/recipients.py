"""Who an order is for. Until its day is over that is whoever holds the lot, even if it was issued to another."""

import datetime as dt

from django.db.models import F, QuerySet
from django.db.models.functions import Coalesce

from scheduling.models import Schedule, ServiceOrder

HOLDERS = ("farmer", "property__farmer")  # to select with orders that are to be addressed


def handed_over(schedule: Schedule) -> QuerySet[ServiceOrder]:
    """The orders whose lots have passed to another farmer since it was issued."""
    orders = schedule.orders.alias(named=Coalesce("farmer_id", 0), holder=Coalesce("property__farmer_id", 0))
    return orders.exclude(named=F("holder"))


def addressed(order: ServiceOrder, now: dt.datetime) -> ServiceOrder:
    """The order in the name of the farmer who is to get it. The stored one is not changed."""
    if now < order.schedule.day.ends_at and order.farmer_id != order.property.farmer_id:
        order.farmer = order.property.farmer
        order.farmer_name = str(order.farmer or "")
    return order
