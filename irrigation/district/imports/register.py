"""Bring the register up to date with a sheet. It only adds and changes: a blank cell or a missing row does nothing."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django.db.models import Model
from django.utils.translation import gettext as _

from irrigation.district.bulk import wrote
from irrigation.district.demand import BATCH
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
from irrigation.district.models import Canal, Crop, District, Farmer, Property, Sector, Soil, Station, Tariff, Upload
from irrigation.district.phones import phone_fault
from irrigation.district.sheets import demand_titles
from irrigation.tables.directory import plain, sector_label
from irrigation.tables.register import RegisterSheet, Values, read_register
from irrigation.tables.writing import Table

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
    with importing(file, KIND):
        report.warnings += _phone_warnings(sheet)
        _Import(sheet, report).run()
        report.changed = bool(report.new or report.changes)
        if report.changed:
            keep_file(file, KIND, report, names_farmers=bool(sheet.farmers))
    return report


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
        "tariff": {name: name for name in Tariff.objects.values_list("name", flat=True)},
        "station": {each.name: each for each in Station.objects.all()},
        "crop": by_names(Crop.objects.all()),
        "soil": by_names(Soil.objects.all()),
    }


class _Import:
    def __init__(self, sheet: RegisterSheet, report: Report) -> None:
        self.sheet, self.report = sheet, report
        self.lots = {lot.name.casefold(): lot for lot in Property.objects.select_related("farmer", "canal", "station")}
        self.touched: list[Any] = []

    def run(self) -> None:
        canals, farmers = self._canals(), self._farmers()
        for key, values in self.sheet.lots.items():
            own = {_RENAMED.get(name, name): value for name, value in values.items() if name != "name"}
            if "canal" in own:
                own["canal"] = canals[own["canal"].casefold()]
            if "farmer" in own:
                own["farmer"] = farmers[own["farmer"]]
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
        """By code; else the namesake who holds one of these lots, has the same contact, or holds no lot."""
        by_code, namesakes, holders = {}, defaultdict(list), defaultdict(set)
        for farmer in Farmer.objects.all():
            by_code[farmer.code.casefold()] = farmer
            namesakes[plain(farmer.name)].append(farmer)
        for key, values in self.sheet.lots.items():
            holders[values.get("farmer")].add(self.lots[key].farmer_id if key in self.lots else None)
        found, taken, with_lots = {}, set(), {lot.farmer_id for lot in self.lots.values()}
        for own_key, values in self.sheet.farmers.items():
            # An export numbers those who have no code, as #12, so that their lots stay together.
            code = "" if values.get("code", "#").startswith("#") else values["code"]
            same_name = namesakes[plain(values["farmer"])]
            if code.isdecimal() and code not in by_code:  # a spreadsheet turns 007 into 7
                code = next((each.code for each in same_name if each.code.lstrip("0") == code), code)
            own: Values = {name: values[name] for name in ("email", "phone") if name in values}
            likely = [
                each
                for each in same_name
                if not (code and each.code) and not ("code" in values and each.pk in taken)
                if each.pk in holders[own_key]
                or (each.pk not in with_lots and each.pk not in taken)
                or ("code" not in values and any(getattr(each, name) == value for name, value in own.items()))
            ]
            likely.sort(key=lambda each: (each.pk not in holders[own_key], values.get("code") != f"#{each.pk}"))
            farmer = (by_code.get(code.casefold()) if code else None) or next(iter(likely), None) or Farmer()
            if farmer.name.casefold() != values["farmer"].casefold():
                own["name"] = values["farmer"]
            self._set(farmer, values["farmer"], own | ({"code": code} if code else {}))
            found[own_key] = farmer
            taken.add(farmer.pk)
        self._save(Farmer)
        return found

    def _set(self, record: Model, label: str, values: Values) -> bool:
        is_new = record.pk is None
        changed = {name: value for name, value in values.items() if is_new or getattr(record, name) != value}
        if is_new:
            self.report.new.append(f"{record._meta.verbose_name}: {label}")
        elif changed:
            names = {field.name: field.verbose_name for field in record._meta.concrete_fields}
            notes = (f"{names[name]}: {getattr(record, name) or '–'} → {value}" for name, value in changed.items())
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
