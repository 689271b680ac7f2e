"""Make a sheet the demand of a day, and bring the register up to date with what it names."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace

from django.utils import timezone

from irrigation.district.day_demand import (
    DemandValues,
    Origin,
    demand_by_sector,
    planned_minutes,
    under_typed_hours,
    write_demand,
)
from irrigation.district.imports.demand_cleanup import remove_mistaken_records
from irrigation.district.imports.demand_registration import RegisteredSector, register_sectors
from irrigation.district.imports.demand_report import describe_demand, new_report
from irrigation.district.imports.handovers import Handovers
from irrigation.district.imports.uploads import (
    Report,
    SentFile,
    import_transaction,
    refuse_table_errors,
    store_imported_file,
)
from irrigation.district.models import DayDemand, District, Upload
from irrigation.district.names.former_names import RenamedDirectory
from irrigation.district.operating_day import running_date
from irrigation.spreadsheets.demand_sheet import DemandRow, read_demand

KIND = Upload.Kind.DEMAND


def import_demand(file: SentFile, date: dt.date) -> Report:
    """Replace the day's demand, except what was typed, and what was computed for sectors that the sheet lacks."""
    district = District.objects.get()
    directory = RenamedDirectory()
    with refuse_table_errors():
        sheet = read_demand(
            file.content, file.flow_unit, directory, date, file.meanings(KIND), district.is_by_the_minute
        )
    rows = _under_present_names(sheet.rows, directory)
    report = new_report(district, sheet, rows)
    report.warnings += directory.warnings()

    with import_transaction(file, KIND):
        handovers = Handovers(is_latest=_is_latest(district, date))
        rows_by_sector = register_sectors(rows, date, handovers, report)
        before = demand_by_sector(date)
        after = _demand_after_import(district, before, rows_by_sector)
        report.changed = before != after or bool(report.new or report.changes)
        describe_demand(district, report, date, rows_by_sector, before, after)
        farmer_warnings = list(handovers.warnings())
        report.warnings += farmer_warnings

        if report.changed:
            report_for_day_page = replace(report, doubts=report.doubts + farmer_warnings)
            upload = store_imported_file(
                file, KIND, report_for_day_page, date, names_farmers=any(row.farmer for row in rows)
            )
            write_demand(date, before, after, upload=upload, reused_from=None, copied_from=None)
            if before:
                remove_mistaken_records(date, named_sector_ids={sector.pk for sector in rows_by_sector})
    return report


def _under_present_names(rows: list[DemandRow], directory: RenamedDirectory) -> list[DemandRow]:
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
    district: District, before: Mapping[int, DemandValues], rows_by_sector: Mapping[RegisteredSector, DemandRow]
) -> dict[int, DemandValues]:
    sheet = {}
    for sector, row in rows_by_sector.items():
        if row.minutes is None:
            continue
        # A day is exported as it is planned: rounded up, and with what was typed. Sending that back must not change it.
        minutes = row.minutes
        if (old := before.get(sector.pk)) and minutes == planned_minutes(district, old):
            minutes = old.minutes if old.sheet_minutes is None else old.sheet_minutes
        sheet[sector.pk] = DemandValues(row.flow_m3h, row.power_kw, minutes, Origin.IMPORTED)
    return under_typed_hours(before, sheet)
