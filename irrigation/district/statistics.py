"""Keep PostgreSQL's idea of a table's size true after a large write."""

from django.db import connection
from django.db.models import Model

LARGE = 300  # rows


def wrote(rows: int, *models: type[Model]) -> None:
    """Until autovacuum comes round it may take the tables for empty, and join them by loops that run for minutes."""
    if connection.vendor == "postgresql" and rows >= LARGE:
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE " + ", ".join(model._meta.db_table for model in models))
