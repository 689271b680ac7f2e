import datetime as dt
import gzip
import json
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django.db import migrations
from django.db.models import Exists, OuterRef


def mark_replacements(apps: Any, schema_editor: Any) -> None:
    orders = apps.get_model("scheduling", "ServiceOrder").objects
    earlier = orders.filter(
        property=OuterRef("property"),
        schedule__date=OuterRef("schedule__date"),
        schedule__version__lt=OuterRef("since_version"),
    )
    orders.filter(Exists(earlier), since_version__gt=1).update(is_replacement=True)


def measure_missed_orders(apps: Any, schema_editor: Any) -> None:
    """A report covers the windows that had begun when it was made, at the prices of the day's current version."""
    reports = apps.get_model("scheduling", "MissedOrder").objects
    schedules = apps.get_model("scheduling", "Schedule").objects
    for schedule in schedules.filter(is_current=True, date__in=reports.values("date")):
        solved = apps.get_model("scheduling", "SolvedProblem").objects.get(schedule=schedule)
        problem, plan = (json.loads(gzip.decompress(packed)) for packed in (solved.problem, solved.plan))
        for report in reports.filter(date=schedule.date):
            lot = schedule.orders.filter(property=report.property_id).values_list("property_name", flat=True).first()
            begun = (report.reported_at - schedule.starts_at) // dt.timedelta(hours=1) + 1
            hours = [
                (sector, window)
                for sector in problem["sectors"]
                if sector["property"] == lot
                for window in plan["windows"].get(sector["id"], ())
                if window < begun
            ]
            cost = sum(_hour_cost(problem, sector, window) for sector, window in hours)
            report.hours = len(hours)
            report.volume_m3 = Decimal(f"{sum(sector['flow'] for sector, _window in hours):.3f}")
            report.cost = Decimal(f"{cost:.6f}").quantize(Decimal("0.01"), ROUND_HALF_UP)
            report.save()


def _hour_cost(problem: dict[str, Any], sector: dict[str, Any], window: int) -> float:
    energy = problem["tariffs"][sector["tariff"]] if "tariff" in sector else problem["energy_price"]
    return float(sector["power"] * energy[window] + sector["flow"] * problem["water_price"][window])


class Migration(migrations.Migration):
    dependencies = [("scheduling", "0002_restrictions_replacements_and_missed_hours")]

    operations = [
        migrations.RunPython(mark_replacements, migrations.RunPython.noop),
        migrations.RunPython(measure_missed_orders, migrations.RunPython.noop),
    ]
