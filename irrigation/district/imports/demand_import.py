"""Make a sheet the demand of a day or of several, and bring the register up to date with what it names."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.district.day_demand import (
    DemandValues,
    Origin,
    demand_before_requests,
    demand_by_sector,
    planned_minutes,
    under_typed_hours,
    write_demand,
)
from irrigation.district.imports.demand_cleanup import remove_mistaken_records
from irrigation.district.imports.demand_registration import RegisteredSector, register_sectors
from irrigation.district.imports.demand_report import add_day_reports, describe_demand, new_report
from irrigation.district.imports.handovers import Handovers
from irrigation.district.imports.uploads import (
    Report,
    SentFile,
    import_transaction,
    lapsed_request_warnings,
    refuse_table_errors,
    store_imported_file,
)
from irrigation.district.models import DayDemand, District, Upload, WaterRequest
from irrigation.district.names.former_names import RenamedDirectory
from irrigation.district.operating_day import coming_date, running_date
from irrigation.district.planned_demand import planned_demand
from irrigation.spreadsheets.demand_sheet import DemandRow, read_demand
from irrigation.spreadsheets.writers import Table

KIND = Upload.Kind.DEMAND


class _ImportedDay(NamedTuple):
    date: dt.date
    before: dict[int, DemandValues]
    after: dict[int, DemandValues]
    named_sector_ids: set[int]
    farmer_warnings: list[str]
    report: Report


def import_demand(file: SentFile, date: dt.date | None = None) -> Report:
    """Replace the day's demand, except what was typed, and what was computed for sectors that the sheet lacks.

    A sheet of several days replaces each of them. One of a single day is for `date`, or else the next day to start.
    """
    district = District.objects.get()
    directory = RenamedDirectory()
    default_date = date or coming_date(district, timezone.now())
    with refuse_table_errors():
        sheet = read_demand(
            file.content, file.flow_unit, directory, date, file.meanings(KIND), district.is_by_the_minute, default_date
        )
    rows_by_date = defaultdict(list)
    for row in sheet.rows:
        rows_by_date[row.date or default_date].append(row)
    renamed = {date: under_present_names(rows_by_date[date], directory) for date in sorted(rows_by_date)}
    report = new_report(district, sheet, [row for rows in renamed.values() for row in rows])
    report.warnings += directory.warnings()

    with import_transaction(file, KIND):
        days = [_import_day(district, date, rows) for date, rows in renamed.items()]
        add_day_reports(report, {day.date: day.report for day in days})
        report.warnings += lapsed_request_warnings()
        if report.changed:
            _store(file, report, days, names_farmers=any(row.farmer for row in sheet.rows))
    return report


def _import_day(district: District, date: dt.date, rows: list[DemandRow]) -> _ImportedDay:
    """Register what the rows name, and work out the day's demand."""
    report = Report(summary="", counts={}, sample=Table([], []))
    handovers = Handovers(is_latest=_is_latest(district, date))
    rows_by_sector = register_sectors(rows, date, handovers, report)
    before = demand_by_sector(date)
    if _is_the_day_with_its_requests(district, date, rows_by_sector):
        rows_by_sector = _without_requests(district, date, rows_by_sector)
        report.warnings.append(
            _("This file has the day's hours with its accepted requests in them already, so they are counted once.")
        )
    after = under_typed_hours(before, _sheet_values(district, before, rows_by_sector))
    has_a_sheet = DayDemand.objects.filter(DayDemand.HAS_A_SHEET, date=date).exists()
    report.changed = before != after or bool(report.new or report.changes) or not has_a_sheet
    describe_demand(district, report, date, rows_by_sector, before, after)
    farmer_warnings = list(handovers.warnings())
    report.warnings += farmer_warnings
    return _ImportedDay(date, before, after, {sector.pk for sector in rows_by_sector}, farmer_warnings, report)


def _store(file: SentFile, report: Report, days: list[_ImportedDay], names_farmers: bool) -> None:
    farmer_warnings = list(dict.fromkeys(warning for day in days for warning in day.farmer_warnings))
    report_for_day_page = replace(report, doubts=report.doubts + farmer_warnings)
    upload = store_imported_file(file, KIND, report_for_day_page, days[0].date, names_farmers)
    changed_days = [day for day in days if day.report.changed]
    for day in changed_days:
        write_demand(day.date, day.before, day.after, upload=upload, reused_from=None, copied_from=None)
    named_sector_ids = {sector_id for day in days for sector_id in day.named_sector_ids}
    for day in changed_days:
        if day.before:
            remove_mistaken_records(day.date, named_sector_ids)


def under_present_names(rows: list[DemandRow], directory: RenamedDirectory) -> list[DemandRow]:
    """Replace former names. Where the sheet has the present name too, the old one is of another property or sector."""
    property_keys = {row.property.casefold() for row in rows}
    taken_keys = {row.key() for row in rows}
    renamed_rows = []
    for row in rows:
        property_name, sector_name = directory.present_names(row.property, row.sector)
        key = property_name.casefold(), sector_name.casefold()
        has_both_property_names = property_name != row.property and property_name.casefold() in property_keys
        if key in taken_keys or has_both_property_names:
            renamed_rows.append(row)
        else:
            renamed_rows.append(replace(row, property=property_name, sector=sector_name))
        taken_keys.add(key)
    return renamed_rows


def _is_latest(district: District, date: dt.date) -> bool:
    """Return whether a sheet of this date is the newest word on the register. A past day's is, if none follows it."""
    if date >= running_date(district, timezone.now()):
        return True
    return not DayDemand.objects.filter(date__gt=date).exists()


def _sheet_values(
    district: District, before: Mapping[int, DemandValues], rows_by_sector: Mapping[RegisteredSector, DemandRow]
) -> dict[int, DemandValues]:
    """A day is exported as it is planned, which is rounded up and has typed hours. Sent back, it stays as it was."""
    sheet = {}
    for sector, row in rows_by_sector.items():
        if row.minutes is None:
            continue
        minutes = row.minutes
        if (old := before.get(sector.pk)) and minutes == planned_minutes(district, old):
            minutes = old.minutes if old.sheet_minutes is None else old.sheet_minutes
        sheet[sector.pk] = DemandValues(row.flow_m3h, row.power_kw, minutes, Origin.IMPORTED)
    return sheet


def _is_the_day_with_its_requests(
    district: District, date: dt.date, rows_by_sector: Mapping[RegisteredSector, DemandRow]
) -> bool:
    """Whether the sheet is, row for row, the day's export, and requests have a part in that."""
    if not WaterRequest.objects.applying_on(date).exists():
        return False
    in_the_file = {sector.pk: row.minutes for sector, row in rows_by_sector.items()}

    def as_exported(demand: Mapping[int, DemandValues]) -> dict[int, int | None]:
        return {sector_id: planned_minutes(district, values) for sector_id, values in demand.items()}

    return in_the_file == as_exported(planned_demand(date)) != as_exported(demand_before_requests(date))


def _without_requests(
    district: District, date: dt.date, rows_by_sector: Mapping[RegisteredSector, DemandRow]
) -> dict[RegisteredSector, DemandRow]:
    beneath = demand_before_requests(date)
    return {
        sector: replace(row, minutes=planned_minutes(district, beneath.get(sector.pk)))
        for sector, row in rows_by_sector.items()
    }
