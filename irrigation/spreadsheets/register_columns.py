"""The columns of the register's sheet: their titles, what each describes, and how its cells are read.

A new column takes a `Field` in `VOCABULARY`, its key in `KEYS_BY_SUBJECT` and, unless it is plain text, an entry in
`cell_parsers`. In `irrigation.district`, `register_import` then stores it in the model's field of the same name, and
`sheet_exports` must fill it.
"""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import partial

from irrigation.spreadsheets.clock_ranges import parse_hours, parse_stretch
from irrigation.spreadsheets.date_column import DateColumn
from irrigation.spreadsheets.flow_and_power import FINEST, FLOW, M3H_IN, POWER
from irrigation.spreadsheets.headers import Field, Vocabulary, fold
from irrigation.spreadsheets.messages import CellError, gettext_noop, listing
from irrigation.spreadsheets.records import parse_name
from irrigation.spreadsheets.sector_names import FARMER, PROPERTY, SECTOR_TITLES
from irrigation.spreadsheets.sheet import Sheet

NO_UNIT = {"": Decimal(1)}
EMAIL = re.compile(r"[A-Za-z0-9_%+'-]+(\.[A-Za-z0-9_%+'-]+)*@[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)+")
_YES_OR_NO = dict.fromkeys(("sim", "s", "yes", "y", "true", "verdadeiro", "1", "x"), True)
_YES_OR_NO |= dict.fromkeys(("nao", "n", "no", "false", "falso", "0"), False)
MOST_CAPACITY_M3H = 10**9
MOST_AREA_HA = 10**5
MOST_QUOTA_M3 = 10**9
MOST_BLOCKS = 24
MOST_STARTS = 24
LAST_POSITION = 999
LEAST_PERCENT = 5

VOCABULARY = Vocabulary(
    PROPERTY,
    Field("sector", SECTOR_TITLES, is_name=True),
    FLOW,
    POWER,
    Field("pump", ("Bomba", "Pump", "Motobomba"), is_name=True),
    FARMER,
    Field("code", ("Código do irrigante", "Farmer code", "Matrícula"), is_name=True),
    Field("email", ("E-mail", "E-mail"), is_name=True),
    Field("phone", ("Telefone", "Phone", "Celular", "WhatsApp"), is_name=True),
    Field("canal", ("Canal", "Canal"), is_name=True),
    Field("parent", ("Canal superior", "Parent canal", "Canal pai"), is_name=True),
    Field("capacity_m3h", ("Capacidade do canal", "Canal capacity", "Capacidade", "Capacity"), M3H_IN),
    Field("tariff", ("Tarifa", "Tariff"), is_name=True),
    # These two keys say "lot" because they are stored, in the mappings of titles that users have saved.
    Field("lot_hours", ("Horário do lote", "Property allowed hours")),
    Field("lot_suspended", ("Lote suspenso", "Property suspended")),
    Field("allowed_hours", ("Horário permitido", "Allowed hours", "Horário do setor")),
    Field("max_blocks", ("Máximo de blocos", "Max blocks", "Blocos", "Blocks"), NO_UNIT),
    Field("suspended", ("Suspenso", "Suspended", "Setor suspenso")),
    Field("priority", ("Prioridade", "Priority", "Prioritário", "Setor prioritário")),
    Field("station", ("Estação", "Station"), is_name=True),
    Field("crop", ("Cultura", "Crop"), is_name=True),
    Field("soil", ("Solo", "Soil"), is_name=True),
    Field("planted_on", ("Data de plantio", "Planting date", "Plantio", "Planted on")),
    Field(
        "area_ha",
        ("Área", "Area"),
        {"ha": Decimal(1), "hectares": Decimal(1), "m2": Decimal("0.0001")},
        may_be_total=True,
    ),
    Field("efficiency", ("Eficiência", "Efficiency", "Eficiência do sistema", "System efficiency"), NO_UNIT),
    Field("wetted", ("Fração molhada", "Wetted fraction", "Área molhada"), NO_UNIT),
    Field("position", ("Ordem na bomba", "Pump order", "Ordem do setor", "Position"), NO_UNIT),
    Field("in_order", ("Em sequência", "In order", "Setores em sequência", "Sectors in order")),
    Field("max_starts", ("Máximo de partidas", "Max starts", "Partidas", "Most starts"), NO_UNIT),
    Field("quiet_hours", ("Descanso", "Quiet hours", "Horário de descanso")),
    Field(
        "monthly_quota_m3",
        ("Cota mensal", "Monthly quota", "Quota mensal", "Cota mensal do lote"),
        dict.fromkeys(("m3", "m3mes", "m3pormes", "m3month"), Decimal(1)),
    ),
)
# What each column describes. A subject is also the key of the column that holds its name.
KEYS_BY_SUBJECT = {
    "farmer": ("farmer", "code", "email", "phone"),
    "canal": ("parent", "capacity_m3h"),
    "property": ("canal", "tariff", "station", "lot_hours", "lot_suspended", "monthly_quota_m3"),
    "pump": ("in_order", "max_starts", "quiet_hours"),
    "sector": (
        "pump",
        "position",
        "allowed_hours",
        "max_blocks",
        "suspended",
        "priority",
        "crop",
        "soil",
        "planted_on",
        "area_ha",
        "efficiency",
        "wetted",
    ),
}

CellParser = Callable[[str], object]
Choices = Mapping[str, Mapping[str, object]]  # for the tariff, station, crop and soil, what each name stands for


def cell_parsers(sheet: Sheet, planting_dates: DateColumn, choices: Choices) -> dict[str, CellParser]:
    """Return, by key, the parser of each column that is not plain text. Flow and power are `PumpReader`'s."""
    parsers: dict[str, CellParser] = {
        "email": _parse_email,
        "lot_hours": parse_hours,
        "allowed_hours": parse_hours,
        "lot_suspended": _parse_yes_or_no,
        "suspended": _parse_yes_or_no,
        "priority": _parse_yes_or_no,
        "planted_on": planting_dates.parse,
        "capacity_m3h": partial(_parse_quantity, sheet, "capacity_m3h", least=0, most=MOST_CAPACITY_M3H),
        "area_ha": partial(_parse_quantity, sheet, "area_ha", least=FINEST, most=MOST_AREA_HA),
        "monthly_quota_m3": partial(_parse_quantity, sheet, "monthly_quota_m3", least=0, most=MOST_QUOTA_M3),
        "max_blocks": partial(_parse_count, sheet, "max_blocks", most=MOST_BLOCKS),
        "position": partial(_parse_count, sheet, "position", most=LAST_POSITION),
        "in_order": _parse_yes_or_no,
        "max_starts": partial(_parse_count, sheet, "max_starts", most=MOST_STARTS),
        "quiet_hours": parse_stretch,
        "efficiency": partial(_parse_percent, sheet, "efficiency"),
        "wetted": partial(_parse_percent, sheet, "wetted"),
    }
    for key, by_name in choices.items():
        by_folded_name = {fold(name): choice for name, choice in by_name.items()}
        parsers[key] = partial(_parse_choice, by_name, by_folded_name)
    return parsers


def _parse_email(text: str) -> str:
    address = parse_name(text)
    if not EMAIL.fullmatch(address):
        raise CellError(gettext_noop("is not an e-mail address. Correct it or leave it blank."))
    return address


def _parse_yes_or_no(text: str) -> bool:
    answer = _YES_OR_NO.get(fold(text))
    if answer is None:
        raise CellError(gettext_noop("is neither yes nor no."))
    return answer


def _parse_quantity(sheet: Sheet, key: str, text: str, least: Decimal | int, most: int) -> Decimal:
    value = sheet.quantity(text, sheet.columns[key])
    if not least <= value <= most:
        raise CellError(gettext_noop("is not from %(least)s to %(most)s."), least=least, most=most)
    return value.quantize(FINEST)


def _parse_count(sheet: Sheet, key: str, text: str, most: int) -> int:
    value = _parse_quantity(sheet, key, text, least=1, most=most)
    if value % 1:
        raise CellError(gettext_noop("is not a whole number."))
    return int(value)


def _parse_percent(sheet: Sheet, key: str, text: str) -> int:
    """Read a percentage. A number up to 1 is a fraction, which is also how a spreadsheet holds a percentage."""
    value = _parse_quantity(sheet, key, text, least=0, most=100)
    is_fraction = value <= 1 and "%" not in text
    percent = round(value * 100 if is_fraction else value)
    if percent < LEAST_PERCENT:
        raise CellError(gettext_noop("is not from %(least)s to %(most)s."), least=f"{LEAST_PERCENT} %", most="100 %")
    return percent


def _parse_choice(by_name: Mapping[str, object], by_folded_name: Mapping[str, object], text: str) -> object:
    name = parse_name(text)
    if name in by_name:
        return by_name[name]
    if fold(name) in by_folded_name:
        return by_folded_name[fold(name)]
    names = listing(list(by_name), most=8) or "–"
    raise CellError(gettext_noop("is not registered. Add it first, or use one of: %(names)s."), names=names)
