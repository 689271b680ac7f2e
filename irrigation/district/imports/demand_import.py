"""Make a sheet the demand of a day or of several, and bring the register up to date with what it names."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from django.utils import timezone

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
from irrigation.district.models import DayDemand, District, Sector, Upload, WaterRequest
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
    after = _demand_after_import(district, date, before, rows_by_sector)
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


def _demand_after_import(
    district: District,
    date: dt.date,
    before: Mapping[int, DemandValues],
    rows_by_sector: Mapping[RegisteredSector, DemandRow],
) -> dict[int, DemandValues]:
    """A day is exported as it is planned: rounded up, with typed hours and extra time. Sent back, it stays so."""
    extras = WaterRequest.objects.applying_on(date).filter(kind=WaterRequest.Kind.EXTRA)
    with_extra_time = Sector.objects.filter(pk__in=extras.values("sector"))
    beneath = {**before, **demand_before_requests(date, with_extra_time)}
    exported = beneath | planned_demand(date, with_extra_time)
    sheet = {}
    for sector, row in rows_by_sector.items():
        if row.minutes is None:
            continue
        minutes = row.minutes
        if (old := beneath.get(sector.pk)) and minutes == planned_minutes(district, exported[sector.pk]):
            minutes = old.minutes if old.sheet_minutes is None else old.sheet_minutes
        sheet[sector.pk] = DemandValues(row.flow_m3h, row.power_kw, minutes, Origin.IMPORTED)
    return under_typed_hours(before, sheet)
