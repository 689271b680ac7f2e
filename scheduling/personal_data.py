"""All that is held about one farmer: to hand over, or to erase while the volumes stay."""

from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.district.current import lock_district
from irrigation.district.keeping import subject
from irrigation.district.models import Farmer, Upload
from irrigation.district.models.records import new_link_key
from scheduling.models import Mail, ServiceOrder


def personal_data(farmer: Farmer, author: str) -> dict[str, Any]:
    audit.record(author, audit.Action.EXPORTED, subject(farmer))
    names = (
        "schedule__date",
        "schedule__version",
        "number",
        "property_name",
        "farmer_name",
        "hours",
        "volume_m3",
        "cost",
    )
    return {name: getattr(farmer, name) for name in ("name", "code", "email", "phone")} | {
        "properties": list(farmer.properties.values_list("name", flat=True)),
        "orders": list(farmer.orders.exclude(schedule__version=None).order_by("schedule__date", "pk").values(*names)),
        "messages": list(Mail.objects.filter(farmer=farmer).values("date", "sent_at")),
    }


@transaction.atomic
def erase_farmer(farmer: Farmer, author: str) -> None:
    """This is the one change that reaches issued orders. Stored files that name farmers go too, whole."""
    lock_district()
    farmer.name, farmer.link_key = _("Erased farmer %(number)s") % {"number": farmer.pk}, new_link_key()
    farmer.code = farmer.email = farmer.phone = ""
    farmer.save()
    orders = list(farmer.orders.only("search_text", "farmer"))
    for order in orders:
        lot, _farmer, *sectors = order.search_text.split("\n")
        order.farmer_name, order.search_text = farmer.name, "\n".join([lot, "", *sectors])
    ServiceOrder.objects.bulk_update(orders, ["farmer_name", "search_text"], batch_size=200)
    Mail.objects.filter(farmer=farmer).delete()
    Upload.objects.filter(names_farmers=True).update(packed=None)
    audit.record(author, audit.Action.ERASED, subject(farmer))
