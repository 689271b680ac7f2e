import argparse
import zoneinfo
from decimal import ROUND_DOWN, Decimal
from typing import Any

from django.utils.translation import gettext as _

from irrigation.cli.arguments import name_argument, number_argument
from irrigation.cli.base_command import ProductCommand
from irrigation.config.migrate import migrate
from irrigation.district.models import District
from irrigation.district.new_district import create_simple_district, unsaved_district
from irrigation.district.rules.night_hours import cutoff_warning
from irrigation.spreadsheets.numbers import number_readings

FLOW_STEP_M3H = Decimal("0.001")
MAX_FLOW_M3H = 10**9


class Command(ProductCommand):
    help = "Make the database and a district with this outorga and the two-band tariff."

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("--name", required=True, type=name_argument)
        parser.add_argument(
            "--flow-limit", required=True, type=_flow_argument, metavar="M3H", help="the outorga, in m³/h"
        )
        parser.add_argument(
            "--day-start",
            type=number_argument(int, 0, 23),
            default=6,
            metavar="HOUR",
            help="the hour at which the operating day starts (default: 6)",
        )
        parser.add_argument(
            "--time-zone", type=_time_zone_argument, default="America/Sao_Paulo", help="(default: %(default)s)"
        )
        parser.add_argument(
            "--timing",
            choices=District.Timing.values,
            default=District.Timing.HOURS.value,
            help="plan by whole hours, or to the minute with sectors in order and two starts a pump (default: hours)",
        )

    def handle(
        self, *, name: str, flow_limit: Decimal, day_start: int, time_zone: str, timing: str, **options: Any
    ) -> None:
        migrate()
        district = create_simple_district(
            unsaved_district(timing, name=name, day_start_hour=day_start, time_zone=time_zone), flow_limit
        )
        if warning := cutoff_warning(district):
            self.note(_("Warning: %(text)s") % {"text": warning})
        self.stdout.write(
            _("Made the district “%(name)s”, with an outorga of %(flow)s m³/h and days that start at %(hour)02d:00.")
            % {"name": name, "flow": f"{flow_limit.normalize():f}", "hour": day_start}
        )


def _flow_argument(text: str) -> Decimal:
    by_decimal_mark = number_readings(text)
    flow = by_decimal_mark.get(".", by_decimal_mark.get(","))
    if flow is None or not FLOW_STEP_M3H <= flow <= MAX_FLOW_M3H:
        raise argparse.ArgumentTypeError(f"{text!r} is not a flow above 0 in m³/h")
    if len(set(by_decimal_mark.values())) > 1:
        small, large = sorted(by_decimal_mark.values())
        raise argparse.ArgumentTypeError(f"{text!r} is ambiguous: write {large} or {small:.4f}")
    return flow.quantize(FLOW_STEP_M3H, ROUND_DOWN)


def _time_zone_argument(text: str) -> str:
    if text not in zoneinfo.available_timezones():
        raise argparse.ArgumentTypeError(f"{text!r} is not a time zone such as America/Sao_Paulo")
    return text
