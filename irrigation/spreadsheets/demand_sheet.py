"""A day's demand sheet: a row a sector, with its hours and, unless it is registered, its flow and power."""

import datetime as dt
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import partial

from irrigation.spreadsheets.date_column import DateColumn
from irrigation.spreadsheets.dates import date_reading
from irrigation.spreadsheets.flow_and_power import FLOW, POWER, PumpReader
from irrigation.spreadsheets.headers import Column, Field, Vocabulary
from irrigation.spreadsheets.messages import CellError, Message, TableError, excerpt, findings, gettext_noop
from irrigation.spreadsheets.records import Record, Sheet, parse_name
from irrigation.spreadsheets.registered_names import Directory, plain, sector_label

MAX_HOURS = 24
MINUTES_IN = dict.fromkeys(("h", "hs", "hr", "hora", "horas", "hour", "hours", "hhmm"), Decimal(60))
MINUTES_IN |= dict.fromkeys(("min", "minutos", "minutes"), Decimal(1))
_CLOCK = re.compile(r"([0-9]{1,3}) ?[:h] ?([0-5][0-9])(?::([0-5][0-9])| ?(?:min|m|h))?", re.IGNORECASE)

PROPERTY = Field("property", ("Lote", "Property", "Propriedade", "Nome do lote", "Nome da propriedade", "Lot"))
FARMER = Field("farmer", ("Irrigante", "Farmer", "Agricultor", "Produtor", "Proprietário", "Nome do irrigante"))
SECTOR_TITLES = ("Setor", "Sector", "Nome do setor", "Sector name", "Código do setor")
VOCABULARY = Vocabulary(
    PROPERTY,
    FARMER,
    Field("sector", SECTOR_TITLES, required=True),
    FLOW,
    POWER,
    Field(
        "hours",
        (
            *("Horas", "Hours", "Demanda de tempo", "Tempo", "Tempo de irrigação", "Horas de irrigação"),
            *("Duração", "Duration", "Time demand", "Irrigation time"),
        ),
        MINUTES_IN,
        required=True,
    ),
    Field("date", ("Data", "Date", "Dia", "Day")),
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
    warnings: list[Message]
    doubts: list[Message]  # warnings that this may be the wrong file


def read_demand(
    content: bytes,
    flow_unit: str | None = None,
    directory: Directory | None = None,
    date: dt.date | None = None,
    mapping: Mapping[str, str] | None = None,
) -> DemandSheet:
    """Read the whole sheet, or raise TableError with all that is wrong."""
    sheet = Sheet(content, VOCABULARY.mapped(mapping))
    reader = _Reader(sheet, PumpReader(sheet, flow_unit), directory or Directory())
    rows = [row for record in sheet.records if (row := reader.row(record))]
    for record in sheet.records:
        sheet.read(record, "date", str)  # for a cell that shows an error
    if sheet.faults:
        raise TableError(*sheet.faults)
    if not any(row.hours is not None for row in rows):
        raise TableError(Message(gettext_noop("The file has a header, but no sector with hours under it.")))
    found = {
        gettext_noop("Sectors with no hours, left out of this day (%(count)s): %(names)s."): [
            row.label() for row in rows if row.hours is None
        ],
        gettext_noop("Sectors whose part of an hour was rounded up (%(count)s): %(names)s."): reader.rounded_up,
        gettext_noop("Codes that had lost their leading zeros (%(count)s): %(names)s."): [
            name for name in reader.respelt if name.isdecimal()
        ],
        gettext_noop("Names that the register spells with other accents (%(count)s): %(names)s."): [
            name for name in reader.respelt if not name.isdecimal()
        ],
    }
    warnings = findings(found) + reader.pumps.verdict() + sheet.warnings()
    return DemandSheet(rows, warnings, _other_dates(sheet, date) if date else [])


def _other_dates(sheet: Sheet, date: dt.date) -> list[Message]:
    """The day that the file was given for settles the order of day and month, but only in a sheet in English."""
    column = DateColumn(sheet, "date")
    others: list[dt.date | str] = []
    for text in column.texts:
        reading = column.readings.get(text)
        by_month = date_reading(text, month_first=True) if column.is_english else None
        if date not in (reading and reading.date, by_month and by_month.date):
            others.append(reading.date if reading else excerpt(text))
    template = gettext_noop("The date column says %(found)s, but the file was given for %(date)s. Check the file.")
    return [Message(template, found=list(dict.fromkeys(others)), date=date)] if others else []


class _Reader:
    def __init__(self, sheet: Sheet, pumps: PumpReader, directory: Directory) -> None:
        self.sheet, self.pumps, self.directory = sheet, pumps, directory
        self.written = {key: set(map(str.casefold, sheet.column(key))) for key in ("property", "sector")}
        self.first_seen: dict[tuple[str, str], int] = {}
        self.farmers: dict[str, str] = {}
        self.rounded_up: list[str] = []
        self.respelt: dict[str, None] = {}

    def row(self, record: Record) -> DemandRow | None:
        sheet, names = self.sheet, self._names(record)
        farmer = sheet.read(record, "farmer", parse_name) or ""
        known = names and self.directory.find(*names)
        figures = names and self.pumps.read(record, sector_label(*names), known[2:] if known else None)
        minutes = sheet.read(record, "hours", partial(self._minutes, record.panel["hours"]))
        if not names or not figures:
            return None
        row = DemandRow(*names, *figures, None if minutes is None else math.ceil(minutes / 60), farmer)
        if minutes and minutes % 60:
            self.rounded_up.append(row.label())
        self._check_against_earlier_rows(record, row)
        return row

    def _names(self, record: Record) -> tuple[str, str] | None:
        if self.sheet.has("property"):
            lot = self._name(record, "property", None)
            sector = self._name(record, "sector", lot or "")
            return (lot, sector) if lot and sector else None
        name = self._name(record, "sector", "")
        found = self.directory.find_alone(name) if name else []
        if len(found) > 1:
            template = gettext_noop("is a sector of %(count)s lots. Add a column Lote that says which.")
            self.sheet.blame(record, "sector", Message(template, count=len(found)))
            return None
        return found[0][:2] if found else (name, name) if name else None

    def _name(self, record: Record, key: str, lot: str | None) -> str | None:
        if not record.text(key):
            self.sheet.blame_blank(record, key)
        name = self.sheet.read(record, key, parse_name)
        if name and (whole := self.directory.as_registered(name, lot, self.written[key])) != name:
            self.respelt[whole] = None
            return whole
        return name

    def _check_against_earlier_rows(self, record: Record, row: DemandRow) -> None:
        key = row.key()
        if key in self.first_seen:
            template = gettext_noop("is already in row %(row)s. Give each sector of a property one row.")
            self.sheet.blame(record, "sector", Message(template, row=self.first_seen[key]))
        self.first_seen.setdefault(key, record.row.number)
        if row.farmer and plain(self.farmers.setdefault(key[0], row.farmer)) != plain(row.farmer):
            template = gettext_noop("differs from “%(earlier)s”, which an earlier row gives. Make them agree.")
            self.sheet.blame(record, "farmer", Message(template, earlier=self.farmers[key[0]]))

    def _minutes(self, column: Column, text: str) -> Decimal:
        if clock := _CLOCK.fullmatch(text):
            minutes = int(clock[1]) * 60 + int(clock[2]) + Decimal(clock[3] or 0) / 60
        else:
            minutes = self.sheet.quantity(text, column)
        if minutes > MAX_HOURS * 60:
            raise CellError(gettext_noop("is more than the 24 hours of a day. If it is minutes, write min after it."))
        return minutes
