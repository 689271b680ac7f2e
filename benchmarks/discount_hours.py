"""A study of the discount hours over four weeks of the demo's district, by the minute and in whole hours."""

import argparse
import datetime as dt
import random
import time

import django

from benchmarks.district import scratch_folder
from benchmarks.measuring import print_head, print_row

DAY = dt.timedelta(days=1)
SECTOR_MINUTES = (110, 240)  # on a usual day
DAY_FACTOR = (0.75, 1.15)  # the weather, which all sectors share
SECTOR_FACTOR = (0.85, 1.15)


def add_demand(first: dt.date, days: int) -> None:
    """No two days are alike, and no two sectors."""
    from irrigation.district.day_demand import DemandValues, Origin, write_demand
    from irrigation.district.models import Sector

    rng = random.Random(0)
    sectors = list(Sector.objects.order_by("pk").values_list("pk", "flow_m3h", "power_kw"))
    usual = {pk: rng.uniform(*SECTOR_MINUTES) for pk, _flow, _power in sectors}
    for number in range(days):
        weather = rng.uniform(*DAY_FACTOR)
        demand = {
            pk: DemandValues(
                flow, power, 5 * round(usual[pk] * weather * rng.uniform(*SECTOR_FACTOR) / 5), Origin.COMPUTED
            )
            for pk, flow, power in sectors
        }
        write_demand(first + number * DAY, {}, demand)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=28)
    parser.add_argument("--timing", choices=["minutes", "hours"], action="append")
    parser.add_argument("--most-lots", type=int)
    options = parser.parse_args()
    with scratch_folder():
        django.setup()
        from irrigation.config.migrate import migrate
        from irrigation.district.discount_hours.placements import suggested_placements
        from irrigation.district.models import DiscountRule, District, Pump
        from irrigation.district.samples import made_up
        from scheduling.discount_study.findings import Findings
        from scheduling.discount_study.worker import study_here
        from scheduling.models import DiscountStudy
        from scheduling.solver.warm_up import compile_kernels

        migrate()
        compile_kernels()
        today = dt.datetime.now(dt.UTC).date()
        made_up.create_sample(today)
        first, last = today - options.days * DAY, today - DAY
        add_demand(first, options.days)
        print_head("timing", "study", "processor", "saving by lots changed", "pay more", "no longer up at night")
        for timing in sorted(options.timing or ["minutes", "hours"], reverse=True):
            if timing == "hours":
                District.objects.update(timing=timing, pumps_in_order=False, max_starts=None)
                Pump.objects.update(quiet_hours="")
            study = DiscountStudy(author="benchmark", first_day=first, last_day=last, most_lots=options.most_lots)
            study.placements = suggested_placements(DiscountRule())
            started, processor_started = time.monotonic(), time.process_time()
            findings = Findings(study_here(study))
            curve = [
                f"{point.lots_changed}: {100 * point.saving / findings.before.cost:.1f} %" for point in findings.curve
            ]
            print_row(
                timing,
                f"{time.monotonic() - started:.0f} s",
                f"{time.process_time() - processor_started:.0f} s",
                "; ".join(curve[1:]),
                findings.counts.paying_more,
                f"{findings.counts.no_longer_up_at_night} of {findings.counts.up_at_night_before}",
            )


if __name__ == "__main__":
    main()
