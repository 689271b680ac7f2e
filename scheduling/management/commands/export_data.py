import argparse
import datetime as dt
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.agronomy.stations import find_station
from irrigation.agronomy.weather_export import weather_rows, weather_table
from irrigation.cli.arguments import date_argument, name_argument
from irrigation.cli.base_command import ProductCommand
from irrigation.district.current import require_district
from irrigation.district.operating_day import coming_date
from irrigation.district.sheet_exports import demand_table, register_table, weekly_table
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.writers import WRITERS, Table
from scheduling.management.terminal import write_bytes, write_json
from scheduling.reports import exports

DAY_JSON_EXPORTS = {"demand": exports.export_demand, "problem": exports.export_problem, "plan": exports.export_plan}


class Command(ProductCommand):
    help = "Write a day's demand, problem, plan or schedule, the register, or a station's weather to standard output."

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("kind", choices=[*DAY_JSON_EXPORTS, "schedule", "standing", "register", "weather"])
        parser.add_argument("--date", type=date_argument, help="(default: the next day to start; for weather, all)")
        parser.add_argument("--station", type=name_argument, metavar="CODE", help="(default: the main one)")
        parser.add_argument("--format", choices=["json", *WRITERS], default="json", dest="form")

    def handle(self, *, kind: str, date: dt.date | None, station: str | None, form: str, **options: Any) -> None:
        district = require_district()
        day = date or coming_date(district, timezone.now())
        if kind == "weather":
            self._export_weather(station, date, form)
        elif form == "json":
            write_json(self.stdout, _json_value(kind, day))
        else:
            write_bytes(WRITERS[form](_table(kind, day)))

    def _export_weather(self, station_code: str | None, date: dt.date | None, form: str) -> None:
        station = find_station(station_code)
        if form == "json":
            write_json(self.stdout, weather_rows(station, date, date))
        else:
            write_bytes(WRITERS[form](weather_table(station, date, date)))


def _json_value(kind: str, date: dt.date) -> object:
    if kind in DAY_JSON_EXPORTS:
        return DAY_JSON_EXPORTS[kind](date)
    return exports.as_objects(_table(kind, date))


def _table(kind: str, date: dt.date) -> Table:
    if kind in ("problem", "plan"):
        raise RefusalError(_("A problem or a plan is written as JSON alone. For a spreadsheet, export the schedule."))
    if kind == "register":
        return register_table()
    if kind == "standing":
        return weekly_table()
    if kind == "demand":
        return demand_table(date)
    return exports.schedule_table(date)
