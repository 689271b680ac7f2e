"""Erase a farmer's personal data everywhere, while the volumes stay."""

from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import translation
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.access.models import Change
from irrigation.access.stored_language import stored_language
from irrigation.district.current import lock_district
from irrigation.district.imports.redaction import redact_upload
from irrigation.district.models import Event, Farmer, Restriction, Upload, WaterRequest
from irrigation.district.models.records import new_link_key
from irrigation.district.names.erased_farmers import ErasedFarmers, remember_erased
from irrigation.district.record_descriptions import audit_subject
from scheduling.models import CalendarEvent, Mail, Run, Schedule


@transaction.atomic
def erase_farmer(farmer: Farmer, author: str) -> None:
    """This is the one change that reaches issued orders."""
    lock_district()
    farmer.refresh_from_db()
    if not farmer.is_erased:
        remember_erased(farmer, _all_names_of(farmer))
    _erase_from_register(farmer)
    farmer.orders.update(farmer_name=farmer.name)
    Mail.objects.filter(farmer=farmer).delete()
    CalendarEvent.objects.filter(farmer=farmer).delete()
    erased = ErasedFarmers()
    _erase_from_uploads(erased)
    _erase_from_notes(erased)
    with stored_language():
        audit.record(author, audit.Action.ERASED, audit_subject(farmer))


def _all_names_of(farmer: Farmer) -> list[str]:
    former_names = farmer.former_names.values_list("name", flat=True)
    names_on_orders = farmer.orders.order_by().values_list("farmer_name", flat=True).distinct()
    return [farmer.name, *former_names, *names_on_orders]


def _erase_from_register(farmer: Farmer) -> None:
    farmer.former_names.all().delete()
    farmer.is_erased = True
    farmer.predecessor = None
    with stored_language():
        farmer.name = _("Erased farmer %(number)s") % {"number": farmer.pk}
    farmer.link_key = new_link_key()
    farmer.code = ""
    farmer.email = ""
    farmer.phone = ""
    farmer.save()


def _erase_from_uploads(erased: ErasedFarmers) -> None:
    for pk in Upload.objects.values_list("pk", flat=True):  # one at a time, for they are large
        upload = Upload.objects.filter(pk=pk).first()  # a preview may have been dropped meanwhile
        if upload and redact_upload(upload, erased):
            upload.save()


def _erase_from_notes(erased: ErasedFarmers) -> None:
    _erase_from_column(Change.objects.filter(_has_a_typed_subject()), "subject", erased)
    _erase_from_column(Change.objects.exclude(action=Change.Action.IMPORTED), "details", erased)
    _erase_from_column(Schedule.objects.all(), "reason", erased)
    _erase_from_column(WaterRequest.objects.exclude(decided_by=""), "reason", erased)
    _erase_from_column(Run.objects.all(), "reason", erased)
    _erase_from_column(Restriction.objects.all(), "reason", erased)
    _erase_from_column(Event.objects.all(), "reason", erased)
    for schedule in Schedule.objects.exclude(restrictions=[]).only("restrictions"):
        stored = schedule.stored_restrictions
        scrubbed = [restriction._replace(reason=erased.scrub(restriction.reason)) for restriction in stored]
        if scrubbed != stored:
            schedule.restrictions = [restriction._asdict() for restriction in scrubbed]
            schedule.save(update_fields=["restrictions"])


def _has_a_typed_subject() -> Q:
    """Matches the audit entries whose subject holds a file's name or a restriction's reason."""
    matches = Q(action=Change.Action.IMPORTED)
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            matches |= Q(subject__startswith=f"{Restriction._meta.verbose_name} ")
    return matches


def _erase_from_column(rows: QuerySet[Any], column: str, erased: ErasedFarmers) -> None:
    max_length = rows.model._meta.get_field(column).max_length
    for note in set(rows.values_list(column, flat=True)):
        scrubbed = erased.scrub(note)
        if scrubbed != note:
            rows.filter(**{column: note}).update(**{column: scrubbed[:max_length]})
