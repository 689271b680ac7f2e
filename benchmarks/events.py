"""Each kind of event on the demo's coming day: the processor time of its preview and confirmation, and who it moves.

python -m benchmarks.events
"""

import argparse
import os
import time
from collections.abc import Iterator
from typing import Any

import django

from benchmarks.district import scratch_folder
from benchmarks.measuring import measure, print_head, print_row


def events_of(date: Any, starts_at: Any) -> Iterator[tuple[str, dict[str, Any]]]:
    from irrigation.district.models import Farmer, Property
    from irrigation.district.operating_day import HOUR

    lot = Property.objects.filter(orders__schedule__date=date, orders__minutes__gt=0).earliest("key")
    evening = starts_at + 15 * HOUR
    yield "rain", {"kind": "rain", "first_day": date}
    yield "rain on a canal, half", {"kind": "rain", "first_day": date, "canal": lot.canal, "percent": 50}
    shut = {"kind": "canal-shut", "canal": lot.canal, "starts": evening, "ends": evening + 6 * HOUR}
    yield "a canal shut for 6 h of the night", shut
    yield "a pump broken", {"kind": "pump-broken", "property": lot, "first_day": date, "last_day": date}
    yield "no power for 2 h of the night", {"kind": "power-cut", "starts": evening, "ends": evening + 2 * HOUR}
    yield "a lot sold", {"kind": "lot-sold", "property": lot, "buyer": Farmer(name="Rita"), "first_day": date}


def measure_events() -> None:
    """Each is taken back before the next."""
    from django.utils import timezone

    from irrigation.district.models import District, Event
    from irrigation.district.operating_day import coming_date
    from scheduling.events.preview import preview
    from scheduling.events.recording import record_event, take_back
    from scheduling.events.validation import completed
    from scheduling.runs.worker import execute
    from scheduling.schedules.versions import require_current

    district = District.objects.get()
    date = coming_date(district, timezone.now())
    print_head(
        "event", "preview, s", "confirmation, s", "its run, s", "lots affected", "orders changed", "unserved, m³"
    )
    for name, fields in events_of(date, require_current(date).starts_at):
        started = time.process_time()
        shown = preview(district, completed(district, Event(**fields)), timezone.now())
        previewed = time.process_time()
        recorded = record_event(Event(**fields), "benchmark", timezone.now())
        confirmed = time.process_time()
        for run in recorded.versions.runs:
            execute(run.pk)
        run_seconds = f"{time.process_time() - confirmed:.1f}" if recorded.versions.runs else "none"
        schedule = require_current(date)
        seconds = f"{previewed - started:.2f}", f"{confirmed - previewed:.2f}", run_seconds
        print_row(name, *seconds, shown.lots_affected, schedule.changed_orders, round(schedule.unserved_m3))
        for run in take_back(recorded.event.pk, "benchmark", timezone.now()).runs:
            execute(run.pk)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--demo", help="the data folder of a demo that is issued already; it gains versions")
    demo_folder = parser.parse_args().demo
    with scratch_folder():
        if demo_folder:
            os.environ["IRRIGATION_DATA_DIR"] = demo_folder
        else:
            measure("manage.py", "demo", "--no-serve")
        django.setup()
        measure_events()


if __name__ == "__main__":
    main()
