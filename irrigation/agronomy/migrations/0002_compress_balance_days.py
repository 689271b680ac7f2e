import zlib
from collections.abc import Callable
from typing import Any

from django.db import migrations


def rewrite_with(convert: Callable[[bytes], bytes]) -> Callable[[Any, Any], None]:
    def rewrite(apps: Any, schema_editor: Any) -> None:
        days = apps.get_model("agronomy", "BalanceDay").objects
        for date in list(days.values_list("date", flat=True)):  # one at a time, for they are large
            days.filter(date=date).update(sectors=convert(days.get(date=date).sectors))

    return rewrite


class Migration(migrations.Migration):
    dependencies = [("agronomy", "0001_initial")]

    operations = [migrations.RunPython(rewrite_with(zlib.compress), rewrite_with(zlib.decompress))]
