"""Save and remove the district's records for the forms and the API alike: validated, in turn, and with a trail."""

import hashlib
from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.access.stored_language import stored_language
from irrigation.district.current import lock_district
from irrigation.district.models import Farmer, Property, Pump, Sector
from irrigation.district.models.records import Record, new_link_key
from irrigation.district.names.former_names import note_rename
from irrigation.district.pumps import add_pump_of, carry_rename_to_sectors, drop_unused_pumps, pump_key
from irrigation.district.record_descriptions import StoredValues, audit_subject, describe_changes, stored_values
from irrigation.refusal import RefusalError

DIGEST_LENGTH = 16


def record_digest(record: Record) -> str:
    """Return a digest of the stored record. A form carries it, so that nobody overwrites a change unawares."""
    return hashlib.sha256(repr(stored_values(record)).encode()).hexdigest()[:DIGEST_LENGTH]


def refuse_if_stale(seen: str | None, present: str) -> None:
    if seen not in (None, present):
        raise ValidationError(_("Someone else changed this while you had it open. Load the page again to see how."))


@transaction.atomic
def save_record(
    record: Record, author: str, parts: Sequence[models.Model] | None = None, seen: str | None = None
) -> None:
    """Validate the record, save it and audit the change. Raises ValidationError.

    `parts` replace the record's bands or months. `seen` is the stamp that the record had when the form was opened.
    """
    lock_district()
    with stored_language():
        before = stored_values(record)
    if before and seen is not None:
        refuse_if_stale(seen, record_digest(record))

    record.full_clean()
    if record.PARTS:
        if parts is None and before:
            record.check_parts(list(getattr(record, record.PARTS).all()))
        else:
            record.check_parts(parts or [])

    if isinstance(record, Sector):
        record.added_for = None
    if "name" in before:
        note_rename(record, before["name"])
    record.save()
    _keep_pumps_in_step(record, before)
    if parts is not None:
        _replace_parts(record, parts)

    with stored_language():
        if changes := describe_changes(record, before, stored_values(record)):
            action = audit.Action.CHANGED if before else audit.Action.ADDED
            audit.record(author, action, audit_subject(record), changes)


def _keep_pumps_in_step(record: Record, before: StoredValues) -> None:
    if isinstance(record, Sector):
        add_pump_of(record)
        if before:
            drop_unused_pumps({pump_key(before["property"], before["pump"])})
    elif isinstance(record, Pump) and before and before["name"] != record.name:
        carry_rename_to_sectors(before["property"], before["name"], record.name)


def _replace_parts(record: Record, parts: Sequence[models.Model]) -> None:
    stored_parts = getattr(record, record.PARTS)
    stored_parts.all().delete()
    for part in parts:
        setattr(part, stored_parts.field.name, record)
    stored_parts.bulk_create(parts)


@transaction.atomic
def delete_or_retire(record: Record, author: str) -> bool:
    """Delete the record or, if it is a property or sector with history, retire it. Return whether it was deleted."""
    lock_district()
    with stored_language():
        name = audit_subject(record)
    if isinstance(record, Pump) and record.sectors():
        raise _still_referred_to({str(Sector._meta.verbose_name_plural)})
    try:
        with transaction.atomic():
            if isinstance(record, Property):
                record.sectors.all().delete()
            record.delete()
    except models.ProtectedError as error:
        if not isinstance(record, (Property, Sector)):
            kinds = {str(referrer._meta.verbose_name_plural) for referrer in error.protected_objects}
            raise _still_referred_to(kinds) from None
        record.retired = True
        save_record(record, author)
        return False
    if isinstance(record, Sector):
        drop_unused_pumps({pump_key(record.property_id, record.pump)})
    audit.record(author, audit.Action.REMOVED, name)
    return True


def _still_referred_to(kinds: set[str]) -> RefusalError:
    message = _("It cannot be removed while these refer to it: %(names)s.")
    return RefusalError(message % {"names": ", ".join(sorted(kinds))})


@transaction.atomic
def renew_link(holder: Farmer | Property, author: str) -> None:
    """Replace the private link. The old one stops working, and so does the QR code of every order printed so far."""
    holder.link_key = new_link_key()
    holder.save(update_fields=["link_key"])
    with stored_language():
        audit.record(author, audit.Action.REVOKED, audit_subject(holder), _("private link"))
