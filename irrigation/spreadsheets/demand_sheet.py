"""A demand sheet: a row a sector and day, with its hours and, unless it is registered, its flow and power."""

import builtins
import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from irrigation.spreadsheets.date_column import DateColumn
from irrigation.spreadsheets.dates import date_reading
from irrigation.spreadsheets.demand_columns import VOCABULARY
from irrigation.spreadsheets.durations import DurationReader
from irrigation.spreadsheets.flow_and_power import PumpReader
from irrigation.spreadsheets.messages import Message, TableError, excerpt, findings, gettext_noop
from irrigation.spreadsheets.records import Record, parse_name
from irrigation.spreadsheets.registered_names import ANY_PROPERTY, SectorDirectory, plain_name, sector_label
from irrigation.spreadsheets.sector_names import DIFFERS_FROM_EARLIER, SECTOR_REPEATED, NameMatcher, SectorNames
from irrigation.spreadsheets.sheet import Sheet

MOST_DATES = 31


@dataclass(frozen=True, slots=True)
class DemandRow:
    property: str
    sector: str
    flow_m3h: Decimal
    power_kw: Decimal
    minutes: int | None  # None: the sheet lists the sector and leaves its hours blank
    farmer: str = ""
    date: dt.date | None = None  # only in a sheet of several days

    @builtins.property
    def hours(self) -> int | None:
        """Rounded up."""
        return None if self.minutes is None else math.ceil(self.minutes / 60)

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
    directory: SectorDirectory | None = None,
    date: dt.date | None = None,
    mapping: Mapping[str, str] | None = None,
    by_the_minute: bool = False,
    default_date: dt.date | None = None,
) -> DemandSheet:
    """Read the whole sheet, or raise TableError with all that is wrong.

    `date` is the day that it was given for. With none, a sheet of one day is for `default_date`.
    """
    sheet = Sheet(content, VOCABULARY.mapped(mapping))
    reader = DemandReader(sheet, flow_unit, directory, by_the_minute)
    dates = _column_of_several_days(sheet, is_date_given=date is not None)
    rows = []
    first_rows: dict[object, int] = {}  # by sector and date
    for record in sheet.records:
        row = reader.row(record)
        if dates:
            row = _with_its_date(sheet, record, row, dates)
        if row is None:
            continue
        if (row.key(), row.date) in first_rows:
            sheet.blame(record, "sector", Message(SECTOR_REPEATED, row=first_rows[row.key(), row.date]))
        first_rows.setdefault((row.key(), row.date), record.row.number)
        rows.append(row)
    if not dates:
        for record in sheet.records:
            sheet.read(record, "date", str)  # for a cell that shows an error
    warnings = reader.finish(rows, gettext_noop("Sectors with no hours, left out of this day (%(count)s): %(names)s."))
    if dates:
        return DemandSheet(rows, warnings + dates.warnings(), doubts=[])
    return DemandSheet(rows, warnings, _doubts_about_the_date(sheet, date or default_date))


def _column_of_several_days(sheet: Sheet, is_date_given: bool) -> DateColumn | None:
    """In a sheet that was given for one day and names no sector twice, other dates may be a slip, and are doubted."""
    if _day_count(DateColumn(sheet, "date")) < 2:
        return None
    sectors = {(record.text("property").casefold(), record.text("sector").casefold()) for record in sheet.records}
    if is_date_given and len(sectors) == len(sheet.records):
        return None
    column = DateColumn(sheet, "date", is_series=True)
    dates = sorted(reading.date for reading in column.readings.values())
    if (dates[-1] - dates[0]).days >= MOST_DATES:
        template = gettext_noop(
            "The file's dates run from %(first)s to %(last)s, and may cover %(most)s days. "
            "Check them and the order of day and month, or split the file."
        )
        raise TableError(Message(template, first=dates[0], last=dates[-1], most=MOST_DATES))
    return column


def _day_count(column: DateColumn) -> int:
    return len({reading.date for reading in column.readings.values()})


def _with_its_date(sheet: Sheet, record: Record, row: DemandRow | None, dates: DateColumn) -> DemandRow | None:
    if not record.text("date"):
        sheet.blame_blank(record, "date")
    date = sheet.read(record, "date", dates.parse)
    return replace(row, date=date) if row and date else None


def _doubts_about_the_date(sheet: Sheet, date: dt.date | None) -> list[Message]:
    """Return a warning if the date column names any day but the one that the file was given for."""
    if date is None:
        return []
    column = DateColumn(sheet, "date")
    other_dates: list[dt.date | str] = []
    for text in column.texts:
        reading = column.readings.get(text)
        if reading and reading.date == date:
            continue
        # The given day settles the order of day and month, but only in a sheet in English.
        month_first = date_reading(text, month_first=True) if column.is_english else None
        if month_first and month_first.date == date:
            continue
        other_dates.append(reading.date if reading else excerpt(text))
    if not other_dates:
        return []
    template = gettext_noop("The date column says %(found)s, but the file was given for %(date)s. Check the file.")
    return [Message(template, found=list(dict.fromkeys(other_dates)), date=date)]


class DemandReader:
    """Reads what daily and weekly sheets share: a row's names, flow, power and hours."""

    def __init__(
        self, sheet: Sheet, flow_unit: str | None, directory: SectorDirectory | None, by_the_minute: bool
    ) -> None:
        self.sheet = sheet
        self.pumps = PumpReader(sheet, flow_unit)
        self.durations = DurationReader(sheet, by_the_minute)
        self.directory = directory or SectorDirectory()
        self.matcher = NameMatcher(sheet, self.directory)
        self.farmer_of_property: dict[str, str] = {}
        self.respelt: list[str] = []

    def row(self, record: Record) -> DemandRow | None:
        """Return the record's demand, or None if its names, flow or power are at fault. Every fault is noted."""
        names = self._names(record) if self.sheet.has("property") else self._names_from_sector_alone(record)
        farmer = self.sheet.read(record, "farmer", parse_name) or ""
        pump = None
        if names:
            pump = self.pumps.read(record, names.label(), self.directory.find(names.property, names.sector))
        minutes = self.durations.read(record, names.label() if names else "")
        if not names or not pump:
            return None

        row = DemandRow(names.property, names.sector, pump.flow_m3h, pump.power_kw, minutes, farmer)
        self._check_farmer_agrees(record, row)
        return row

    def finish(self, rows: list[DemandRow], left_out: str) -> list[Message]:
        """Raise TableError with every fault, or return the warnings. `left_out` is that for rows with no hours."""
        if self.sheet.faults:
            raise TableError(*self.sheet.faults)
        if not any(row.minutes is not None for row in rows):
            raise TableError(Message(gettext_noop("The file has a header, but no sector with hours under it.")))
        self.pumps.check_flow_unit()
        return self._warnings(rows, left_out) + self.matcher.warnings() + self.pumps.warnings() + self.sheet.warnings()

    def _warnings(self, rows: list[DemandRow], left_out: str) -> list[Message]:
        without_hours = [row.label() for row in rows if row.minutes is None]
        respelt = [name for name in dict.fromkeys(self.respelt) if name not in self.matcher.formatted_otherwise]
        codes = [name for name in respelt if name.isdecimal()]
        names = [name for name in respelt if not name.isdecimal()]
        spellings = findings(
            {
                gettext_noop("Codes that had lost their leading zeros (%(count)s): %(names)s."): codes,
                gettext_noop("Names that the register spells with other accents (%(count)s): %(names)s."): names,
            }
        )
        return findings({left_out: without_hours}) + self.durations.warnings() + spellings

    def _names(self, record: Record) -> SectorNames | None:
        property_name = self._property_name(record)
        sector_name = self._sector_name(record, property_name or ANY_PROPERTY)
        return SectorNames(property_name, sector_name) if property_name and sector_name else None

    def _names_from_sector_alone(self, record: Record) -> SectorNames | None:
        sector_name = self._sector_name(record, ANY_PROPERTY)
        if not sector_name:
            return None
        candidates = self.matcher.candidates(record, sector_name)
        return candidates[0] if len(candidates) == 1 else None

    def _property_name(self, record: Record) -> str | None:
        written = self._required_name(record, "property")
        if not written:
            return None
        registered = self.matcher.property_as_registered(written)
        if registered != written:
            self.respelt.append(registered)
        return registered

    def _sector_name(self, record: Record, property_name: str) -> str | None:
        written = self._required_name(record, "sector")
        if not written:
            return None
        registered = self.matcher.sector_as_registered(written, property_name)
        if registered != written:
            self.respelt.append(registered)
        return registered

    def _required_name(self, record: Record, key: str) -> str | None:
        name = self.sheet.read(record, key, parse_name)
        if not name and not record.text(key):
            self.sheet.blame_blank(record, key)
        return name

    def _check_farmer_agrees(self, record: Record, row: DemandRow) -> None:
        if not row.farmer:
            return
        earlier = self.farmer_of_property.setdefault(row.property.casefold(), row.farmer)
        if earlier != row.farmer and plain_name(earlier) != plain_name(row.farmer):
            self.sheet.blame(record, "farmer", Message(DIFFERS_FROM_EARLIER, earlier=earlier))
