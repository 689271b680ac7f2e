"""All that is held about one farmer: to hand over, or to erase while the volumes stay."""

from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.access.models import Change
from irrigation.district.current import lock_district
from irrigation.district.imports.redaction import redact_upload
from irrigation.district.models import Farmer, Upload
from irrigation.district.models.records import new_link_key
from irrigation.district.names.erased_farmers import ErasedFarmers, remember_erased
from irrigation.district.record_descriptions import subject
from scheduling.models import Mail, Run, Schedule, ServiceOrder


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
        "former_names": list(farmer.former_names.filter(is_guess=False).values_list("name", flat=True)),
        "spellings_in_sheets": list(farmer.former_names.filter(is_guess=True).values_list("name", flat=True)),
        "took_over_from_farmer": farmer.predecessor_id,
        "is_erased": farmer.is_erased,
        "erased_digests": list(farmer.erased_digests.values_list("digest", flat=True)),
        "properties": list(farmer.properties.values_list("name", flat=True)),
        "orders": list(farmer.orders.exclude(schedule__version=None).order_by("schedule__date", "pk").values(*names)),
        "messages": list(Mail.objects.filter(farmer=farmer).values("date", "sent_at")),
    }


@transaction.atomic
def erase_farmer(farmer: Farmer, author: str) -> None:
    """This is the one change that reaches issued orders."""
    lock_district()
    farmer.refresh_from_db()
    if not farmer.is_erased:
        on_orders = farmer.orders.order_by().values_list("farmer_name", flat=True).distinct()
        remember_erased(farmer, [farmer.name, *farmer.former_names.values_list("name", flat=True), *on_orders])
    farmer.former_names.all().delete()
    farmer.is_erased, farmer.predecessor = True, None
    farmer.name, farmer.link_key = _("Erased farmer %(number)s") % {"number": farmer.pk}, new_link_key()
    farmer.code = farmer.email = farmer.phone = ""
    farmer.save()
    orders = list(farmer.orders.only("search_text", "farmer"))
    for order in orders:
        lot, _farmer, *sectors = order.search_text.split("\n")
        order.farmer_name, order.search_text = farmer.name, "\n".join([lot, "", *sectors])
    ServiceOrder.objects.bulk_update(orders, ["farmer_name", "search_text"], batch_size=200)
    Mail.objects.filter(farmer=farmer).delete()
    _scrub_files_and_notes()
    audit.record(author, audit.Action.ERASED, subject(farmer))


def _scrub_files_and_notes() -> None:
    erased = ErasedFarmers()
    for pk in Upload.objects.values_list("pk", flat=True):  # one at a time, for they are large
        upload = Upload.objects.filter(pk=pk).first()  # a preview may have been dropped meanwhile
        if upload and redact_upload(upload, erased):
            upload.save()
    _scrub_column(Change.objects.filter(action=Change.Action.IMPORTED), "subject", erased)
    _scrub_column(Change.objects.exclude(action=Change.Action.IMPORTED), "details", erased)
    _scrub_column(Schedule.objects.all(), "reason", erased)
    _scrub_column(Run.objects.all(), "reason", erased)


def _scrub_column(rows: QuerySet[Any], column: str, erased: ErasedFarmers) -> None:
    longest = rows.model._meta.get_field(column).max_length
    for text in set(rows.values_list(column, flat=True)):
        if (scrubbed := erased.scrub(text)) != text:
            rows.filter(**{column: text}).update(**{column: scrubbed[:longest]})
