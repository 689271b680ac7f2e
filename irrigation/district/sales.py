"""A property that is sold from a date. Until then it has both its farmer and a buyer."""

import datetime as dt

from django.db import transaction
from django.db.models import F

from irrigation.district.current import lock_district
from irrigation.district.models import District, Event, Farmer, Property
from irrigation.district.models.events import EventKind
from irrigation.district.names.spellings import is_variant
from irrigation.district.operating_day import running_date


def complete_due_sales(now: dt.datetime) -> None:
    """Make each buyer whose day has come the farmer. Orders do not wait for this: they go by `holder_on`."""
    district = District.objects.first()
    if district is None:
        return
    due = Property.objects.filter(sold_from__lte=running_date(district, now))
    if due.exists():
        with transaction.atomic():
            lock_district()
            due.update(farmer=F("buyer"), buyer=None, sold_from=None)


class RecordedSales:
    """For an import, whose file may be older or newer than a sale, and must neither undo it nor bring it forward."""

    def __init__(self) -> None:
        sales = Event.objects.filter(kind=EventKind.LOT_SOLD).select_related("seller")
        self.latest_by_property = {sale.property_id: sale for sale in sales.order_by("pk")}

    def keeps_its_farmer(self, property: Property, name: str) -> bool:
        """Return whether a file that gives the property to someone of this name goes against its sale."""
        if property.sold_from:
            return True
        sale = self.latest_by_property.get(property.pk)
        if sale is None or sale.seller is None or sale.buyer_id != property.farmer_id:
            return False
        return any(is_variant(name, known) for known in _names_of(sale.seller))


def _names_of(farmer: Farmer) -> list[str]:
    return [farmer.name, *farmer.former_names.values_list("name", flat=True)]
