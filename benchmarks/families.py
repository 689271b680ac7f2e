"""What the demo's orders ask of its families, in whole hours with no pump rules and by the minute with them."""

import argparse
import datetime as dt
import statistics
from collections import Counter, defaultdict
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import django

from benchmarks.district import scratch_folder
from benchmarks.measuring import Reference, print_head, print_row

if TYPE_CHECKING:
    from scheduling.models import Schedule

DAY = dt.timedelta(days=1)
WEATHER_DAYS = 31


def issue_days(timing: str, days: int, seconds: float, repeats: bool) -> list["Schedule"]:
    """Each day's demand comes from the water balance, unless it repeats the first day's."""
    from irrigation.agronomy.typed_weather import type_weather
    from irrigation.config.migrate import migrate
    from irrigation.district.day_demand import Origin, demand_by_sector, write_demand
    from irrigation.district.models import District, Pump
    from irrigation.district.operating_day import HOUR, operating_day
    from irrigation.district.samples import made_up
    from scheduling.models import Run, Schedule
    from scheduling.runs.worker import run_here
    from scheduling.solver.warm_up import compile_kernels

    migrate()
    compile_kernels()
    first = dt.datetime.now(dt.UTC).date() - days * DAY  # demand is not computed far ahead of the real date
    district = made_up.create_sample(first - 2 * DAY)
    assert district.station
    if timing == "hours":
        District.objects.update(timing=timing, pumps_in_order=False, max_starts=None)
        Pump.objects.update(quiet_hours="")
    for offset in range(-WEATHER_DAYS, days):
        date = first + offset * DAY
        type_weather(district.station, date - DAY, made_up.weather_on(date - DAY), "benchmark")
        if offset > 0 and repeats:
            typed = {pk: row._replace(origin=Origin.TYPED) for pk, row in demand_by_sector(first).items()}
            write_demand(date, demand_by_sector(date), typed)
        if offset >= 0:
            night = operating_day(district, date).starts_at - HOUR
            run_here(Run(date=date, author="benchmark", seconds=seconds), clock=night.astimezone)
    return list(Schedule.objects.filter(is_current=True).order_by("date"))


def print_days(reference: Reference, schedules: list["Schedule"]) -> None:
    from irrigation.district.models import Property
    from scheduling.reports.exports import export_plan, export_problem

    one_pump = Property.objects.filter(sectors__name="Setor 4", sectors__pump="Bomba 1")
    print_head(
        "day", "visits", "night visits", "lots woken", "starts", "three or more", "m³", "unserved", "cost", "gap"
    )
    for schedule in schedules[:3]:
        reference.judge_times(export_problem(schedule.date), export_plan(schedule.date))
        orders = schedule.orders.filter(property__in=one_pump, minutes__gt=0)
        efforts = [(order.visits or 0, order.night_visits or 0, order.starts or 0) for order in orders]
        visits, night_visits, starts = zip(*efforts, strict=True)
        print_row(
            schedule.date,
            f"{statistics.fmean(visits):.2f}",
            f"{statistics.fmean(night_visits):.2f}",
            f"{100 * statistics.fmean(count > 0 for count in night_visits):.1f} %",
            f"{statistics.fmean(starts):.2f}",
            f"{100 * statistics.fmean(count > 2 for count in starts):.1f} %",
            *(f"{value:,.0f}" for value in (schedule.volume_m3, schedule.unserved_m3, schedule.cost)),
            f"{schedule.gap_percent:.3f} %",
        )


def first_starts(schedule: "Schedule") -> dict[int, int]:
    """By lot."""
    from scheduling.models import OrderLine

    starts: dict[int, list[int]] = defaultdict(list)
    for line in OrderLine.objects.filter(order__schedule=schedule, windows__gt=0).select_related("order"):
        starts[line.order.property_id].append(line.times[0].on)
    return {property_id: min(minutes) for property_id, minutes in starts.items()}


def print_period(schedules: list["Schedule"]) -> None:
    routines: list[dict[int, Any]] = [
        dict(schedule.orders.filter(minutes__gt=0).values_list("property", "routine")) for schedule in schedules
    ]
    starts = [first_starts(schedule) for schedule in schedules]
    changes = [
        statistics.fmean(
            later[lot] != earlier[lot] for earlier, later in pairwise(days) for lot in later.keys() & earlier
        )
        for days in (routines, starts)
    ]
    discounts, full_discounts = Counter[int](), Counter[int]()
    for schedule in schedules:
        discounts.update(dict(schedule.orders.values_list("property", "discount")))
        full_discounts.update(dict(schedule.orders.values_list("property", "full_discount")))
    shares = [discounts[lot] / full for lot, full in full_discounts.items() if full > 0]
    print_head(
        "days", "any time changes", "the first start changes", "worst share, of the mean", "m³ a day", "cost a day"
    )
    print_row(
        len(schedules),
        *(f"{100 * share:.1f} % of days" for share in changes),
        f"{100 * min(shares) / statistics.fmean(shares):.1f} %",
        f"{statistics.fmean(schedule.volume_m3 for schedule in schedules):,.0f}",
        f"{statistics.fmean(schedule.cost for schedule in schedules):,.0f}",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reference", type=Reference)
    parser.add_argument("timing", choices=["hours", "minutes"])
    parser.add_argument("--days", type=int, default=30)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--repeat", action="store_true", help="ask the same every day")
    options = parser.parse_args()
    with scratch_folder():
        django.setup()
        schedules = issue_days(options.timing, options.days, options.seconds, options.repeat)
        print_days(options.reference, schedules)
        print_period(schedules)


if __name__ == "__main__":
    main()
