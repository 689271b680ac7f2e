"""Save and remove the district's records for the forms and the API alike: validated, in turn, and with a trail."""

import hashlib
from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.district.current import lock_district
from irrigation.district.models import Farmer, Property, Sector
from irrigation.district.models.records import Linked, Record, new_link_key
from irrigation.district.names.former_names import note_rename
from irrigation.formatting.field_values import shown_value
from irrigation.refusal import RefusalError


def stamp(record: Record) -> str:
    """Changes whenever the stored record does. A form carries it, so that nobody overwrites unawares."""
    return hashlib.sha256(repr(_stored(record)).encode()).hexdigest()[:16]


def refuse_if_stale(seen: str | None, present: str) -> None:
    if seen not in (None, present):
        raise ValidationError(_("Someone else changed this while you had it open. Load the page again to see how."))


@transaction.atomic
def keep(record: Record, author: str, parts: Sequence[models.Model] | None = None, seen: str | None = None) -> None:
    """Raises ValidationError. `parts` replace the record's bands or months."""
    lock_district()
    before = _stored(record)
    if before and seen is not None:
        refuse_if_stale(seen, stamp(record))
    record.full_clean()
    if record.PARTS:
        record.check_parts(list(getattr(record, record.PARTS).all()) if parts is None and before else parts or [])
    if isinstance(record, Sector):
        record.added_for = None
    if "name" in before:
        note_rename(record, before["name"])
    record.save()
    if parts is not None:
        related = getattr(record, record.PARTS)
        related.all().delete()
        for part in parts:
            setattr(part, related.field.name, record)
        related.bulk_create(parts)
    if changes := _changes(record, before, _stored(record)):
        audit.record(author, audit.Action.CHANGED if before else audit.Action.ADDED, subject(record), changes)


@transaction.atomic
def remove(record: Record, author: str) -> bool:
    """Delete it or, if it is a lot or sector with history, retire it. Returns whether it was deleted."""
    lock_district()
    name = subject(record)
    try:
        with transaction.atomic():
            if isinstance(record, Property):
                record.sectors.all().delete()
            record.delete()
    except models.ProtectedError as error:
        if not isinstance(record, (Property, Sector)):
            names = ", ".join(sorted({str(each._meta.verbose_name_plural) for each in error.protected_objects}))
            raise RefusalError(
                _("It cannot be removed while these refer to it: %(names)s.") % {"names": names}
            ) from None
        record.retired = True
        keep(record, author)
        return False
    audit.record(author, audit.Action.REMOVED, name)
    return True


@transaction.atomic
def renew_link(holder: Farmer | Property, author: str) -> None:
    """The old link dies, and with it the QR code of every order printed so far."""
    holder.link_key = new_link_key()
    holder.save(update_fields=["link_key"])
    audit.record(author, audit.Action.REVOKED, subject(holder), _("private link"))


def subject(record: Record | Linked) -> str:
    owner = f"{record.property} / " if isinstance(record, Sector) else ""
    return f"{record._meta.verbose_name} " + (f"#{record.pk}" if isinstance(record, Farmer) else f"{owner}{record}")


def _stored(record: Record) -> dict[str, Any]:
    names = [field.name for field in record._meta.concrete_fields if field.editable and not field.primary_key]
    found: dict[str, Any] = type(record)._default_manager.filter(pk=record.pk).values(*names).first() or {}
    if found and record.PARTS:
        found[record.PARTS] = "; ".join(map(_shown_part, getattr(record, record.PARTS).all()))
    return found


def _changes(record: Record, before: dict[str, Any], after: dict[str, Any]) -> str:
    fields = {field.name: field for field in record._meta.concrete_fields}
    lines = []
    for name, value in after.items():
        if value == before.get(name) or not (before or value):
            continue
        field = fields.get(name)
        label = field.verbose_name if field else {"bands": _("bands"), "months": _("months")}[name]
        values = " → ".join(_shown(field, stored[name]) for stored in (before, after) if stored)
        lines.append(str(label) if isinstance(record, Farmer) else f"{label}: {values}")
    return (", " if isinstance(record, Farmer) else "\n").join(lines)


def _shown(field: "models.Field[Any, Any] | None", value: object) -> str:
    """What a record refers to is named, but for a farmer, whom the trail only numbers."""
    related: Any = field and field.related_model
    if related and value is not None:
        return f"#{value}" if related is Farmer else str(related.objects.filter(pk=value).first() or f"#{value}")
    return shown_value(value, field)


def _shown_part(part: models.Model) -> str:
    fields = [field for field in part._meta.concrete_fields if not field.primary_key and not field.is_relation]
    values = [(field, getattr(part, field.name)) for field in fields]
    return ", ".join(
        f"{field.verbose_name} {shown_value(value, field)}" for field, value in values if value is not None
    )
