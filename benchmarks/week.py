"""The week ahead for the demo's 7,360 sectors on 240 canals, each lot with a quota and each day with its own demand."""

import gc
import random
import time
from collections.abc import Callable
from decimal import Decimal
from statistics import median

import django

from benchmarks.district import scratch_folder
from benchmarks.measuring import measure, print_head, print_row
from irrigation.__main__ import GC_THRESHOLD

CANALS = 240
REPEATS = 3


def make_district() -> None:
    from django.utils import timezone

    from irrigation.district.models import Canal, Property, Sector, WeeklyDemand
    from irrigation.district.samples.made_up import create_sample

    rng = random.Random(0)
    create_sample(timezone.now().date())
    branches = list(Canal.objects.exclude(parent=None))
    laterals = Canal.objects.bulk_create(
        Canal(name=f"L-{number}", parent=branches[number % len(branches)], capacity_m3h=rng.randint(150, 330))
        for number in range(CANALS - Canal.objects.count())
    )
    properties = list(Property.objects.all())
    for number, property in enumerate(properties):
        property.canal = laterals[number % len(laterals)]
        property.monthly_quota_m3 = Decimal(rng.randint(1500, 12_000))
    Property.objects.bulk_update(properties, ["canal", "monthly_quota_m3"], batch_size=500)
    WeeklyDemand.objects.bulk_create(
        WeeklyDemand(sector_id=pk, weekdays=1 << weekday, minutes=rng.randint(90, 200))
        for pk in Sector.objects.values_list("pk", flat=True)
        for weekday in range(7)
    )


def print_cpu(title: str, work: Callable[[], object]) -> None:
    seconds = []
    for _repeat in range(REPEATS):
        started = time.process_time()
        work()
        seconds.append(time.process_time() - started)
    print_row(title, f"{1000 * median(seconds):.0f} ms")


def measure_week() -> None:
    # These need Django, which can be set up only once the scratch folder is there.
    from django.contrib.auth.models import User
    from django.test import Client
    from django.utils import timezone

    from irrigation.access import audit
    from irrigation.district.models import District, Property, WeeklyDemand
    from scheduling.views.outlook import coming_shortage_context

    client = Client(SERVER_NAME="localhost")
    client.force_login(User.objects.create_superuser("benchmark"))
    district, now = District.objects.get(), timezone.now()

    def get(path: str) -> None:
        assert client.get(path).status_code == 200

    def week_after_a_change() -> None:
        audit.record(audit.COMMAND, audit.Action.CHANGED, "benchmark")
        get("/reports/week/")

    print_head("what", f"CPU, median of {REPEATS}")
    print_cpu("the page of the week ahead, first after a change", week_after_a_change)
    print_cpu("the same page, afterwards", lambda: get("/reports/week/"))
    print_cpu("what its notice adds to the day's page", lambda: coming_shortage_context(district, now.date(), now))
    print_cpu("the page of volume and quotas", lambda: get("/reports/volume/"))
    WeeklyDemand.objects.exclude(weekdays=1).delete()
    WeeklyDemand.objects.update(weekdays=0b11111)
    Property.objects.update(monthly_quota_m3=None)
    print_cpu("the week after a change, with one demand from Monday to Friday and no quotas", week_after_a_change)


def main() -> None:
    with scratch_folder():
        measure("manage.py", "migrate")
        django.setup()
        gc.set_threshold(GC_THRESHOLD)
        make_district()
        measure_week()


if __name__ == "__main__":
    main()
