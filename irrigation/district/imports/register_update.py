"""Write what a register sheet says into the canals, farmers, properties, pumps and sectors, and report each change."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

from django.db.models import Model
from django.utils.translation import gettext as _

from irrigation.district.bulk import ROWS_A_WRITE, analyze_after_write
from irrigation.district.imports.farmer_matching import FarmerFinder
from irrigation.district.imports.handovers import erased_warning, sold_warning
from irrigation.district.imports.uploads import FileRefusedError, Report
from irrigation.district.models import Canal, Farmer, Property, Pump, Sector
from irrigation.district.names.erased_farmers import ErasedFarmers
from irrigation.district.names.former_names import note_rename
from irrigation.district.pumps import drop_unused_pumps, pump_key
from irrigation.district.sales import RecordedSales
from irrigation.formatting.field_values import shown_value
from irrigation.spreadsheets.messages import listing
from irrigation.spreadsheets.register_sheet import RegisterSheet, Values
from irrigation.spreadsheets.registered_names import sector_label

_PROPERTY_FIELD_BY_COLUMN = {"lot_hours": "allowed_hours", "lot_suspended": "suspended"}

FarmerKey = tuple[str, ...]  # a key of `RegisterSheet.farmers`


class RegisterUpdate:
    def __init__(self, sheet: RegisterSheet, report: Report) -> None:
        self.sheet = sheet
        self.report = report
        properties = Property.objects.select_related("farmer", "canal", "station", "tariff")
        self.properties = {property.name.casefold(): property for property in properties}
        self.unsaved: list[Model] = []

    def run(self) -> None:
        canals = self._add_canals()
        self._update_canals(canals)
        farmers = self._update_farmers()
        self._update_properties(canals, farmers)
        self._update_pumps()
        self._update_sectors()

    def _add_canals(self) -> dict[str, Canal]:
        """Add the new canals, parents included. Return all canals, by name without case."""
        canals = {canal.name.casefold(): canal for canal in Canal.objects.select_related("parent")}
        for values in self.sheet.canals.values():
            for name in (values["name"], values.get("parent")):
                if name and name.casefold() not in canals:
                    canal = Canal(name=name)
                    canals[name.casefold()] = canal
                    self._assign(canal, name, {})
        self._save(Canal)
        return canals

    def _update_canals(self, canals: dict[str, Canal]) -> None:
        for key, values in self.sheet.canals.items():
            fields = _without(values, "name")
            if "parent" in fields:
                fields["parent"] = canals[fields["parent"].casefold()]
            self._assign(canals[key], values["name"], fields)
        _refuse_canal_loops(canals.values())
        self._save(Canal)

    def _update_farmers(self) -> dict[FarmerKey, Farmer]:
        """Return the sheet's farmers, without those who were erased."""
        finder = FarmerFinder(self.properties.values())
        erased = ErasedFarmers()
        property_names_by_farmer = self._property_names_by_farmer()
        farmers = {}
        old_names = []
        names_erased_farmers = False
        properties_of_erased: list[str] = []
        for key, values in self.sheet.farmers.items():
            name = values["farmer"]
            code = finder.whole_code(values)
            contacts: Values = {field: values[field] for field in ("email", "phone") if field in values}
            property_names = property_names_by_farmer[key]
            if erased.is_named(name, property_names.values(), code or values.get("code", ""), contacts.values()):
                names_erased_farmers = True
                properties_of_erased += property_names.values()
                continue

            farmer = finder.match(values, self._holder_ids(property_names.keys())) or Farmer()
            fields = dict(contacts)
            is_known_by_code = code and farmer.code
            if farmer.pk and not is_known_by_code and finder.is_former_name(farmer, name):
                old_names.append(f"{name} → {farmer}")
            elif farmer.name.casefold() != name.casefold():
                fields["name"] = name
            if code:
                fields["code"] = code
            self._assign_farmer(farmer, name, fields)
            farmers[key] = farmer
        self._save(Farmer)

        if old_names:
            message = _("Old names of farmers, who keep their present ones (%(count)s): %(names)s.")
            self.report.warnings.append(message % {"count": len(old_names), "names": listing(old_names)})
        if names_erased_farmers:
            self.report.warnings.append(erased_warning(properties_of_erased))
        return farmers

    def _property_names_by_farmer(self) -> dict[FarmerKey, dict[str, str]]:
        """Return, for each farmer of the sheet, the names of their properties by key."""
        names: dict[FarmerKey, dict[str, str]] = defaultdict(dict)
        for property_key, values in self.sheet.properties.items():
            if "farmer" in values:
                names[values["farmer"]][property_key] = values["name"]
        return names

    def _holder_ids(self, property_keys: Collection[str]) -> set[int]:
        registered = [self.properties[key] for key in property_keys if key in self.properties]
        return {property.farmer_id for property in registered if property.farmer_id}

    def _assign_farmer(self, farmer: Farmer, label: str, fields: Values) -> None:
        old_name = farmer.name
        self._assign(farmer, label, fields)
        if farmer.pk:
            note_rename(farmer, old_name)

    def _update_properties(self, canals: dict[str, Canal], farmers: dict[FarmerKey, Farmer]) -> None:
        sales = RecordedSales()
        sold = []
        for key, values in self.sheet.properties.items():
            columns = _without(values, "name", "farmer")
            fields = {_PROPERTY_FIELD_BY_COLUMN.get(column, column): value for column, value in columns.items()}
            if "canal" in fields:
                fields["canal"] = canals[fields["canal"].casefold()]
            property = self.properties.setdefault(key, Property(name=values["name"]))
            farmer = farmers.get(values.get("farmer", ()))
            if farmer and farmer != property.farmer and sales.keeps_its_farmer(property, farmer.name):
                sold.append(property.name)
            elif farmer:
                fields["farmer"] = farmer
            self._assign(property, values["name"], fields)
        self._save(Property)
        if sold:
            self.report.warnings.append(sold_warning(sold))

    def _update_pumps(self) -> None:
        pumps = {pump_key(pump.property_id, pump.name): pump for pump in Pump.objects.all()}
        for (property_key, _pump_key), values in self.sheet.pumps.items():
            property = self.properties[property_key]
            pump = pumps.get(pump_key(property.pk, values["name"])) or Pump(property=property, name=values["name"])
            self._assign(pump, f"{property.name} / {pump.name}", _without(values, "name"))
        self._save(Pump)

    def _update_sectors(self) -> None:
        left_pumps = set()
        stored = Sector.objects.select_related("crop", "soil")
        sectors = {(sector.property_id, sector.name.casefold()): sector for sector in stored}
        for (property_key, sector_key), values in self.sheet.sectors.items():
            property = self.properties[property_key]
            sector = sectors.get((property.pk, sector_key)) or Sector(property=property, name=values["name"])
            if sector.pump and sector.pump != values.get("pump", sector.pump):
                left_pumps.add(pump_key(property.pk, sector.pump))
            self._assign(sector, sector_label(property.name, sector.name), _without(values, "name", "row"))
            if sector.added_for:  # the register now confirms what only a demand sheet knew of
                sector.added_for = None
                self.unsaved.append(sector)
        self._save(Sector)
        drop_unused_pumps(left_pumps)

    def _assign(self, record: Model, label: str, fields: Values) -> None:
        """Give the record these values. If it is new or they change it, report that and queue it to be saved."""
        if record.pk is None:
            self.report.new.append(f"{record._meta.verbose_name}: {label}")
        else:
            fields = {name: value for name, value in fields.items() if getattr(record, name) != value}
            if not fields:
                return
            self.report.changes.append(f"{label}: {_describe_changes(record, fields)}")
        for name, value in fields.items():
            setattr(record, name, value)
        self.unsaved.append(record)

    def _save(self, model: Any) -> None:
        """Save the queued records, which are all of this model. One that was queued twice is saved once."""
        new_records = [record for record in self.unsaved if record.pk is None]
        changed_records = {record for record in self.unsaved if record.pk}
        model.objects.bulk_create(new_records, batch_size=ROWS_A_WRITE)
        analyze_after_write(len(new_records), model)
        fields = [field.name for field in model._meta.concrete_fields if not field.primary_key]
        model.objects.bulk_create(
            changed_records, batch_size=ROWS_A_WRITE, update_conflicts=True, update_fields=fields, unique_fields=["id"]
        )
        self.unsaved = []


def _without(values: Values, *columns: str) -> Values:
    return {column: value for column, value in values.items() if column not in columns}


def _describe_changes(record: Model, new_values: Values) -> str:
    labels = {field.name: field.verbose_name for field in record._meta.concrete_fields}
    return "; ".join(
        f"{labels[name]}: {shown_value(getattr(record, name))} → {shown_value(value)}"
        for name, value in new_values.items()
    )


def _refuse_canal_loops(canals: Collection[Canal]) -> None:
    parent_ids = {canal.pk: canal.parent_id for canal in canals}
    for canal in canals:
        visited_ids = {canal.pk}
        upstream_id = canal.parent_id
        while upstream_id and upstream_id not in visited_ids:
            visited_ids.add(upstream_id)
            upstream_id = parent_ids[upstream_id]
        if upstream_id == canal.pk:
            message = _("The canal “%(name)s” would be fed by itself. Correct its parent.")
            raise FileRefusedError([message % {"name": canal}])
