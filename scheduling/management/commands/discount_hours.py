import argparse
import datetime as dt
import sys
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.cli.arguments import date_argument, name_argument, number_argument
from irrigation.cli.base_command import ProductCommand
from irrigation.district.current import require_district, the_district
from irrigation.district.discount_hours.placements import lawful_placements, suggested_placements
from irrigation.district.models import DiscountRule
from irrigation.formatting.dates import date_text
from irrigation.formatting.figures import money, percent
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.messages import listing
from irrigation.spreadsheets.writers import WRITERS
from scheduling.discount_study.applying import apply_study
from scheduling.discount_study.findings import Findings
from scheduling.discount_study.lot_selection import LotSelection, changing_lots
from scheduling.discount_study.request_pdf import requests_pdf
from scheduling.discount_study.requests import MOST_LOTS, lots_named
from scheduling.discount_study.sheet import choices_table
from scheduling.discount_study.worker import study_here
from scheduling.management.terminal import CLEAR_LINE, write_bytes, write_json
from scheduling.models import DiscountStudy

count_argument = number_argument(int, 1, MOST_LOTS)


class Command(ProductCommand):
    help = "Study which discount hours each lot should ask for, write the result out, and apply it."

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        actions = parser.add_subparsers(dest="action", required=True)
        study = actions.add_parser("study", help="make a study, without a worker")
        study.add_argument("--from", type=date_argument, required=True, dest="first_day", metavar="DATE")
        study.add_argument("--until", type=date_argument, required=True, dest="last_day", metavar="DATE")
        study.add_argument("--offer", action="append", metavar="HOURS", help="repeat it (default: five lawful ones)")
        study.add_argument("--fixed", action="append", type=name_argument, metavar="LOT", help="cannot change")
        study.add_argument("--most-lots", type=count_argument, metavar="N", help="that may change")

        sheet = actions.add_parser("sheet", help="write each lot's choice and saving to standard output")
        sheet.add_argument("--format", choices=["json", *WRITERS], default="json", dest="form")
        requests = actions.add_parser("requests", help="write the requests to the utility, as PDF, to standard output")
        apply = actions.add_parser("apply", help="put lots on their new hours")
        apply.add_argument("--from", type=date_argument, required=True, dest="date", metavar="DATE")
        for action in (sheet, requests, apply):
            action.add_argument("--study", type=count_argument, metavar="N", help="(default: the latest that is done)")
        for action in (requests, apply):
            some = action.add_mutually_exclusive_group()
            some.add_argument(
                "--first", type=count_argument, metavar="N", help="only so many, from the top of the list"
            )
            some.add_argument("--lot", action="append", type=name_argument, help="only this one; repeat it")
            action.add_argument(
                "--except", action="append", type=name_argument, dest="left_out", metavar="LOT", help="repeat it"
            )

    def handle(self, *, action: str, **options: Any) -> None:
        require_district()
        try:
            if action == "study":
                self._study(**options)
            elif action == "sheet":
                self._sheet(Findings(_finished_study(options["study"])), options["form"])
            elif action == "requests":
                lots = changing_lots(_finished_study(options["study"]), _selection(options))
                write_bytes(requests_pdf(the_district(), lots))
            else:
                self._apply(**options)
        except ValidationError as error:
            raise RefusalError("\n".join(error.messages)) from None

    def _study(self, first_day: dt.date, last_day: dt.date, most_lots: int | None, **options: Any) -> None:
        rule = DiscountRule.current()
        study = DiscountStudy(
            author=audit.COMMAND,
            first_day=first_day,
            last_day=last_day,
            placements=lawful_placements(rule, options["offer"] or suggested_placements(rule)),
            fixed_lots=lots_named(options["fixed"] or ()),
            most_lots=most_lots,
        )
        try:
            study_here(study, lambda progress: _rewrite_line(percent(progress, 1)))
        finally:
            _rewrite_line("")
        self.stdout.write("\n".join(_summary(Findings(study))))

    def _sheet(self, findings: Findings, form: str) -> None:
        if form == "json":
            write_json(self.stdout, [findings.of_lot(lot)._asdict() for lot in findings.lots()])
        else:
            write_bytes(WRITERS[form](choices_table(findings)))

    def _apply(self, study: int | None, date: dt.date, **options: Any) -> None:
        count = apply_study(_finished_study(study), date, audit.COMMAND, _selection(options))
        self.stdout.write(
            _("Lots put on new hours from %(date)s: %(count)s.") % {"date": date_text(date), "count": count}
        )


def _finished_study(number: int | None) -> DiscountStudy:
    done = DiscountStudy.objects.filter(state=DiscountStudy.State.DONE).order_by("pk")
    study = (done.filter(pk=number) if number else done).last()
    if study is None:
        raise RefusalError(_("There is no such finished study."))
    return study


def _selection(options: dict[str, Any]) -> LotSelection:
    return LotSelection(options["first"], lots_named(options["lot"] or ()), lots_named(options["left_out"] or ()))


def _rewrite_line(text: str) -> None:
    if sys.stderr.isatty():
        print(CLEAR_LINE + text, end="", file=sys.stderr, flush=True)


def _summary(findings: Findings) -> list[str]:
    study, currency = findings.study, the_district().currency
    heading = _("Study %(number)s, measured on %(dates)s. Cost a day now: %(cost)s.")
    dates = ", ".join(map(date_text, study.measured_dates))
    lines = [heading % {"number": study.pk, "dates": dates, "cost": money(findings.before.cost, currency)}]
    for point in findings.curve[1:]:
        saving = f"{money(point.saving, currency)} ({percent(point.saving, findings.before.cost)})"
        lines.append(
            _("Lots changed: %(count)s. Saving a day: %(saving)s.") % {"count": point.lots_changed, "saving": saving}
        )
    if not study.lots_changing:
        lines.append(_("No lot gains from other hours."))
    lines.append(f"{_('Families who no longer get up at night')}: {findings.counts.no_longer_up_at_night}.")
    if findings.counts.newly_up_at_night:
        lines.append(f"{_('Families who would begin to')}: {findings.counts.newly_up_at_night}.")
    if names := [lot.property.name for lot in findings.lots_paying_more()]:
        lines.append(f"{_('Lots that would pay more')} ({len(names)}): {listing(names)}")
    return lines
