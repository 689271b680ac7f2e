import argparse
import datetime as dt
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.commands import ProductCommand, date_argument, number_argument
from irrigation.district.current import require_district
from irrigation.district.days import coming_date
from scheduling.runs import DEFAULT_SECONDS, MAX_SECONDS, run_here
from scheduling.solver import METHODS
from scheduling.terminal import progress_line


class Command(ProductCommand):
    help = "Plan a day and issue it, without a worker."

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("--date", type=date_argument, help="the operating day (default: the next to start)")
        parser.add_argument("--method", choices=METHODS, default="auto")
        parser.add_argument(
            "--seconds",
            type=number_argument(float, 0.001, MAX_SECONDS),
            default=DEFAULT_SECONDS,
            help="the solver's time limit (default: %(default)s)",
        )

    def handle(self, *, date: dt.date | None, method: str, seconds: float, **options: Any) -> None:
        district = require_district()
        date = date or coming_date(district, timezone.now())
        with progress_line() as show:
            schedule = run_here(date, method, seconds, on_progress=show).schedule
        if begun := schedule.day.begun(schedule.issued_at):
            self.note(_("Warning: the day had begun. Windows left unused for that: %(count)s.") % {"count": begun})
        if schedule.unserved_hours:
            self.note(_("Warning: %(hours)s h could not be served.") % {"hours": schedule.unserved_hours})
        self.stdout.write(
            _("Issued version %(version)s of %(date)s. Sectors: %(sectors)s. Hours: %(hours)s. Cost: %(cost)s.")
            % {
                "version": schedule.version,
                "date": date,
                "sectors": schedule.sector_count,
                "hours": schedule.hours,
                "cost": schedule.cost,
            }
        )
