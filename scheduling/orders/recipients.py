"""Who an order is for. Until its day is over that is whoever holds the property on that day, whomever it names."""

import datetime as dt

from django.db.models import Case, F, QuerySet, When
from django.db.models.functions import Coalesce

from scheduling.models import Schedule, ServiceOrder

HOLDER_RELATIONS = ("farmer", "property__farmer")  # to select with orders that are to be addressed
NO_FARMER = 0  # stands for NULL, which SQL would not compare


def holder_on(date: dt.date) -> Case:
    """`Property.holder_id_on`, for a query on orders."""
    return Case(When(property__sold_from__lte=date, then="property__buyer_id"), default="property__farmer_id")


def handed_over_orders(schedule: Schedule) -> QuerySet[ServiceOrder]:
    """Returns the orders whose properties have passed to another farmer since the schedule was issued."""
    orders = schedule.orders.alias(
        named=Coalesce("farmer_id", NO_FARMER), holder=Coalesce(holder_on(schedule.date), NO_FARMER)
    )
    return orders.exclude(named=F("holder"))


def addressed_to_holder(order: ServiceOrder, now: dt.datetime) -> ServiceOrder:
    """Returns the order in the name of the farmer who is to get it. The stored one is not changed."""
    date = order.schedule.date
    if now < order.schedule.day.ends_at and order.farmer_id != order.property.holder_id_on(date):
        order.farmer = order.property.holder_on(date)
        order.farmer_name = str(order.farmer or "")
    return order
