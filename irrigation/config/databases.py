"""Choose the database from the environment."""

import os
import sqlite3
from pathlib import Path
from typing import Any

import dj_database_url
from django.core.exceptions import ImproperlyConfigured


def database_settings(data_dir: Path) -> dict[str, Any]:
    url = os.environ.get("DATABASE_URL")
    if not url:
        return _sqlite(data_dir / "district.sqlite3")
    try:
        database = dict(dj_database_url.parse(url))
    except ValueError:
        database = {}
    if database.get("ENGINE") == "django.db.backends.sqlite3":
        return _sqlite(Path(str(database["NAME"])))
    if database.get("ENGINE") != "django.db.backends.postgresql":
        raise ImproperlyConfigured("DATABASE_URL must have the form postgres://USER:PASSWORD@HOST:PORT/NAME.")
    return _postgresql(database)


def _postgresql(database: dict[str, Any]) -> dict[str, Any]:
    options = database.get("OPTIONS") or {}
    # A machine that vanishes closes no connection, and by default that is noticed after two hours.
    timeouts = {"connect_timeout": 10, "keepalives_idle": 30, "keepalives_interval": 10, "keepalives_count": 3}
    return database | {"OPTIONS": timeouts | options}


def _sqlite(path: Path) -> dict[str, Any]:
    # IMMEDIATE makes a second writer wait for its turn; by default it would fail at once in mid-transaction.
    options: dict[str, Any] = {"transaction_mode": "IMMEDIATE", "timeout": 60}
    # With no write-ahead log, a writer that spills its cache shuts readers out until it commits.
    is_safe = wal_is_safe(sqlite3.sqlite_version_info)
    options["init_command"] = "PRAGMA journal_mode=WAL" if is_safe else "PRAGMA cache_spill=OFF"
    return {"ENGINE": "django.db.backends.sqlite3", "NAME": path, "OPTIONS": options}


def wal_is_safe(version: tuple[int, int, int]) -> bool:
    """Return whether this SQLite is free of a rare fault that corrupts a write-ahead log with concurrent writers."""
    return version >= (3, 51, 3) or (3, 50, 7) <= version < (3, 51) or (3, 44, 6) <= version < (3, 45)
