import datetime as dt
from typing import Any

from django.db import migrations
from django.utils import timezone


def fill_series(apps: Any, schema_editor: Any) -> None:
    """Of several defaults, the one whose prices start last stays so. The others become former ones, in that order."""
    lots, tariffs, series = (
        apps.get_model("district", name).objects for name in ("Property", "Tariff", "TariffSeries")
    )
    # A lot may name a tariff that is gone. It keeps the name, with no prices, and the day's page then says so.
    names = {*tariffs.values_list("name", flat=True), *lots.values_list("tariff_name", flat=True)} - {""}
    for name in sorted(names):
        named = series.create(name=name)
        tariffs.filter(name=name).update(series=named)
        lots.filter(tariff_name=name).update(tariff=named)
    defaults = sorted(tariffs.filter(is_default=True), key=lambda tariff: (tariff.valid_from or dt.date.min, tariff.pk))
    now = timezone.now()
    for place, pk in enumerate(dict.fromkeys(tariff.series_id for tariff in reversed(defaults))):
        until = now - dt.timedelta(seconds=place) if place else None
        series.filter(pk=pk).update(is_default=place == 0, was_default_until=until)


class Migration(migrations.Migration):
    dependencies = [("district", "0002_tariff_series")]

    # `restore` goes backwards through this, and only with empty tables.
    operations = [migrations.RunPython(fill_series, migrations.RunPython.noop)]
