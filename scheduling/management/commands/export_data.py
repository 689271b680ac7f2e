import argparse
import datetime as dt
from typing import Any

from django.utils import timezone

from irrigation.commands import ProductCommand, date_argument
from irrigation.district.current import require_district
from irrigation.district.days import coming_date
from scheduling.exports import EXPORTS
from scheduling.terminal import write_json


class Command(ProductCommand):
    help = "Write a day's demand, problem or plan to standard output."

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("kind", choices=list(EXPORTS))
        parser.add_argument("--date", type=date_argument, help="the operating day (default: the next to start)")
        parser.add_argument("--format", choices=["json"], default="json")

    def handle(self, *, kind: str, date: dt.date | None, **options: Any) -> None:
        district = require_district()
        write_json(self.stdout, EXPORTS[kind](date or coming_date(district, timezone.now())))
