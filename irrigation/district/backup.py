"""The whole database as one file that either kind of database can restore.

It is a zip with a manifest and a file of JSON lines for each table. The manifest names the migrations that the tables
had, so a later release restores them in that shape and then migrates them.
"""

import base64
import datetime as dt
import json
import os
import sqlite3
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import IntegrityError, connection, connections, models, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.utils.translation import gettext as _

from irrigation.district.bulk import wrote
from irrigation.refusal import RefusalError

FORMAT = 1
OWN_APPS = ("access", "district", "agronomy", "scheduling")
ROWS_A_BATCH = 500
_SNAPSHOT = "snapshot"
_IDLE = ("scheduling.Pulse", "access.Strike")  # which a server fills just by running

Migrations = list[tuple[str, str]]


def write_backup(path: Path) -> int:
    """As of one instant, whatever is being written meanwhile. Returns the count of rows."""
    if path.exists():
        raise RefusalError(_("%(file)s exists already. Choose another name.") % {"file": path})
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=path.name, suffix=".part")
    try:
        with os.fdopen(descriptor, "wb") as file, _snapshot() as alias:
            loader, counts = MigrationLoader(connections[alias]), {}
            applied = sorted(key for key in loader.applied_migrations if key in loader.graph.nodes)
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
                for model in _tables(loader, applied):
                    counts[model._meta.label] = _write_table(archive, model, alias)
                archive.writestr("manifest.json", json.dumps({"format": FORMAT, "migrations": applied, "rows": counts}))
            file.flush()
            os.fsync(file.fileno())
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
    return sum(counts.values())


def restore_backup(path: Path) -> int:
    """Into an install that holds nothing, all or nothing. Returns the count of rows."""
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = json.loads(archive.read("manifest.json"))
            tables = _empty_tables(manifest["format"], [(app, name) for app, name in manifest["migrations"]])
            with transaction.atomic(), connection.cursor() as cursor:
                counts = {model._meta.label: _read_table(archive, model) for model in tables}
                if counts != manifest["rows"]:
                    raise ValueError("rows are missing")
                for statement in connection.ops.sequence_reset_sql(no_style(), tables):
                    cursor.execute(statement)
                wrote(sum(counts.values()), *tables)
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, TypeError, IntegrityError) as error:
        text = _("%(file)s is not a backup, or is damaged: %(error)s. Nothing was restored.")
        raise RefusalError(text % {"file": path, "error": error}) from None
    call_command("migrate", interactive=False, verbosity=0)
    return sum(counts.values())


def _tables(loader: MigrationLoader, applied: Migrations) -> list[Any]:
    """Sessions are left out, and so are the tables that Django fills by itself."""
    apps = loader.project_state(applied).apps
    return [each for each in apps.get_models() if each._meta.app_label in OWN_APPS or each._meta.label == "auth.User"]


@contextmanager
def _snapshot() -> Iterator[str]:
    if connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield connection.alias
        return
    with tempfile.TemporaryDirectory(dir=settings.DATA_DIR) as folder:  # a long read of SQLite would hold up writers
        copy = Path(folder) / "copy.sqlite3"
        connection.ensure_connection()
        with closing(sqlite3.connect(copy)) as target:
            connection.connection.backup(target)
        connections.settings[_SNAPSHOT] = connection.settings_dict | {"NAME": copy, "OPTIONS": {}}
        try:
            yield _SNAPSHOT
        finally:
            connections[_SNAPSHOT].close()
            del connections[_SNAPSHOT], connections.settings[_SNAPSHOT]


def _write_table(archive: zipfile.ZipFile, model: Any, alias: str) -> int:
    rows, count = model._base_manager.using(alias).order_by("pk").values_list(*_columns(model)), 0
    with archive.open(f"{model._meta.label}.jsonl", "w", force_zip64=True) as file:
        for count, row in enumerate(rows.iterator(chunk_size=50 if _has_blobs(model) else 2000), 1):  # noqa: B007
            file.write(json.dumps(row, default=_as_text, separators=(",", ":")).encode() + b"\n")
    return count


def _as_text(value: object) -> str:
    if isinstance(value, (bytes, memoryview)):
        return base64.b64encode(value).decode()
    return value.isoformat() if isinstance(value, (dt.date, dt.time)) else str(value)


def _empty_tables(form: int, applied: Migrations) -> list[Any]:
    executor = MigrationExecutor(connection)
    if form != FORMAT or not set(applied) <= executor.loader.graph.nodes.keys():
        raise RefusalError(_("This backup is from a later release. Upgrade first."))
    present = [key for key in executor.loader.applied_migrations if key in executor.loader.graph.nodes]
    if present and any(
        model._base_manager.exists() for model in _tables(executor.loader, present) if model._meta.label not in _IDLE
    ):
        raise RefusalError(
            _("This install already holds data. Restore into an empty one: see IRRIGATION_DATA_DIR and DATABASE_URL.")
        )
    for app, name in dict(applied).items():
        call_command("migrate", app, name, interactive=False, verbosity=0)
    return _tables(executor.loader, applied)


def _read_table(archive: zipfile.ZipFile, model: Any) -> int:
    fields, count, is_idle = model._meta.concrete_fields, 0, model._meta.label in _IDLE
    with archive.open(f"{model._meta.label}.jsonl") as file:
        if is_idle:
            model._base_manager.all().delete()
        while lines := list(islice(file, 20 if _has_blobs(model) else ROWS_A_BATCH)):
            rows = (zip(fields, json.loads(line), strict=True) for line in lines)
            records = [model(*(field.to_python(value) for field, value in row)) for row in rows]
            count += len(model._base_manager.bulk_create(records, ignore_conflicts=is_idle))
    return count


def _columns(model: Any) -> list[str]:
    return [field.attname for field in model._meta.concrete_fields]


def _has_blobs(model: Any) -> bool:
    return any(isinstance(field, models.BinaryField) for field in model._meta.concrete_fields)
