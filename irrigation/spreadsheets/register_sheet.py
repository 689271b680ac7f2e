"""Read the register's sheet, whose columns are in `register_columns`.

A row describes a sector with its pump, property, farmer and canal, or any of those alone.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from irrigation.spreadsheets.date_column import DateColumn
from irrigation.spreadsheets.dates import today
from irrigation.spreadsheets.flow_and_power import FLOW, POWER, PumpReader
from irrigation.spreadsheets.messages import Message, TableError, findings, gettext_noop
from irrigation.spreadsheets.records import Record, parse_name
from irrigation.spreadsheets.register_columns import KEYS_BY_SUBJECT, VOCABULARY, CellParser, Choices, cell_parsers
from irrigation.spreadsheets.register_pumps import RegisteredPumps, RowPumps
from irrigation.spreadsheets.registered_names import SectorDirectory, sector_label
from irrigation.spreadsheets.sector_names import DIFFERS_FROM_EARLIER, SECTOR_REPEATED, NameMatcher, SectorNames
from irrigation.spreadsheets.sheet import Sheet

FEWEST_PHONE_DIGITS = 7
PUMP_DIFFERS = gettext_noop(
    "differs from “%(earlier)s” in an earlier row of the same pump. A pump has one rule for all its sectors."
)
Values = dict[str, Any]  # by column, without the cells that were blank
FarmerKey = tuple[str, ...]  # ("code", the code), or ("name", the name, a contact or a property)


@dataclass
class RegisterSheet:
    """What a sheet says of the register, by keys without case. A property's `farmer` is a key of `farmers`."""

    farmers: dict[FarmerKey, Values] = field(default_factory=dict)
    canals: dict[str, Values] = field(default_factory=dict)
    properties: dict[str, Values] = field(default_factory=dict)
    sectors: dict[tuple[str, str], Values] = field(default_factory=dict)  # by property and sector
    pumps: dict[tuple[str, str], Values] = field(default_factory=dict)  # by property and pump
    warnings: list[Message] = field(default_factory=list)


def read_register(
    content: bytes,
    flow_unit: str | None,
    directory: SectorDirectory,
    choices: Choices,
    mapping: Mapping[str, str] | None = None,
    registered_pumps: RegisteredPumps | None = None,
) -> RegisterSheet:
    """Read the whole sheet, or raise TableError with all that is wrong."""
    sheet = Sheet(content, VOCABULARY.mapped(mapping))
    pumps = PumpReader(sheet, flow_unit)
    planting_dates = DateColumn(sheet, "planted_on")
    row_pumps = RowPumps(sheet, registered_pumps or RegisteredPumps())
    reader = _RegisterReader(sheet, pumps, row_pumps, directory, cell_parsers(sheet, planting_dates, choices))
    for record in sheet.records:
        reader.read(record)
    row_pumps.check_lone_sectors()
    if sheet.faults:
        raise TableError(*sheet.faults)

    register = reader.register
    if not (register.farmers or register.canals or register.properties):
        raise TableError(Message(gettext_noop("The file has no row under a column Lote, Setor, Irrigante or Canal.")))
    pumps.check_flow_unit()
    register.warnings = pumps.warnings() + planting_dates.warnings() + _not_planted_yet(register)
    register.warnings += row_pumps.warnings() + reader.matcher.warnings() + sheet.warnings()
    return register


def _not_planted_yet(register: RegisterSheet) -> list[Message]:
    sectors = []
    for (property_key, _sector_key), sector in register.sectors.items():
        planted_on = sector.get("planted_on")
        if planted_on and planted_on > today():
            label = sector_label(register.properties[property_key]["name"], sector["name"])
            sectors.append(Message("%(sector)s (%(date)s)", sector=label, date=planted_on))
    template = gettext_noop(
        "Sectors whose planting date is still to come, with no computed water until then (%(count)s): %(names)s."
    )
    return findings({template: sectors})


def identifying_phone(values: Values) -> str | None:
    """Return the phone if it can tell one farmer from another, which a note such as "não tem" cannot."""
    phone: str = values.get("phone", "")
    return phone if sum(map(str.isdigit, phone)) >= FEWEST_PHONE_DIGITS else None


def _values_about(subject: str, values: Values) -> Values:
    return {key: values[key] for key in KEYS_BY_SUBJECT[subject] if key in values}


class _RegisterReader:
    def __init__(
        self,
        sheet: Sheet,
        pumps: PumpReader,
        row_pumps: RowPumps,
        directory: SectorDirectory,
        parsers: dict[str, CellParser],
    ) -> None:
        self.sheet = sheet
        self.pumps = pumps
        self.row_pumps = row_pumps
        self.directory = directory
        self.matcher = NameMatcher(sheet, directory)
        pump_keys = (FLOW.key, POWER.key)
        self.parsers = {key: parsers.get(key, parse_name) for key in sheet.columns if key not in pump_keys}
        self.register = RegisterSheet()

    def read(self, record: Record) -> None:
        """Add what the record says to the register, and note its faults."""
        values = self._values(record)
        names = self._names(record, values)
        self._check_subjects_are_named(record, values, names)

        property_values = _values_about("property", values)
        if "canal" in values:
            canal = self.register.canals.setdefault(values["canal"].casefold(), {"name": values["canal"]})
            self._merge(record, canal, _values_about("canal", values))
        if "farmer" in values:
            farmer_key = self._farmer_key(values, names.property)
            farmer = self.register.farmers.setdefault(farmer_key, {})
            self._merge(record, farmer, _values_about("farmer", values))
            property_values["farmer"] = farmer_key
        if names.property:
            property = self.register.properties.setdefault(names.property.casefold(), {"name": names.property})
            self._merge(record, property, property_values)
            self._add_pump(record, names, values)
        if names.property and names.sector:
            self._add_sector(record, names, _values_about("sector", values))

    def _values(self, record: Record) -> Values:
        values = {}
        for key, parse in self.parsers.items():
            value = self.sheet.read(record, key, parse)
            if value is not None:
                values[key] = value
        return values

    def _names(self, record: Record, values: Values) -> SectorNames:
        """Return the names as the register spells them. One that the record lacks is empty."""
        property_name = self.matcher.property_as_registered(values.get("property", ""))
        sector_name = self.matcher.sector_as_registered(values.get("sector", ""), property_name)
        if sector_name and not self.sheet.has("property"):
            return self.matcher.candidates(record, sector_name)[0]
        if sector_name and not record.text("property"):
            self.sheet.blame_blank(record, "property")
        if self.sheet.has("sector") and record.text("flow") and not record.text("sector"):
            self.sheet.blame_blank(record, "sector")
        return SectorNames(property_name, sector_name)

    def _check_subjects_are_named(self, record: Record, values: Values, names: SectorNames) -> None:
        """Note a fault for each value, such as a phone number, whose subject the record does not name."""
        matched_names = {"property": names.property, "sector": names.sector, "pump": names.sector}
        may_stand_alone = {"canal"}
        if names.property and _values_about("pump", values):
            may_stand_alone.add("pump")
        for subject, keys in KEYS_BY_SUBJECT.items():
            if matched_names.get(subject) or record.text(subject):
                continue
            for key in keys:
                if key in values and key not in may_stand_alone:
                    template = gettext_noop("needs a name in the column “%(column)s” of the same row.")
                    self.sheet.blame(record, key, Message(template, column=VOCABULARY.field(subject).titles[0]))

    def _farmer_key(self, values: Values, property_name: str) -> FarmerKey:
        """Return who the farmer is. Two may share a name, so properties share one only by a code or a contact."""
        if "code" in values:
            return ("code", values["code"].casefold())
        property = self.register.properties.get(property_name.casefold(), {})
        if "farmer" in property:
            return tuple(property["farmer"])
        contact = values.get("email") or identifying_phone(values)
        return ("name", values["farmer"].casefold(), contact or property_name.casefold())

    def _add_pump(self, record: Record, names: SectorNames, values: Values) -> None:
        """A sector whose rules gave it a pump of its own gains that pump's name in `values`."""
        rules = _values_about("pump", values)
        name = self.row_pumps.name_for(record, names, values, has_rules=bool(rules))
        if not rules and "pump" not in values:
            return
        if name:
            values["pump"] = name
            pump = self.register.pumps.setdefault((names.property.casefold(), name.casefold()), {"name": name})
            self._merge(record, pump, rules, fault=PUMP_DIFFERS)

    def _add_sector(self, record: Record, names: SectorNames, values: Values) -> None:
        key = (names.property.casefold(), names.sector.casefold())
        if earlier := self.register.sectors.get(key):
            self.sheet.blame(record, "sector", Message(SECTOR_REPEATED, row=earlier["row"]))
            return
        registered = self.directory.find(names.property, names.sector)
        if pump := self.pumps.read(record, names.label(), registered):
            self.register.sectors[key] = values | {
                "row": record.row.number,
                "name": names.sector,
                "flow_m3h": pump.flow_m3h,
                "power_kw": pump.power_kw,
            }

    def _merge(self, record: Record, merged: Values, values: Values, fault: str = DIFFERS_FROM_EARLIER) -> None:
        """Add the values to those that earlier rows gave of the same subject, and note each that disagrees."""
        for key, value in values.items():
            earlier = merged.setdefault(key, value)
            if earlier == value or str(earlier).casefold() == str(value).casefold():
                continue
            shown = earlier
            if isinstance(earlier, tuple):  # a property's farmer, who is shown by name
                shown = self.register.farmers[earlier].get("farmer")
            if isinstance(earlier, bool):
                shown = Message(gettext_noop("yes") if earlier else gettext_noop("no"))
            self.sheet.blame(record, key, Message(fault, earlier=shown))
