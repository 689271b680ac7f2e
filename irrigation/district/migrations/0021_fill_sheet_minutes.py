"""The first release did not keep what typed hours stood in place of, so they stand for the sheet's too.

Otherwise a day that repeats such a sheet would leave those sectors without water.
"""

from typing import Any

from django.db import migrations
from django.db.models import F

TYPED = 2


def fill_sheet_minutes(apps: Any, schema_editor: Any) -> None:
    rows = apps.get_model("district", "SectorDemand").objects
    rows.filter(origin=TYPED, sheet_minutes=None, day__upload__isnull=False).update(sheet_minutes=F("minutes"))


class Migration(migrations.Migration):
    dependencies = [("district", "0020_tariffs_that_follow")]

    operations = [migrations.RunPython(fill_sheet_minutes, migrations.RunPython.noop)]
