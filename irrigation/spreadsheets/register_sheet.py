"""The register as one sheet. A row describes a sector and its lot, farmer and canal, or any of those three alone."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from typing import Any

from irrigation.spreadsheets.clock_ranges import parse_hours
from irrigation.spreadsheets.date_column import DateColumn
from irrigation.spreadsheets.dates import today
from irrigation.spreadsheets.demand_sheet import FARMER, PROPERTY, SECTOR_TITLES
from irrigation.spreadsheets.flow_and_power import FINEST, FLOW, M3H_IN, POWER, PumpReader
from irrigation.spreadsheets.headers import Field, Vocabulary, fold
from irrigation.spreadsheets.messages import CellError, Message, TableError, findings, gettext_noop, listing
from irrigation.spreadsheets.records import Record, Sheet, parse_name
from irrigation.spreadsheets.registered_names import Directory, sector_label

PLAIN = {"": Decimal(1)}
EMAIL = re.compile(r"[A-Za-z0-9_%+'-]+(\.[A-Za-z0-9_%+'-]+)*@[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)+")
PHONE = re.compile(r"\+?[0-9 ().-]{8,24}")
_YES_OR_NO = dict.fromkeys(("sim", "s", "yes", "y", "true", "verdadeiro", "1", "x"), True)
_YES_OR_NO |= dict.fromkeys(("nao", "n", "no", "false", "falso", "0"), False)

VOCABULARY = Vocabulary(
    PROPERTY,
    Field("sector", SECTOR_TITLES),
    FLOW,
    POWER,
    Field("pump", ("Bomba", "Pump", "Motobomba")),
    FARMER,
    Field("code", ("Código do irrigante", "Farmer code", "Matrícula")),
    Field("email", ("E-mail", "E-mail")),
    Field("phone", ("Telefone", "Phone", "Celular", "WhatsApp")),
    Field("canal", ("Canal", "Canal")),
    Field("parent", ("Canal superior", "Parent canal", "Canal pai")),
    Field("capacity_m3h", ("Capacidade do canal", "Canal capacity", "Capacidade", "Capacity"), M3H_IN),
    Field("tariff", ("Tarifa", "Tariff")),
    Field("lot_hours", ("Horário do lote", "Property allowed hours")),
    Field("lot_suspended", ("Lote suspenso", "Property suspended")),
    Field("allowed_hours", ("Horário permitido", "Allowed hours", "Horário do setor")),
    Field("max_blocks", ("Máximo de blocos", "Max blocks", "Blocos", "Blocks"), PLAIN),
    Field("suspended", ("Suspenso", "Suspended", "Setor suspenso")),
    Field("station", ("Estação", "Station")),
    Field("crop", ("Cultura", "Crop")),
    Field("soil", ("Solo", "Soil")),
    Field("planted_on", ("Data de plantio", "Planting date", "Plantio", "Planted on")),
    Field("area_ha", ("Área", "Area"), {"ha": Decimal(1), "hectares": Decimal(1), "m2": Decimal("0.0001")}),
    Field("efficiency", ("Eficiência", "Efficiency", "Eficiência do sistema", "System efficiency"), PLAIN),
    Field("wetted", ("Fração molhada", "Wetted fraction", "Área molhada"), PLAIN),
)
# What each column speaks of.
PARTS = {
    "farmer": ("farmer", "code", "email", "phone"),
    "canal": ("parent", "capacity_m3h"),
    "property": ("canal", "tariff", "station", "lot_hours", "lot_suspended"),
    "sector": (
        *("pump", "allowed_hours", "max_blocks", "suspended"),
        *("crop", "soil", "planted_on", "area_ha", "efficiency", "wetted"),
    ),
}

Values = dict[str, Any]  # by column, without the cells that were blank


@dataclass
class RegisterSheet:
    """Each by a key without case. A lot's `farmer` is a key of `farmers`."""

    farmers: dict[tuple[str, ...], Values] = field(default_factory=dict)
    canals: dict[str, Values] = field(default_factory=dict)
    lots: dict[str, Values] = field(default_factory=dict)
    sectors: dict[tuple[str, str], Values] = field(default_factory=dict)
    warnings: list[Message] = field(default_factory=list)


def read_register(
    content: bytes,
    flow_unit: str | None,
    directory: Directory,
    choices: Mapping[str, Mapping[str, object]],
    mapping: Mapping[str, str] | None = None,
) -> RegisterSheet:
    """`choices` has, for the tariff, station, crop and soil, what each name stands for."""
    sheet = Sheet(content, VOCABULARY.mapped(mapping))
    reader = _Reader(sheet, PumpReader(sheet, flow_unit), directory, choices)
    for record in sheet.records:
        reader.read(record)
    found = reader.found
    if sheet.faults:
        raise TableError(*sheet.faults)
    if not (found.farmers or found.canals or found.lots):
        raise TableError(Message(gettext_noop("The file has no row under a column Lote, Setor, Irrigante or Canal.")))
    found.warnings = reader.pumps.verdict() + reader.planting.warnings() + _not_planted_yet(found) + sheet.warnings()
    return found


def _not_planted_yet(found: RegisterSheet) -> list[Message]:
    sectors = [
        Message("%(sector)s (%(date)s)", sector=sector_label(found.lots[lot]["name"], values["name"]), date=date)
        for (lot, _sector), values in found.sectors.items()
        if (date := values.get("planted_on")) and date > today()
    ]
    template = gettext_noop(
        "Sectors whose planting date is still to come, with no computed water until then (%(count)s): %(names)s."
    )
    return findings({template: sectors})


class _Reader:
    def __init__(
        self, sheet: Sheet, pumps: PumpReader, directory: Directory, choices: Mapping[str, Mapping[str, object]]
    ) -> None:
        self.sheet, self.pumps, self.directory, self.found = sheet, pumps, directory, RegisterSheet()
        self.written = {key: set(map(str.casefold, sheet.column(key))) for key in ("property", "sector")}
        self.planting = DateColumn(sheet, "planted_on")
        self.parsers: dict[str, Callable[[str], object]] = {
            "email": partial(_matching, EMAIL, gettext_noop("is not an e-mail address. Correct it or leave it blank.")),
            "phone": partial(_matching, PHONE, gettext_noop("is not a phone number such as (38) 99999-0000.")),
            "lot_hours": parse_hours,
            "allowed_hours": parse_hours,
            "lot_suspended": _yes_or_no,
            "suspended": _yes_or_no,
            "planted_on": self.planting.parse,
            "capacity_m3h": partial(self._within, "capacity_m3h", 0, 10**9),
            "area_ha": partial(self._within, "area_ha", FINEST, 10**5),
            "max_blocks": self._blocks,
            "efficiency": partial(self._percent, "efficiency"),
            "wetted": partial(self._percent, "wetted"),
        }
        for key, named in choices.items():
            self.parsers[key] = partial(_chosen, {fold(name): value for name, value in named.items()}, named)

    def read(self, record: Record) -> None:
        keys = [key for key in record.panel if key not in ("flow", "power")]
        cells = {key: self.sheet.read(record, key, self.parsers.get(key, parse_name)) for key in keys}
        values: Values = {key: value for key, value in cells.items() if value is not None}
        lot, sector = self._names(record, values)
        owners = {"farmer": values.get("farmer"), "canal": values.get("canal"), "property": lot, "sector": sector}
        parts = {part: {key: values[key] for key in PARTS[part] if key in values} for part in PARTS}
        for part, keys_given in parts.items():
            for key in keys_given.keys() - {"canal"} if not (owners[part] or record.text(part)) else ():
                template = gettext_noop("needs a name in the column “%(column)s” of the same row.")
                self.sheet.blame(record, key, Message(template, column=VOCABULARY.field(part).titles[0]))
        if canal := values.get("canal", ""):
            self._merge(record, self.found.canals.setdefault(canal.casefold(), {"name": canal}), parts["canal"])
        if owners["farmer"]:
            farmer = parts["property"]["farmer"] = self._farmer_key(values, lot)
            self._merge(record, self.found.farmers.setdefault(farmer, {}), parts["farmer"])
        if lot:
            self._merge(record, self.found.lots.setdefault(lot.casefold(), {"name": lot}), parts["property"])
        if lot and sector:
            self._sector(record, lot, sector, parts["sector"])

    def _names(self, record: Record, values: Values) -> tuple[str, str]:
        lot = self.directory.as_registered(values.get("property", ""), None, self.written["property"])
        sector = self.directory.as_registered(values.get("sector", ""), lot, self.written["sector"])
        if sector and not self.sheet.has("property"):
            found = self.directory.find_alone(sector)
            if len(found) > 1:
                template = gettext_noop("is a sector of %(count)s lots. Add a column Lote that says which.")
                self.sheet.blame(record, "sector", Message(template, count=len(found)))
            return found[0][:2] if found else (sector, sector)
        if sector and not record.text("property"):
            self.sheet.blame_blank(record, "property")
        if self.sheet.has("sector") and record.text("flow") and not record.text("sector"):
            self.sheet.blame_blank(record, "sector")
        return lot, sector

    def _farmer_key(self, values: Values, lot: str) -> tuple[str, ...]:
        """Two farmers may share a name, so lots have one farmer only if a code or a contact says so."""
        earlier = self.found.lots.get(lot.casefold(), {}).get("farmer")
        if earlier and "code" not in values:
            return tuple(earlier)
        if "code" in values:
            return ("code", values["code"].casefold())
        contact = values.get("email") or values.get("phone")
        return ("name", values["farmer"].casefold(), contact or lot.casefold())

    def _sector(self, record: Record, lot: str, sector: str, values: Values) -> None:
        key, known = (lot.casefold(), sector.casefold()), self.directory.find(lot, sector)
        if key in self.found.sectors:
            template = gettext_noop("is already in row %(row)s. Give each sector of a property one row.")
            self.sheet.blame(record, "sector", Message(template, row=self.found.sectors[key]["row"]))
        elif figures := self.pumps.read(record, sector_label(lot, sector), known[2:] if known else None):
            own = {"row": record.row.number, "name": sector, "flow_m3h": figures[0], "power_kw": figures[1]}
            self.found.sectors[key] = values | own

    def _merge(self, record: Record, known: Values, values: Values) -> None:
        for key, value in values.items():
            earlier = known.setdefault(key, value)
            if earlier != value and str(earlier).casefold() != str(value).casefold():
                shown = self.found.farmers[earlier].get("farmer") if isinstance(earlier, tuple) else earlier
                template = gettext_noop("differs from “%(earlier)s”, which an earlier row gives. Make them agree.")
                self.sheet.blame(record, key, Message(template, earlier=shown))

    def _within(self, key: str, least: Decimal | int, most: int, text: str) -> Decimal:
        value = self.sheet.quantity(text, self.sheet.panels[0][key])
        if not least <= value <= most:
            raise CellError(gettext_noop("is not from %(least)s to %(most)s."), least=least, most=most)
        return value.quantize(FINEST)

    def _blocks(self, text: str) -> int:
        value = self._within("max_blocks", 1, 24, text)
        if value % 1:
            raise CellError(gettext_noop("is not a whole number."))
        return int(value)

    def _percent(self, key: str, text: str) -> int:
        """Up to 1 it is a fraction, which is also how a spreadsheet holds a percentage."""
        value = self._within(key, 0, 100, text)
        percent = round(value * 100 if value <= 1 and "%" not in text else value)
        if percent < 5:
            raise CellError(gettext_noop("is not from %(least)s to %(most)s."), least="5 %", most="100 %")
        return percent


def _matching(pattern: re.Pattern[str], complaint: str, text: str) -> str:
    name = parse_name(text)
    if not pattern.fullmatch(name):
        raise CellError(complaint)
    return name


def _yes_or_no(text: str) -> bool:
    if fold(text) not in _YES_OR_NO:
        raise CellError(gettext_noop("is neither yes nor no."))
    return _YES_OR_NO[fold(text)]


def _chosen(by_fold: Mapping[str, object], by_name: Mapping[str, object], text: str) -> object:
    name = parse_name(text)
    if name not in by_name and fold(name) not in by_fold:
        raise CellError(
            gettext_noop("is not registered. Add it first, or use one of: %(names)s."), names=_some(by_name)
        )
    return by_name[name] if name in by_name else by_fold[fold(name)]


def _some(names: Collection[str]) -> str:
    return listing(list(names), 8) or "–"
