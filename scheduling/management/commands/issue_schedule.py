import argparse
import datetime as dt
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.cli.arguments import date_argument, number_argument
from irrigation.cli.base_command import ProductCommand
from irrigation.district.current import require_district
from irrigation.district.operating_day import coming_date
from irrigation.formatting.dates import date_text
from irrigation.formatting.durations import duration
from scheduling.management.terminal import progress_line
from scheduling.models import Run, Schedule
from scheduling.reports.notices import schedule_notices, tariff_notices
from scheduling.runs.low_demand import low_demand_warning
from scheduling.runs.run_requests import DEFAULT_SECONDS, MAX_SECONDS
from scheduling.runs.worker import run_here
from scheduling.solver import METHODS
from scheduling.solver.times import HOUR

MIN_SECONDS = 0.001


class Command(ProductCommand):
    help = "Plan a day and issue it, without a worker."

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("--date", type=date_argument, help="the operating day (default: the next to start)")
        parser.add_argument("--method", choices=METHODS, default="auto")
        parser.add_argument(
            "--seconds",
            type=number_argument(float, MIN_SECONDS, MAX_SECONDS),
            default=DEFAULT_SECONDS,
            help="the solver's time limit (default: %(default)s)",
        )
        parser.add_argument(
            "--afresh",
            action="store_true",
            help="on an issued day that has not begun, plan at least cost even if most orders change",
        )

    def handle(self, *, date: dt.date | None, method: str, seconds: float, afresh: bool, **options: Any) -> None:
        district = require_district()
        date = date or coming_date(district, timezone.now())
        run = Run(date=date, author=audit.COMMAND, method=method, seconds=seconds, keeps_orders=not afresh)
        with progress_line() as show_progress:
            schedule = run_here(run, on_progress=show_progress).schedule
        assert schedule
        self._write_warnings(schedule)
        self.stdout.write(_summary(schedule))

    def _write_warnings(self, schedule: Schedule) -> None:
        if schedule.day.windows_begun(schedule.made_at):
            self.note(_begun_warning(schedule))
        if warning := low_demand_warning(schedule.date):
            self.note(_("Warning: %(text)s") % {"text": warning})
        for notice in [*tariff_notices(schedule.date), *schedule_notices(schedule, None)]:
            self.note(_("Warning: %(text)s") % {"text": f"{notice.title} {notice.text}"})


def _begun_warning(schedule: Schedule) -> str:
    day = schedule.day
    begun = day.windows_begun(schedule.made_at)
    if day.is_by_the_minute:
        text = _("Warning: the day had begun. It was left as it was until %(time)s.")
        return text % {"time": f"{day.clock(begun):%H:%M}"}
    return _("Warning: the day had begun. Windows left as they were: %(count)s.") % {"count": begun}


def _summary(schedule: Schedule) -> str:
    sentence = _("Issued version %(version)s of %(date)s. Sectors: %(sectors)s. Hours: %(hours)s. Cost: %(cost)s.")
    return sentence % {
        "version": schedule.version,
        "date": date_text(schedule.date),
        "sectors": schedule.sector_count,
        "hours": duration(schedule.minutes) if schedule.minutes % HOUR else schedule.minutes // HOUR,
        "cost": schedule.cost,
    }
