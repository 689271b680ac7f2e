"""Describe a record, and what changed in it, for the audit trail. A farmer is only ever numbered, never named."""

from typing import Any

from django.db import models
from django.utils.translation import gettext as _

from irrigation.district.models import Farmer, Pump, Sector
from irrigation.district.models.records import Linked, Record
from irrigation.formatting.field_values import shown_value

StoredValues = dict[str, Any]  # by field name; empty for a record that is not stored


def audit_subject(record: Record | Linked) -> str:
    """Return what the audit trail calls the record."""
    kind = record._meta.verbose_name
    if isinstance(record, Farmer):
        return f"{kind} #{record.pk}"
    if isinstance(record, (Sector, Pump)):
        return f"{kind} {record.property} / {record}"
    return f"{kind} {record}".strip()


def stored_values(record: Record) -> StoredValues:
    """Read the record's editable fields from the database, with its bands or months as one text."""
    names = [field.name for field in record._meta.concrete_fields if field.editable and not field.primary_key]
    values: StoredValues = type(record)._default_manager.filter(pk=record.pk).values(*names).first() or {}
    if values and record.PARTS:
        parts = getattr(record, record.PARTS).all()
        values[record.PARTS] = "; ".join(_describe_part(part) for part in parts)
    return values


def describe_changes(record: Record, before: StoredValues, after: StoredValues) -> str:
    """Return a line for each changed field. Of a farmer, return only the fields' labels."""
    fields = {field.name: field for field in record._meta.concrete_fields}
    labels = {"bands": _("bands"), "months": _("months")}
    labels |= {name: str(field.verbose_name) for name, field in fields.items()}
    if before:
        changed = [name for name, value in after.items() if value != before.get(name)]
    else:
        changed = [name for name, value in after.items() if value or _is_a_chosen_no(fields.get(name), value)]
    if isinstance(record, Farmer):
        return ", ".join(labels[name] for name in changed)

    lines = []
    for name in changed:
        change = _describe_value(fields.get(name), after[name])
        if before:
            change = f"{_describe_value(fields.get(name), before[name])} → {change}"
        lines.append(f"{labels[name]}: {change}")
    return "\n".join(lines)


def _is_a_chosen_no(field: "models.Field[Any, Any] | None", value: object) -> bool:
    """Where a field may be left blank, a no is something that was said."""
    return value is False and field is not None and field.null


def _describe_value(field: "models.Field[Any, Any] | None", value: object) -> str:
    related_model: Any = field.related_model if field else None
    if related_model is None or value is None:
        return shown_value(value, field)
    if related_model is Farmer:
        return f"#{value}"
    related = related_model.objects.filter(pk=value).first()
    return str(related) if related else f"#{value}"


def _describe_part(part: models.Model) -> str:
    descriptions = []
    for field in part._meta.concrete_fields:
        if field.primary_key or field.is_relation:
            continue
        value = getattr(part, field.name)
        if value is not None:
            descriptions.append(f"{field.verbose_name} {shown_value(value, field)}")
    return ", ".join(descriptions)
