"""Which orders a private link may see, and which of them it may report as not carried out."""

import datetime as dt
from functools import cached_property

from django.db.models import QuerySet

from irrigation.district.models import Farmer, Property
from irrigation.district.operating_day import DAY, running_date
from scheduling.farmers.link_queries import IssuedOrder, issued_orders, properties_of, read_district
from scheduling.models import ServiceOrder
from scheduling.orders.same_as_yesterday import DayRoutine

RECENT_DAYS = 14
REPORT_WITHIN_DAYS = 3


class PrivateLink:
    """The link of a farmer, or of a property that has none, as it is opened at one moment."""

    def __init__(self, holder: Farmer | Property, now: dt.datetime) -> None:
        self.holder = holder
        self.now = now
        self.district = read_district()
        self.today = running_date(self.district, now)
        self.first_reportable_date = self.today - REPORT_WITHIN_DAYS * DAY

    @cached_property
    def farmer_id(self) -> int | None:
        return self.holder.pk if isinstance(self.holder, Farmer) else None

    @cached_property
    def properties(self) -> dict[int, Property]:
        """By id, those that it holds now or has bought from a day to come."""
        properties = [self.holder] if isinstance(self.holder, Property) else properties_of(self.holder.pk)
        return {property.pk: property for property in properties}

    @cached_property
    def property_ids(self) -> list[int]:
        """The properties that it holds now."""
        return [property_id for property_id in self.properties if self.holds(property_id, self.today)]

    def holds(self, property_id: int, date: dt.date) -> bool:
        """Return whether it holds the property on that day or, for a day that is over, now."""
        property = self.properties.get(property_id)
        return property is not None and property.holder_id_on(max(date, self.today)) == self.farmer_id

    @cached_property
    def orders(self) -> list[IssuedOrder]:
        """Its recent and coming orders, of current versions, by date."""
        return [order for order in self._orders_of_every_version if order.is_current and self._may_see(order)]

    @cached_property
    def routines(self) -> set[DayRoutine]:
        return {DayRoutine(order.date, order.property_id, order.farmer_id, order.routine) for order in self.orders}

    @cached_property
    def _orders_of_every_version(self) -> list[IssuedOrder]:
        return issued_orders(list(self.properties), self.farmer_id, since=self.today - RECENT_DAYS * DAY)

    def _may_see(self, order: IssuedOrder) -> bool:
        """Running and coming orders are for whoever holds the property then. Past ones stay with the farmer named."""
        if order.date >= self.today or order.farmer_id is None:
            return self.holds(order.property_id, order.date)
        return order.farmer_id == self.farmer_id

    def service_orders(self, date: dt.date) -> QuerySet[ServiceOrder]:
        """Return its orders of one day, as whole models."""
        order_ids = [order.id for order in self.orders if order.date == date]
        return ServiceOrder.objects.filter(pk__in=order_ids).select_related("schedule").order_by("number")

    def reportable_order(self, date: dt.date, property_id: int) -> ServiceOrder | None:
        """Return that order if this link may report it, or withdraw a report of it."""
        if date < self.first_reportable_date:
            return None
        return self.service_orders(date).filter(property=property_id).first()

    def properties_given_up(self) -> list[str]:
        """Return the names of the properties that recent orders gave to this farmer, and that another holds now."""
        names = {order.property_id: order.property_name for order in self._orders_of_every_version}
        still_held = self.property_ids + [pk for pk in self.properties if self.holds(pk, dt.date.max)]
        return [name for property_id, name in names.items() if property_id not in still_held]

    def sales_to_come(self) -> list[Property]:
        """Return the properties that it has sold or bought from a later day."""
        return [
            property for property in self.properties.values() if property.sold_from and property.sold_from > self.today
        ]

    def replacement_of(self, iso_date: str, version: int, property_id: int | None) -> IssuedOrder | None:
        """Return the order that took the place of the one that an address names. With no property, any counts."""
        for order in self.orders:
            is_named = order.date.isoformat() == iso_date and property_id in (None, order.property_id)
            if is_named and order.is_replacement and order.since_version > version:
                return order
        return None
