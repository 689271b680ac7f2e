"""Who an order is for. Until its day is over that is whoever holds the property, even if it was issued to another."""

import datetime as dt

from django.db.models import F, QuerySet
from django.db.models.functions import Coalesce

from scheduling.models import Schedule, ServiceOrder

HOLDER_RELATIONS = ("farmer", "property__farmer")  # to select with orders that are to be addressed
NO_FARMER = 0  # stands for NULL, which SQL would not compare


def handed_over_orders(schedule: Schedule) -> QuerySet[ServiceOrder]:
    """Returns the orders whose properties have passed to another farmer since the schedule was issued."""
    orders = schedule.orders.alias(
        named=Coalesce("farmer_id", NO_FARMER), holder=Coalesce("property__farmer_id", NO_FARMER)
    )
    return orders.exclude(named=F("holder"))


def addressed_to_holder(order: ServiceOrder, now: dt.datetime) -> ServiceOrder:
    """Returns the order in the name of the farmer who is to get it. The stored one is not changed."""
    if now < order.schedule.day.ends_at and order.farmer_id != order.property.farmer_id:
        order.farmer = order.property.farmer
        order.farmer_name = str(order.farmer or "")
    return order
