"""Restore a backup."""

import json
import zipfile
import zlib
from itertools import islice
from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.color import no_style
from django.db import IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.utils.translation import gettext as _

from irrigation.district.backup.archive import (
    FORMAT,
    MANIFEST,
    Migrations,
    applied_migrations,
    backed_up_models,
    has_blobs,
    table_file_name,
)
from irrigation.district.bulk import analyze_after_write
from irrigation.refusal import RefusalError

ROWS_A_WRITE = 500
BLOB_ROWS_A_WRITE = 20
_FILLED_BY_AN_IDLE_SERVER = ("scheduling.Pulse", "access.Strike")


def restore_backup(path: Path) -> int:
    """Fill an empty install with all of the backup, or with none of it. Return the count of rows."""
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = json.loads(archive.read(MANIFEST))
            migrations = [(app, name) for app, name in manifest["migrations"]]
            models = _prepare_tables(manifest["format"], migrations)
            row_count = _fill_tables(archive, models, manifest["rows"])
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, TypeError, IntegrityError) as error:
        message = _("%(file)s is not a backup, or is damaged: %(error)s. Nothing was restored.")
        raise RefusalError(message % {"file": path, "error": error}) from None
    call_command("migrate", interactive=False, verbosity=0)
    return row_count


def _prepare_tables(backup_format: int, migrations: Migrations) -> list[Any]:
    """Give the empty database the shape that the backup has, and return the models of that shape."""
    loader = MigrationExecutor(connection).loader
    if backup_format != FORMAT or not set(migrations) <= loader.graph.nodes.keys():
        raise RefusalError(_("This backup is from a later release. Upgrade first."))
    if _holds_data(loader):
        raise RefusalError(
            _("This install already holds data. Restore into an empty one: see IRRIGATION_DATA_DIR and DATABASE_URL.")
        )
    last_migration_by_app = dict(migrations)
    for app, name in last_migration_by_app.items():
        call_command("migrate", app, name, interactive=False, verbosity=0)
    return backed_up_models(loader, migrations)


def _holds_data(loader: MigrationLoader) -> bool:
    migrations = applied_migrations(loader)
    if not migrations:
        return False
    models = backed_up_models(loader, migrations)
    return any(model._base_manager.exists() for model in models if model._meta.label not in _FILLED_BY_AN_IDLE_SERVER)


@transaction.atomic
def _fill_tables(archive: zipfile.ZipFile, models: list[Any], expected_counts: dict[str, int]) -> int:
    row_counts = {model._meta.label: _fill_table(archive, model) for model in models}
    if row_counts != expected_counts:
        raise ValueError("rows are missing")
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)
    row_count = sum(row_counts.values())
    analyze_after_write(row_count, *models)
    return row_count


def _fill_table(archive: zipfile.ZipFile, model: Any) -> int:
    may_hold_rows = model._meta.label in _FILLED_BY_AN_IDLE_SERVER
    batch_size = BLOB_ROWS_A_WRITE if has_blobs(model) else ROWS_A_WRITE
    row_count = 0
    with archive.open(table_file_name(model)) as file:
        if may_hold_rows:
            model._base_manager.all().delete()
        while lines := list(islice(file, batch_size)):
            records = [_parse_record(model, line) for line in lines]
            model._base_manager.bulk_create(records, ignore_conflicts=may_hold_rows)
            row_count += len(records)
    return row_count


def _parse_record(model: Any, line: bytes) -> Any:
    fields = model._meta.concrete_fields
    values = [field.to_python(value) for field, value in zip(fields, json.loads(line), strict=True)]
    return model(*values)
