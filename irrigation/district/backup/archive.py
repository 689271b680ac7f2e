"""The format of a backup: a zip with a manifest and a file of JSON lines for each table.

The manifest names the migrations that the tables had, so a later release restores them in that shape and then
migrates them.
"""

from typing import Any

from django.db import models
from django.db.migrations.loader import MigrationLoader

FORMAT = 1
MANIFEST = "manifest.json"
PRODUCT_APPS = ("access", "district", "agronomy", "scheduling")

Migrations = list[tuple[str, str]]  # Django's keys: the app's label and the migration's name


def applied_migrations(loader: MigrationLoader) -> Migrations:
    """Return the migrations that the database has had and that this release knows."""
    return sorted(key for key in loader.applied_migrations if key in loader.graph.nodes)


def backed_up_models(loader: MigrationLoader, migrations: Migrations) -> list[Any]:
    """Return the models as they were after these migrations, without sessions and what Django fills by itself."""
    all_models = loader.project_state(migrations).apps.get_models()
    return [model for model in all_models if model._meta.app_label in PRODUCT_APPS or model._meta.label == "auth.User"]


def table_file_name(model: Any) -> str:
    return f"{model._meta.label}.jsonl"


def has_blobs(model: Any) -> bool:
    return any(isinstance(field, models.BinaryField) for field in model._meta.concrete_fields)
