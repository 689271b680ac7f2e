"""What recording a sale, or taking it back, does to the register. The caller holds the district's lock."""

import datetime as dt

from django.utils.translation import gettext as _

from irrigation.district.models import Event, Property
from irrigation.district.models.events import EventKind
from irrigation.district.record_changes import save_record
from irrigation.district.sales import complete_due_sales
from irrigation.refusal import RefusalError


def sell(sale: Event, author: str, now: dt.datetime) -> None:
    assert sale.buyer
    assert sale.property_id
    complete_due_sales(now)
    if sale.buyer.pk is None:
        save_record(sale.buyer, author)
    property = Property.objects.filter(pk=sale.property_id)
    sale.seller_id = property.get().farmer_id
    property.update(buyer=sale.buyer, sold_from=sale.first_day)
    complete_due_sales(now)


def undo_sale(sale: Event) -> None:
    property = sale.property
    assert property
    is_the_latest = not property.events.filter(kind=EventKind.LOT_SOLD, pk__gt=sale.pk).exists()
    if is_the_latest and property.sold_from:
        property.buyer = property.sold_from = None
    elif is_the_latest and property.farmer_id == sale.buyer_id:
        property.farmer = sale.seller
    else:
        raise RefusalError(_("The lot has changed hands again since, so this sale cannot be taken back."))
    property.save(update_fields=["farmer", "buyer", "sold_from"])
