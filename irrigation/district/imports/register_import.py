"""Bring the register up to date with a sheet. It only adds and changes: a blank cell or a missing row does nothing."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django.db.models import Model
from django.utils.translation import gettext as _

from irrigation.district.bulk import wrote
from irrigation.district.day_demand import BATCH
from irrigation.district.imports.farmer_matching import FarmerFinder
from irrigation.district.imports.handovers import erased_warning
from irrigation.district.imports.uploads import (
    FileRefusedError,
    Report,
    SentFile,
    importing,
    keep_file,
    reading,
    registered,
    translated,
)
from irrigation.district.models import (
    Canal,
    Crop,
    District,
    Farmer,
    Property,
    Sector,
    Soil,
    Station,
    TariffSeries,
    Upload,
)
from irrigation.district.names.erased_farmers import ErasedFarmers
from irrigation.district.names.former_names import RenamedDirectory, note_rename
from irrigation.district.phones import phone_fault
from irrigation.district.sheet_exports import demand_titles
from irrigation.formatting.field_values import shown_value
from irrigation.spreadsheets.messages import listing
from irrigation.spreadsheets.register_sheet import RegisterSheet, Values, read_register
from irrigation.spreadsheets.registered_names import sector_label
from irrigation.spreadsheets.writers import Table

KIND = Upload.Kind.REGISTER
_RENAMED = {"lot_hours": "allowed_hours", "lot_suspended": "suspended"}


def import_register(file: SentFile) -> Report:
    with reading():
        sheet = read_register(file.content, file.flow_unit, registered(), _choices(), file.meanings(KIND))
    counts = {name: len(getattr(sheet, name)) for name in ("farmers", "lots", "sectors", "canals")}
    sample = [
        (sheet.lots[lot]["name"], values["name"], values["flow_m3h"], values["power_kw"])
        for (lot, _sector), values in list(sheet.sectors.items())[:8]
    ]
    summary = _("Register. Farmers: %(farmers)s. Lots: %(lots)s. Sectors: %(sectors)s. Canals: %(canals)s.") % counts
    report = Report(summary, counts, Table(demand_titles()[:4], sample), warnings=translated(sheet.warnings))
    report.warnings += _about_old_names(sheet)
    with importing(file, KIND):
        report.warnings += _phone_warnings(sheet)
        _Import(sheet, report).run()
        report.changed = bool(report.new or report.changes)
        if report.changed:
            keep_file(file, KIND, report, names_farmers=bool(sheet.farmers))
    return report


def _about_old_names(sheet: RegisterSheet) -> list[str]:
    """This sheet is how a freed name is given to a new lot, so an old name is only reported."""
    directory = RenamedDirectory()
    for lot in sheet.lots.values():
        directory.present_lot(lot["name"])
    for (lot_key, _sector_key), sector in sheet.sectors.items():
        directory.present_names(sheet.lots[lot_key]["name"], sector["name"])
    outcome = _("Otherwise they are registered as new ones.")
    return [f"{warning} {outcome}" for warning in directory.warnings()]


def _phone_warnings(sheet: RegisterSheet) -> list[str]:
    place = District.objects.get().holiday_region
    text = _("The phone %(phone)s of %(farmer)s is kept, but WhatsApp links will not use it. %(fault)s")
    return [
        text % {"phone": values["phone"], "farmer": values["farmer"], "fault": fault}
        for values in sheet.farmers.values()
        if (fault := phone_fault(values.get("phone", ""), place))
    ]


def _choices() -> dict[str, dict[str, object]]:
    def by_names(records: Iterable[Crop | Soil]) -> dict[str, object]:
        own: dict[str, object] = {each.name: each for each in records}
        return own | {each.fao_name: each for each in records if each.fao_name and each.fao_name not in own}

    return {
        "tariff": {series.name: series for series in TariffSeries.objects.all()},
        "station": {each.name: each for each in Station.objects.all()},
        "crop": by_names(Crop.objects.all()),
        "soil": by_names(Soil.objects.all()),
    }


class _Import:
    def __init__(self, sheet: RegisterSheet, report: Report) -> None:
        self.sheet, self.report = sheet, report
        lots = Property.objects.select_related("farmer", "canal", "station", "tariff")
        self.lots = {lot.name.casefold(): lot for lot in lots}
        self.touched: list[Any] = []

    def run(self) -> None:
        canals, farmers = self._canals(), self._farmers()
        for key, values in self.sheet.lots.items():
            own = {_RENAMED.get(name, name): value for name, value in values.items() if name != "name"}
            if "canal" in own:
                own["canal"] = canals[own["canal"].casefold()]
            if farmer := farmers.get(own.pop("farmer", ())):
                own["farmer"] = farmer
            if key not in self.lots:
                self.lots[key] = Property(name=values["name"])
            self._set(self.lots[key], values["name"], own)
        self._save(Property)
        stored = Sector.objects.select_related("crop", "soil")
        known = {(sector.property_id, sector.name.casefold()): sector for sector in stored}
        for (lot_key, key), values in self.sheet.sectors.items():
            lot = self.lots[lot_key]
            sector = known.get((lot.pk, key)) or Sector(property=lot, name=values["name"])
            own = {name: value for name, value in values.items() if name not in ("name", "row")}
            if not self._set(sector, sector_label(lot.name, sector.name), own) and sector.added_for:
                self.touched.append(sector)
            sector.added_for = None
        self._save(Sector)

    def _canals(self) -> dict[str, Canal]:
        canals = {canal.name.casefold(): canal for canal in Canal.objects.select_related("parent")}
        for values in self.sheet.canals.values():
            for name in filter(None, (values["name"], values.get("parent"))):
                if name.casefold() not in canals:
                    self._set(canals.setdefault(name.casefold(), Canal(name=name)), name, {})
        self._save(Canal)
        for key, values in self.sheet.canals.items():
            own = {name: canals[value.casefold()] if name == "parent" else value for name, value in values.items()}
            self._set(canals[key], str(own.pop("name")), own)
        parents = {canal.pk: canal.parent_id for canal in canals.values()}
        for canal in canals.values():
            above, passed = canal.parent_id, {canal.pk}
            while above and above not in passed:
                passed.add(above)
                above = parents[above]
            if above == canal.pk:
                raise FileRefusedError(
                    [_("The canal “%(name)s” would be fed by itself. Correct its parent.") % {"name": canal}]
                )
        self._save(Canal)
        return canals

    def _farmers(self) -> dict[tuple[str, ...], Farmer]:
        """By their keys in the sheet, without those who were erased."""
        finder, erased = FarmerFinder(self.lots.values()), ErasedFarmers()
        lots_of: dict[object, dict[str, str]] = defaultdict(dict)
        for lot_key, values in self.sheet.lots.items():
            lots_of[values.get("farmer")][lot_key] = values["name"]
        found, erased_keys, old_names = {}, [], []
        for key, values in self.sheet.farmers.items():
            name, code = values["farmer"], finder.whole_code(values)
            given: Values = {field: values[field] for field in ("email", "phone") if field in values}
            if erased.is_named(name, lots_of[key].values(), code or values.get("code", ""), given.values()):
                erased_keys.append(key)
                continue
            holders = [self.lots[lot_key].farmer_id for lot_key in lots_of[key] if lot_key in self.lots]
            farmer = found[key] = finder.take(values, set(filter(None, holders))) or Farmer()
            old_name = farmer.name
            if farmer.pk and not (code and farmer.code) and finder.is_former_name(farmer, name):
                old_names.append(f"{name} → {farmer}")
            elif old_name.casefold() != name.casefold():
                given["name"] = name
            self._set(farmer, name, given | ({"code": code} if code else {}))
            if farmer.pk:
                note_rename(farmer, old_name)
        self._save(Farmer)
        if old_names:
            text = _("Old names of farmers, who keep their present ones (%(count)s): %(names)s.")
            self.report.warnings.append(text % {"count": len(old_names), "names": listing(old_names)})
        if erased_keys:
            self.report.warnings.append(erased_warning([lot for key in erased_keys for lot in lots_of[key].values()]))
        return found

    def _set(self, record: Model, label: str, values: Values) -> bool:
        is_new = record.pk is None
        changed = {name: value for name, value in values.items() if is_new or getattr(record, name) != value}
        if is_new:
            self.report.new.append(f"{record._meta.verbose_name}: {label}")
        elif changed:
            fields = {field.name: field for field in record._meta.concrete_fields}
            notes = (
                f"{fields[name].verbose_name}: {shown_value(getattr(record, name))} → {shown_value(value)}"
                for name, value in changed.items()
            )
            self.report.changes.append(f"{label}: {'; '.join(notes)}")
        for name, value in changed.items():
            setattr(record, name, value)
        if is_new or changed:
            self.touched.append(record)
        return is_new or bool(changed)

    def _save(self, model: Any) -> None:
        new, old = [each for each in self.touched if each.pk is None], {each for each in self.touched if each.pk}
        fields = [field.name for field in model._meta.concrete_fields if not field.primary_key]
        wrote(len(model.objects.bulk_create(new, batch_size=BATCH)), model)
        model.objects.bulk_create(old, BATCH, update_conflicts=True, update_fields=fields, unique_fields=["id"])
        self.touched = []
