import argparse
import datetime as dt
from pathlib import Path
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.commands import ProductCommand, date_argument
from irrigation.district.current import require_district
from irrigation.district.days import coming_date
from irrigation.district.demand import import_demand
from irrigation.refusal import RefusalError
from irrigation.tables.cells import MAX_BYTES


class Command(ProductCommand):
    help = "Import a day's demand from a CSV or TSV file. It replaces any demand that the day had."

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("kind", choices=["demand"])
        parser.add_argument("file", type=Path)
        parser.add_argument("--date", type=date_argument, help="the operating day (default: the next to start)")
        parser.add_argument(
            "--flow-unit",
            type=lambda text: text.lower().replace("³", "3"),
            choices=["m3/h", "m3/s", "l/s"],
            help="the true unit of the flows, whatever the header says",
        )
        parser.add_argument("--dry-run", action="store_true", help="check and report, but save nothing")

    def handle(self, *, file: Path, date: dt.date | None, flow_unit: str | None, dry_run: bool, **options: Any) -> None:
        district = require_district()
        date = date or coming_date(district, timezone.now())
        source = file.name.encode(errors="replace").decode()
        report = import_demand(_read(file), source, date, flow_unit, dry_run)
        for warning in report.warnings:
            self.note(_("Warning: %(text)s") % {"text": warning})
        self.stdout.write(
            _("Demand of %(date)s. Sectors: %(sectors)s. Hours: %(hours)s. New in the register: %(new)s.")
            % {"date": date, "sectors": report.sectors, "hours": report.hours, "new": report.new_sectors}
        )
        if dry_run:
            self.stdout.write(_("This was a dry run: nothing was saved."))
        elif not report.changed:
            self.stdout.write(_("The day already had this demand."))


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)  # enough for the reader to see that it is too large
    except OSError as error:
        raise RefusalError(_("%(file)s cannot be read: %(error)s.") % {"file": path, "error": error.strerror}) from None
