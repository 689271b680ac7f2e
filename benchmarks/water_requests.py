"""How long a request waits for its answer in the demo's 7,360 sectors, and how many orders it then changes."""

import argparse
import datetime as dt
import gc
import os
import time
from contextlib import nullcontext
from itertools import cycle
from statistics import median

import django

from benchmarks.district import scratch_folder
from benchmarks.measuring import print_head, print_row
from irrigation.__main__ import GC_THRESHOLD

SECTORS_APART = 211  # so that the requests are of lots on several canals
DAY = dt.timedelta(days=1)


def run(repeats: int) -> None:
    django.setup()
    gc.set_threshold(GC_THRESHOLD)  # as the server does
    from django.test import Client
    from django.utils import timezone

    from irrigation.access.tokens import create_token
    from irrigation.district.models import District, Sector
    from irrigation.district.operating_day import coming_date
    from scheduling.farmers.requests.replans import attend_replans
    from scheduling.management.demo_data import prepare_demo
    from scheduling.models import Run, Schedule
    from scheduling.runs.worker import execute

    prepare_demo(District.Sample.MADE_UP, say=lambda text: None)
    issued = coming_date(District.objects.get(), timezone.now())
    token = create_token(f"benchmark {time.time()}", "operator", "benchmark")
    client = Client(headers={"Authorization": f"Token {token}", "Host": "localhost"})
    sectors = cycle(list(Sector.objects.select_related("property").order_by("pk"))[::SECTORS_APART])

    def changed_orders() -> str:
        """After the worker has replanned the issued day."""
        runs = list(Run.objects.filter(state=Run.State.QUEUED))
        for queued in runs:
            execute(queued.pk)
        attend_replans(timezone.now())
        return str(Schedule.objects.get(date=issued, is_current=True).changed_orders) if runs else "–"

    client.get("/api/v1/requests/")  # a server has loaded its code by its first request
    periods = {
        "an issued day": (issued, issued),
        "a day ahead": (issued + 3 * DAY, issued + 3 * DAY),
        "14 days, the first issued": (issued, issued + 13 * DAY),
    }
    print_head("request", "for", f"median of {repeats}", "slowest", "median CPU", "accepted", "orders changed")
    for kind in "skip", "extra":
        for title, (first, last) in periods.items():
            seconds, cpu_seconds, states = [], [], []
            for _repeat in range(repeats):
                sector = next(sectors)
                body = {"property": sector.property.name, "sector": sector.name, "kind": kind, "minutes": 30}
                started, cpu_started = time.monotonic(), time.process_time()
                reply = client.post(
                    "/api/v1/requests/", body | {"first_day": first, "last_day": last}, "application/json"
                )
                seconds.append(time.monotonic() - started)
                cpu_seconds.append(time.process_time() - cpu_started)
                states.append(reply.json()["state"])
            times = (f"{1000 * value:.0f} ms" for value in (median(seconds), max(seconds), median(cpu_seconds)))
            print_row(kind, title, *times, states.count("accepted"), changed_orders())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--folder", help="a demo's data folder to use and change, in place of a new one")
    options = parser.parse_args()
    with nullcontext() if options.folder else scratch_folder():
        if options.folder:
            os.environ.update(IRRIGATION_DATA_DIR=options.folder, DJANGO_SETTINGS_MODULE="irrigation.settings")
        run(options.repeats)


if __name__ == "__main__":
    main()
