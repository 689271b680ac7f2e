"""Find the stored record that a request repeats, so that a client may safely send it twice."""

from collections import Counter
from collections.abc import Iterable

from django.db import models

from irrigation.district.models.records import Record


def stored_duplicate(record: Record, parts: Iterable[models.Model] | None) -> Record | None:
    """Returns the record with the same values and the same parts, in any order, if there is one."""
    model = type(record)
    duplicate = model._default_manager.filter(**_editable_values(record)).first()
    if duplicate is None or not model.PARTS:
        return duplicate

    owner_column = getattr(model, model.PARTS).field.attname
    stored_parts = _count_parts(getattr(duplicate, model.PARTS).all(), owner_column)
    sent_parts = _count_parts(parts or [], owner_column)
    return duplicate if stored_parts == sent_parts else None


def _count_parts(parts: Iterable[models.Model], owner_column: str) -> Counter[tuple[object, ...]]:
    """Counts parts by their values, whichever record they belong to."""
    counts: Counter[tuple[object, ...]] = Counter()
    for part in parts:
        values = _editable_values(part)
        values.pop(owner_column, None)
        counts[tuple(values.values())] += 1
    return counts


def _editable_values(row: models.Model) -> dict[str, object]:
    fields = [field for field in row._meta.concrete_fields if field.editable and not field.primary_key]
    return {field.attname: getattr(row, field.attname) for field in fields}
