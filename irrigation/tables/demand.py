"""A day's demand sheet: a row a sector, with its flow, power and hours."""

import math
import re
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial

from irrigation.tables.headers import Column, Field, Vocabulary, unit_key
from irrigation.tables.messages import CellError, Message, TableError, gettext_noop, listing
from irrigation.tables.pumps import FLOW_UNIT_NAMES, KW_IN, M3H_IN, is_possible, lift_m
from irrigation.tables.records import Record, Sheet, parse_name

FINEST = Decimal("0.001")
MOST = 10**6  # m³/h or kW, for one sector
MAX_HOURS = 24
MINUTES_IN = {"h": Decimal(60), "horas": Decimal(60), "hours": Decimal(60), "min": Decimal(1), "minutos": Decimal(1)}
_CLOCK = re.compile(r"([0-9]{1,2}) ?[:h] ?([0-5][0-9])(?::([0-5][0-9])| ?min)?", re.IGNORECASE)

VOCABULARY = Vocabulary(
    Field("property", ("Lote", "Property", "Propriedade", "Nome do lote", "Nome da propriedade", "Lot")),
    Field("farmer", ("Irrigante", "Farmer", "Agricultor", "Produtor", "Proprietário", "Nome do irrigante")),
    Field("sector", ("Setor", "Sector", "Nome do setor", "Sector name"), required=True),
    Field("flow", ("Vazão", "Flow", "Demanda de água", "Water demand", "Flow rate"), M3H_IN, required=True),
    Field("power", ("Potência", "Power", "Demanda de energia", "Energy demand"), KW_IN, required=True),
    Field(
        "hours",
        ("Horas", "Hours", "Demanda de tempo", "Tempo", "Tempo de irrigação", "Duração", "Duration", "Time demand"),
        MINUTES_IN,
        required=True,
    ),
)


@dataclass(frozen=True, slots=True)
class DemandRow:
    property: str
    sector: str
    flow_m3h: Decimal
    power_kw: Decimal
    hours: int | None  # None: the sheet lists the sector and leaves its hours blank
    farmer: str = ""

    def label(self) -> str:
        return sector_label(self.property, self.sector)

    def key(self) -> tuple[str, str]:
        return self.property.casefold(), self.sector.casefold()


@dataclass
class DemandSheet:
    rows: list[DemandRow]
    warnings: list[Message] = field(default_factory=list)


def sector_label(property_name: str, sector_name: str) -> str:
    return sector_name if property_name == sector_name else f"{property_name} / {sector_name}"


def read_demand(content: bytes, flow_unit: str | None = None) -> DemandSheet:
    """Read the whole sheet, or raise TableError with all that is wrong. `flow_unit` overrules the header's."""
    sheet = Sheet(content, VOCABULARY)
    reader = _Reader(sheet, unit_key(flow_unit or ""))
    rows = [row for record in sheet.records if (row := reader.row(record))]
    if sheet.faults:
        raise TableError(*sheet.faults)
    if not any(row.hours is not None for row in rows):
        raise TableError(Message(gettext_noop("The file has a header, but no sector with hours under it.")))
    impossible = [row for row in rows if not is_possible(row.flow_m3h, row.power_kw)]
    if not flow_unit:
        _doubt_the_header(sheet.panels[0]["flow"], impossible, len(rows))
    findings = {
        gettext_noop("Sectors with no hours, left out of this day (%(count)s): %(names)s."): [
            row.label() for row in rows if row.hours is None
        ],
        gettext_noop("Sectors whose part of an hour was rounded up (%(count)s): %(names)s."): reader.rounded_up,
        gettext_noop(
            "Sectors whose flow and power no real pump has, taken as written (%(count)s): %(names)s. Check them."
        ): [row.label() for row in impossible],
        gettext_noop("Rows that were passed over as totals (%(count)s): %(names)s."): sheet.total_rows,
        gettext_noop("Columns that were not read (%(count)s): %(names)s."): sheet.unread_titles(),
    }
    warnings = [Message(text, count=len(names), names=listing(names)) for text, names in findings.items() if names]
    if not flow_unit and not sheet.panels[0]["flow"].unit:
        warnings.append(Message(gettext_noop("The header names no unit of flow, so m³/h was taken.")))
    return DemandSheet(rows, warnings)


class _Reader:
    def __init__(self, sheet: Sheet, flow_unit: str) -> None:
        self.sheet, self.flow_unit = sheet, flow_unit
        self.first_seen: dict[tuple[str, str], int] = {}
        self.farmers: dict[str, str] = {}
        self.rounded_up: list[str] = []

    def row(self, record: Record) -> DemandRow | None:
        sheet, panel = self.sheet, record.panel
        for key in ("property", "sector", "flow", "power"):
            if key in panel and not record.text(key):
                template = gettext_noop("Row %(row)s, column “%(column)s” is blank. Fill it in, or remove the row.")
                sheet.add_fault(Message(template, row=record.row.number, column=panel[key].title))
        sector = sheet.read(record, "sector", parse_name)
        lot = sheet.read(record, "property", parse_name) if "property" in panel else sector
        farmer = sheet.read(record, "farmer", parse_name) or ""
        flow = sheet.read(record, "flow", partial(self._flow, panel["flow"]))
        power = sheet.read(record, "power", partial(self._figure, panel["power"], panel["power"].unit or "kw"))
        minutes = sheet.read(record, "hours", partial(self._minutes, panel["hours"]))
        if lot is None or sector is None or flow is None or power is None:
            return None
        row = DemandRow(lot, sector, flow, power, None if minutes is None else math.ceil(minutes / 60), farmer)
        if minutes and minutes % 60:
            self.rounded_up.append(row.label())
        self._check_against_earlier_rows(record, row)
        return row

    def _check_against_earlier_rows(self, record: Record, row: DemandRow) -> None:
        if row.key() in self.first_seen:
            template = gettext_noop("is already in row %(row)s. Give each sector of a property one row.")
            self.sheet.blame(record, "sector", Message(template, row=self.first_seen[row.key()]))
        self.first_seen.setdefault(row.key(), record.row.number)
        if row.farmer and self.farmers.setdefault(row.key()[0], row.farmer).casefold() != row.farmer.casefold():
            template = gettext_noop("differs from “%(farmer)s”, whom an earlier row gives for this property.")
            self.sheet.blame(record, "farmer", Message(template, farmer=self.farmers[row.key()[0]]))

    def _figure(self, column: Column, unit: str, text: str) -> Decimal:
        value = self.sheet.quantity(text, column, unit)
        if value > MOST:
            raise CellError(gettext_noop("is too large for one sector. Check the value and its unit."))
        return value.quantize(FINEST)

    def _flow(self, column: Column, text: str) -> Decimal:
        flow = self._figure(column, self.flow_unit or column.unit or "m3h", text)
        if not flow:
            raise CellError(gettext_noop("is less than 0.001 m³/h. Give the flow of the sector while it runs."))
        return flow

    def _minutes(self, column: Column, text: str) -> Decimal:
        if clock := _CLOCK.fullmatch(text):
            minutes = int(clock[1]) * 60 + int(clock[2]) + Decimal(clock[3] or 0) / 60
        else:
            minutes = self.sheet.quantity(text, column, column.unit or "h")
        if minutes > MAX_HOURS * 60:
            raise CellError(gettext_noop("is more than the 24 hours of a day."))
        return minutes


def _doubt_the_header(column: Column, impossible: list[DemandRow], rows: int) -> None:
    """A few odd pumps are slips of the hand. A tenth of the sheet that another unit would explain is the header."""
    unit = column.unit or "m3h"
    factors = [M3H_IN[other] / M3H_IN[unit] for other in ("m3h", "m3s", "ls") if other != unit]
    explained = [row for row in impossible if any(is_possible(row.flow_m3h * each, row.power_kw) for each in factors)]
    if len(explained) * 10 < rows:
        return
    worst = max(explained, key=lambda row: abs(math.log(lift_m(row.flow_m3h, row.power_kw) / 60)))
    template = gettext_noop(
        "The unit %(unit)s of column “%(column)s” cannot be true of these pumps: in %(count)s of %(rows)s sectors "
        "it gives an impossible lift. In %(sector)s, %(power)s kW would lift %(flow)s %(unit)s by %(lift)s m. "
        "State the true unit with --flow-unit m3/h, m3/s or l/s, or correct the header."
    )
    raise TableError(
        Message(
            template,
            unit=FLOW_UNIT_NAMES[unit],
            column=column.title,
            count=len(impossible),
            rows=rows,
            sector=worst.label(),
            power=worst.power_kw,
            flow=(worst.flow_m3h / M3H_IN[unit]).quantize(Decimal("0.000001")),
            lift=Decimal(f"{lift_m(worst.flow_m3h, worst.power_kw):.2g}"),
        )
    )
