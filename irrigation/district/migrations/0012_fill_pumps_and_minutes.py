"""A record for each pump that sectors name, and the minutes of every demand that is stored in hours."""

from typing import Any

from django.db import migrations
from django.db.models import F


def add_pumps(apps: Any, schema_editor: Any) -> None:
    """Names that differ only in case are one pump, spelt as its oldest sector spells it."""
    pump = apps.get_model("district", "Pump")
    sectors = apps.get_model("district", "Sector").objects.exclude(pump="").order_by("pk")
    pumps: dict[tuple[int, str], Any] = {}
    for property_id, name in sectors.values_list("property_id", "pump"):
        pumps.setdefault((property_id, name.casefold()), pump(property_id=property_id, name=name))
    pump.objects.bulk_create(pumps.values(), batch_size=500)


def fill_minutes(apps: Any, schema_editor: Any) -> None:
    apps.get_model("district", "SectorDemand").objects.update(minutes=60 * F("hours"))


class Migration(migrations.Migration):
    dependencies = [("district", "0011_pumps_and_minutes")]

    operations = [
        migrations.RunPython(add_pumps, migrations.RunPython.noop),
        migrations.RunPython(fill_minutes, migrations.RunPython.noop),
    ]
