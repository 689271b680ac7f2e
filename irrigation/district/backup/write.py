"""Write a backup."""

import base64
import datetime as dt
import json
import os
import sqlite3
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from django.conf import settings
from django.db import connection, connections, transaction
from django.db.migrations.loader import MigrationLoader
from django.utils.translation import gettext as _

from irrigation.district.backup.archive import (
    FORMAT,
    MANIFEST,
    applied_migrations,
    backed_up_models,
    has_blobs,
    table_file_name,
)
from irrigation.refusal import RefusalError

ROWS_A_READ = 2000
BLOB_ROWS_A_READ = 50
_SNAPSHOT_ALIAS = "snapshot"


def write_backup(path: Path) -> int:
    """Write the database as of one instant, whatever is being changed meanwhile. Return the count of rows."""
    if path.exists():
        raise RefusalError(_("%(file)s exists already. Choose another name.") % {"file": path})
    snapshot = _postgresql_snapshot if connection.vendor == "postgresql" else _sqlite_snapshot
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=path.name, suffix=".part")
    try:
        with os.fdopen(descriptor, "wb") as file, snapshot() as alias:
            row_count = _write_archive(file, alias)
            file.flush()
            os.fsync(file.fileno())
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
    return row_count


@contextmanager
def _postgresql_snapshot() -> Iterator[str]:
    """Yield the alias of a connection that sees no later change."""
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
        yield connection.alias


@contextmanager
def _sqlite_snapshot() -> Iterator[str]:
    """Yield the alias of a connection to a copy, since a long read of the database itself would hold up writers."""
    with tempfile.TemporaryDirectory(dir=settings.DATA_DIR) as folder:
        copy = Path(folder) / "copy.sqlite3"
        connection.ensure_connection()
        with closing(sqlite3.connect(copy)) as target:
            connection.connection.backup(target)
        connections.settings[_SNAPSHOT_ALIAS] = connection.settings_dict | {"NAME": copy, "OPTIONS": {}}
        try:
            yield _SNAPSHOT_ALIAS
        finally:
            connections[_SNAPSHOT_ALIAS].close()
            del connections[_SNAPSHOT_ALIAS]
            del connections.settings[_SNAPSHOT_ALIAS]


def _write_archive(file: BinaryIO, alias: str) -> int:
    loader = MigrationLoader(connections[alias])
    migrations = applied_migrations(loader)
    row_counts = {}
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for model in backed_up_models(loader, migrations):
            row_counts[model._meta.label] = _write_table(archive, model, alias)
        archive.writestr(MANIFEST, json.dumps({"format": FORMAT, "migrations": migrations, "rows": row_counts}))
    return sum(row_counts.values())


def _write_table(archive: zipfile.ZipFile, model: Any, alias: str) -> int:
    columns = [field.attname for field in model._meta.concrete_fields]
    rows = model._base_manager.using(alias).order_by("pk").values_list(*columns)
    chunk_size = BLOB_ROWS_A_READ if has_blobs(model) else ROWS_A_READ
    row_count = 0
    with archive.open(table_file_name(model), "w", force_zip64=True) as file:
        for row in rows.iterator(chunk_size=chunk_size):
            line = json.dumps(row, default=_as_text, separators=(",", ":"))
            file.write(line.encode() + b"\n")
            row_count += 1
    return row_count


def _as_text(value: object) -> str:
    if isinstance(value, (bytes, memoryview)):
        return base64.b64encode(value).decode()
    if isinstance(value, (dt.date, dt.time)):
        return value.isoformat()
    return str(value)
