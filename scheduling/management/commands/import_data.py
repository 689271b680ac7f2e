import argparse
import datetime as dt
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.agronomy.weather_import import import_weather
from irrigation.cli.arguments import date_argument, name_argument, refuse_file_errors
from irrigation.cli.base_command import ProductCommand
from irrigation.district.current import require_district
from irrigation.district.imports.demand_import import import_demand
from irrigation.district.imports.register_import import import_register
from irrigation.district.imports.uploads import Report, SentFile
from irrigation.district.imports.weekly_import import import_weekly_demand
from irrigation.district.models import Upload
from irrigation.spreadsheets.cells import MAX_BYTES
from irrigation.spreadsheets.flow_and_power import STATED_UNITS
from irrigation.spreadsheets.weekly_sheet import Period


class Command(ProductCommand):
    help = "Import a day's demand, the weekly one (standing), the register or weather from a spreadsheet or JSON."

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("kind", choices=Upload.Kind.values)
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--date", type=date_argument, help="of the demand (default: the sheet's several dates, or the next day)"
        )
        parser.add_argument("--valid-from", type=date_argument, metavar="DATE", help="of the weekly demand")
        parser.add_argument("--valid-until", type=date_argument, metavar="DATE", help="of the weekly demand")
        parser.add_argument(
            "--flow-unit",
            type=_flow_unit,
            choices=STATED_UNITS,
            help="the true unit of the flows, whatever the header says",
        )
        parser.add_argument(
            "--station", type=name_argument, metavar="CODE", help="of the weather, if the file does not say"
        )
        parser.add_argument("--dry-run", action="store_true", help="check and report, but save nothing")

    def handle(self, *, kind: str, file: Path, date: dt.date | None, dry_run: bool, **options: Any) -> None:
        require_district()
        with refuse_file_errors(file), file.open("rb") as opened:
            content = opened.read(MAX_BYTES + 1)  # enough for the reader to see that it is too large
        sent = SentFile(content, file.name, audit.COMMAND, dry_run, options["flow_unit"])
        if kind == Upload.Kind.DEMAND:
            report = import_demand(sent, date)
        elif kind == Upload.Kind.STANDING:
            report = import_weekly_demand(sent, Period(options["valid_from"] or date, options["valid_until"]))
        elif kind == Upload.Kind.REGISTER:
            report = import_register(sent)
        else:
            report = import_weather(sent, options["station"])
        self._write_report(report, dry_run)

    def _write_report(self, report: Report, dry_run: bool) -> None:
        for warning in report.doubts + report.warnings:
            self.note(_("Warning: %(text)s") % {"text": warning})
        self.stdout.write(report.summary)
        if dry_run:
            self.stdout.write(_("This was a dry run: nothing was saved."))
        elif not report.changed:
            self.stdout.write(_("All of this was stored already."))


def _flow_unit(typed: str) -> str:
    return typed.lower().replace("³", "3")
