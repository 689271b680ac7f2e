"""Large reads and writes."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar

from django.db import connection
from django.db.models import Model, QuerySet

ROWS_A_READ = 300
ROWS_A_WRITE = 900
LEAST_ROWS_TO_ANALYZE = 300

Item = TypeVar("Item")
Row = TypeVar("Row", bound=Model)


def chunks(items: Sequence[Item], size: int) -> Iterator[Sequence[Item]]:
    for first in range(0, len(items), size):
        yield items[first : first + size]


def in_batches(rows: QuerySet[Row]) -> Iterator[Row]:
    """Yield the rows, reading a batch at a time.

    `iterator` keeps its cursor open, and on SQLite that holds up every writer for as long as the rows are used.
    """
    ids = list(rows.prefetch_related(None).values_list("pk", flat=True))
    for batch in chunks(ids, ROWS_A_READ):
        yield from rows.filter(pk__in=batch)


def insert_copies(template: Model, rows: Sequence[Mapping[str, Any]]) -> None:
    """Insert a copy of `template` for each row. Every row gives values for the same columns.

    This is raw SQL because `bulk_create` prepares each value, which on SQLite takes five to eight times as long for
    the 7,360 sectors of a district or of a day's demand. On PostgreSQL the gain is smaller.
    """
    if not rows:
        return
    meta = template._meta
    varying_columns = list(rows[0])
    shared_values = {
        str(field.column): field.get_db_prep_save(getattr(template, field.attname), connection)
        for field in meta.concrete_fields
        if not field.primary_key and field.column not in varying_columns
    }
    columns = [*varying_columns, *shared_values]
    names = ", ".join(connection.ops.quote_name(column) for column in columns)
    placeholders = ", ".join("%s" for _column in columns)

    parameters = []
    for row in rows:
        varying_values = [row[column] for column in varying_columns]
        parameters.append([*varying_values, *shared_values.values()])
    with connection.cursor() as cursor:
        cursor.executemany(f"INSERT INTO {meta.db_table} ({names}) VALUES ({placeholders})", parameters)


def analyze_after_write(row_count: int, *models: type[Model]) -> None:
    """After a large write, refresh PostgreSQL's statistics of these tables.

    Until autovacuum comes round it may take the tables for empty, and join them by loops that run for minutes.
    """
    if connection.vendor == "postgresql" and row_count >= LEAST_ROWS_TO_ANALYZE:
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE " + ", ".join(model._meta.db_table for model in models))
