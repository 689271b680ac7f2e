"""What was stored in whole hours gets its minutes."""

from typing import Any

from django.db import migrations
from django.db.models import F

TOTALS = ("", "cheap_", "unserved_")
PREFIXES_BY_MODEL = {"Schedule": TOTALS, "ServiceOrder": TOTALS, "OrderLine": ("unserved_",), "MissedOrder": ("",)}


def fill_minutes(apps: Any, schema_editor: Any) -> None:
    for model, prefixes in PREFIXES_BY_MODEL.items():
        minutes = {f"{prefix}minutes": F(f"{prefix}hours") * 60 for prefix in prefixes}
        apps.get_model("scheduling", model).objects.update(**minutes)


class Migration(migrations.Migration):
    dependencies = [("scheduling", "0007_minutes")]

    operations = [migrations.RunPython(fill_minutes, migrations.RunPython.noop)]
