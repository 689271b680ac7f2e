"""Large reads and writes."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from django.db import connection
from django.db.models import Model, QuerySet

LARGE = 300  # rows

Row = TypeVar("Row", bound=Model)


def in_batches(rows: QuerySet[Row]) -> Iterator[Row]:
    """`iterator` keeps its cursor open, and on SQLite that holds up every writer for as long as the rows are used."""
    ids = list(rows.prefetch_related(None).values_list("pk", flat=True))
    for first in range(0, len(ids), LARGE):
        yield from rows.filter(pk__in=ids[first : first + LARGE])


def insert(template: Model, columns: Sequence[str], rows: Sequence[tuple[object, ...]]) -> None:
    """Copies of `template` that differ in these columns. `bulk_create` is slow to prepare each value."""
    meta = template._meta
    rest = [each for each in meta.concrete_fields if not each.primary_key and each.column not in columns]
    same = tuple(each.get_db_prep_save(getattr(template, each.attname), connection) for each in rest)
    names = [connection.ops.quote_name(str(name)) for name in (*columns, *(each.column for each in rest))]
    statement = f"INSERT INTO {meta.db_table} ({', '.join(names)}) VALUES ({', '.join(['%s'] * len(names))})"
    with connection.cursor() as cursor:
        cursor.executemany(statement, [row + same for row in rows])  # type: ignore[misc]


def wrote(rows: int, *models: type[Model]) -> None:
    """Until autovacuum comes round it may take the tables for empty, and join them by loops that run for minutes."""
    if connection.vendor == "postgresql" and rows >= LARGE:
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE " + ", ".join(model._meta.db_table for model in models))
