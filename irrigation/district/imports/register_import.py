"""Bring the register up to date with a sheet. It only adds and changes: a blank cell or a missing row does nothing."""

from collections.abc import Iterable
from itertools import islice

from django.utils.translation import gettext as _

from irrigation.district.imports.register_update import RegisterUpdate
from irrigation.district.imports.uploads import (
    SAMPLE_ROWS,
    Report,
    SentFile,
    import_transaction,
    lapsed_request_warnings,
    refuse_table_errors,
    registered_directory,
    store_imported_file,
    translated,
)
from irrigation.district.models import (
    Crop,
    District,
    Pump,
    Sector,
    Soil,
    Station,
    TariffSeries,
    Upload,
)
from irrigation.district.names.former_names import RenamedDirectory
from irrigation.district.phones import phone_fault
from irrigation.district.sheet_exports import titles
from irrigation.formatting.translatable import translatable
from irrigation.spreadsheets import demand_columns
from irrigation.spreadsheets.register_pumps import RegisteredPumps
from irrigation.spreadsheets.register_sheet import RegisterSheet, read_register
from irrigation.spreadsheets.writers import Table

KIND = Upload.Kind.REGISTER


def import_register(file: SentFile) -> Report:
    with refuse_table_errors():
        sheet = read_register(
            file.content, file.flow_unit, registered_directory(), _choices(), file.meanings(KIND), _registered_pumps()
        )
    report = _new_report(sheet)
    report.warnings += _old_name_warnings(sheet)
    with import_transaction(file, KIND):
        report.warnings += _phone_warnings(sheet)
        RegisterUpdate(sheet, report).run()
        report.changed = bool(report.new or report.changes)
        report.warnings += lapsed_request_warnings()
        if report.changed:
            store_imported_file(file, KIND, report, names_farmers=bool(sheet.farmers))
    return report


def _new_report(sheet: RegisterSheet) -> Report:
    counts = {
        "farmers": len(sheet.farmers),
        "lots": len(sheet.properties),
        "sectors": len(sheet.sectors),
        "canals": len(sheet.canals),
    }
    summary = translatable(
        lambda: _("Register. Farmers: %(farmers)s. Lots: %(lots)s. Sectors: %(sectors)s. Canals: %(canals)s.") % counts
    )
    sample_titles = titles(demand_columns.VOCABULARY, "property", "sector", "flow", "power")
    sample_rows = [
        (sheet.properties[property_key]["name"], sector["name"], sector["flow_m3h"], sector["power_kw"])
        for (property_key, _sector_key), sector in islice(sheet.sectors.items(), SAMPLE_ROWS)
    ]
    return Report(summary, counts, Table(sample_titles, sample_rows), warnings=translated(sheet.warnings))


def _old_name_warnings(sheet: RegisterSheet) -> list[str]:
    """Warn of old names, and do no more: this sheet is how a freed name is given to a new property."""
    directory = RenamedDirectory()
    for property in sheet.properties.values():
        directory.present_property_name(property["name"])
    for (property_key, _sector_key), sector in sheet.sectors.items():
        directory.present_names(sheet.properties[property_key]["name"], sector["name"])
    outcome = _("Otherwise they are registered as new ones.")
    return [f"{warning} {outcome}" for warning in directory.warnings()]


def _phone_warnings(sheet: RegisterSheet) -> list[str]:
    place = District.objects.get().holiday_region
    message = _("The phone %(phone)s of %(farmer)s is kept, but WhatsApp links will not use it. %(fault)s")
    warnings = []
    for values in sheet.farmers.values():
        if fault := phone_fault(values.get("phone", ""), place):
            warnings.append(message % {"phone": values["phone"], "farmer": values["farmer"], "fault": fault})
    return warnings


def _registered_pumps() -> RegisteredPumps:
    sectors = Sector.objects.exclude(pump="").values_list("property__name", "name", "pump")
    pumps = Pump.objects.values_list("property__name", "name")
    return RegisteredPumps(
        name_by_sector={(property_name.casefold(), name.casefold()): pump for property_name, name, pump in sectors},
        keys=frozenset((property_name.casefold(), name.casefold()) for property_name, name in pumps),
    )


def _choices() -> dict[str, dict[str, object]]:
    """Return, by column, the records that a cell may name."""
    return {
        "tariff": {series.name: series for series in TariffSeries.objects.all()},
        "station": {station.name: station for station in Station.objects.all()},
        "crop": _by_name_or_fao_name(Crop.objects.all()),
        "soil": _by_name_or_fao_name(Soil.objects.all()),
    }


def _by_name_or_fao_name(records: Iterable[Crop | Soil]) -> dict[str, object]:
    by_name: dict[str, object] = {record.name: record for record in records}
    by_fao_name = {record.fao_name: record for record in records if record.fao_name and record.fao_name not in by_name}
    return by_name | by_fao_name
