"""Make a sheet the weekly demand, and bring the register up to date with what it names."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.district.imports.demand_import import under_present_names
from irrigation.district.imports.demand_registration import RegisteredSector, register_sectors
from irrigation.district.imports.demand_report import suspension_warnings
from irrigation.district.imports.handovers import Handovers
from irrigation.district.imports.uploads import (
    SAMPLE_ROWS,
    Report,
    SentFile,
    import_transaction,
    lapsed_request_warnings,
    refuse_table_errors,
    store_imported_file,
    translated,
)
from irrigation.district.models import DayDemand, District, Sector, Upload, WeeklyDemand
from irrigation.district.names.former_names import RenamedDirectory
from irrigation.district.operating_day import running_date
from irrigation.district.sheet_exports import hours_cell, weekly_titles
from irrigation.district.weekly_demand import (
    WeeklyChange,
    WeeklyValues,
    days_text,
    period_text,
    store_weekly_change,
    week_text,
    weekly_change,
)
from irrigation.formatting.dates import date_text
from irrigation.formatting.translatable import translatable
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.demand_sheet import DemandRow
from irrigation.spreadsheets.messages import listing
from irrigation.spreadsheets.weekly_sheet import ALWAYS, Period, WeeklyRow, read_weekly_demand
from irrigation.spreadsheets.writers import Table

KIND = Upload.Kind.STANDING


def import_weekly_demand(file: SentFile, period: Period = ALWAYS) -> Report:
    """Replace all of the weekly demand from the sheet's first date to its last. With no dates, that is all of it."""
    if period.latest < period.earliest:
        raise RefusalError(_("The end comes before the start."))
    district = District.objects.get()
    directory = RenamedDirectory()
    with refuse_table_errors():
        sheet = read_weekly_demand(
            file.content, file.flow_unit, directory, period, file.meanings(KIND), district.is_by_the_minute
        )
    as_written = _one_row_a_sector(sheet.rows)
    renamed = dict(zip(as_written, under_present_names(list(as_written.values()), directory), strict=True))
    report = Report("", {}, _sample(district, sheet.rows), warnings=translated(sheet.warnings))
    report.warnings += directory.warnings()

    with import_transaction(file, KIND):
        handovers = Handovers(is_latest=True)
        rows_by_sector = register_sectors(list(renamed.values()), None, handovers, report)
        sector_ids = {row.key(): sector.pk for sector, row in rows_by_sector.items()}
        rows = [
            WeeklyValues(
                sector_ids[renamed[row.demand.key()].key()], row.weekdays, row.demand.minutes or 0, *row.period
            )
            for row in sheet.rows
        ]
        covered = _whole_period(sheet.rows)
        change = weekly_change(WeeklyDemand.objects.all(), rows, covered)
        report.changed = bool(change.sector_ids() or report.new or report.changes)
        _summarize(report, rows, covered)
        report.changes += _changes(change, rows, rows_by_sector)
        report.warnings += _left_out_warnings(change, rows)
        report.warnings += [*suspension_warnings(rows_by_sector), *handovers.warnings(), *lapsed_request_warnings()]
        report.warnings += _sheet_warnings(district, covered)
        if report.changed:
            store_imported_file(file, KIND, report, names_farmers=any(row.farmer for row in renamed.values()))
            store_weekly_change(change)
    return report


def _one_row_a_sector(rows: list[WeeklyRow]) -> dict[tuple[str, str], DemandRow]:
    """The first of each, with the farmer that any of them names."""
    by_key: dict[tuple[str, str], DemandRow] = {}
    for row in rows:
        first = by_key.setdefault(row.demand.key(), row.demand)
        if row.demand.farmer and not first.farmer:
            by_key[first.key()] = replace(first, farmer=row.demand.farmer)
    return by_key


def _whole_period(rows: list[WeeklyRow]) -> Period:
    periods = [row.period for row in rows]
    first = min(periods, key=lambda period: period.earliest).first
    return Period(first, max(periods, key=lambda period: period.latest).last)


def _sample(district: District, rows: list[WeeklyRow]) -> Table:
    sample = []
    for demand, weekdays, period, _number in rows[:SAMPLE_ROWS]:
        hours = hours_cell(district, demand.minutes)
        sample.append(
            (demand.property, demand.sector, demand.flow_m3h, demand.power_kw, hours, days_text(weekdays), *period)
        )
    return Table(weekly_titles(), sample)


def _summarize(report: Report, rows: list[WeeklyValues], covered: Period) -> None:
    report.counts = {"sectors": len({row.sector_id for row in rows}), "rows": len(rows), "new_sectors": len(report.new)}

    def summary() -> str:
        title = " ".join(filter(None, [_("Weekly demand"), period_text(covered)]))
        counts = _("Sectors: %(sectors)s. Rows: %(rows)s. New in the register: %(new_sectors)s.")
        return f"{title}. {counts % report.counts}"

    report.summary = translatable(summary)


def _changes(
    change: WeeklyChange, rows: list[WeeklyValues], rows_by_sector: Mapping[RegisteredSector, DemandRow]
) -> Iterator[str]:
    old_rows: dict[int, list[WeeklyValues]] = {}
    new_rows: dict[int, list[WeeklyValues]] = {}
    for row in change.removed:
        old_rows.setdefault(row.sector_id, []).append(row)
    for row in change.added.intersection(rows):
        new_rows.setdefault(row.sector_id, []).append(row)
    for sector, demand in rows_by_sector.items():
        old, new = week_text(old_rows.get(sector.pk, [])), week_text(new_rows.get(sector.pk, []))
        if sector.pk in old_rows and old != new:
            yield f"{demand.label()}: {old} → {new}"


def _left_out_warnings(change: WeeklyChange, rows: list[WeeklyValues]) -> Iterator[str]:
    left_out = {row.sector_id for row in change.removed} - {row.sector_id for row in rows}
    if left_out:
        sectors = Sector.objects.order_by("property__key", "key").values_list("pk", "property__name", "name")
        names = [f"{property_name} / {name}" for pk, property_name, name in sectors if pk in left_out]
        message = _("Sectors that lose their weekly demand, as this file has not got them (%(count)s): %(names)s.")
        yield message % {"count": len(names), "names": listing(names)}


def _sheet_warnings(district: District, covered: Period) -> Iterator[str]:
    first = max(covered.earliest, running_date(district, timezone.now()))
    days = DayDemand.objects.filter(DayDemand.HAS_A_SHEET, date__range=(first, covered.latest)).order_by("date")
    if dates := [date_text(date) for date in days.values_list("date", flat=True)]:
        yield _("These days keep the sheet that they have: %(dates)s.") % {"dates": listing(dates)}
