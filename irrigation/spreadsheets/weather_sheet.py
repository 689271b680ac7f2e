"""Weather by the hour or by the day: INMET's archives, BDMEP, its portal's tables, or a sheet of one's own."""

import datetime as dt
import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from irrigation.spreadsheets import inmet
from irrigation.spreadsheets.date_column import DateColumn
from irrigation.spreadsheets.headers import fold
from irrigation.spreadsheets.inmet import WeatherRow
from irrigation.spreadsheets.messages import CellError, Message, TableError, findings, gettext_noop
from irrigation.spreadsheets.numbers import number_readings
from irrigation.spreadsheets.records import Record, quoted
from irrigation.spreadsheets.sheet import Sheet
from irrigation.spreadsheets.weather_columns import POSSIBLE_IN_A_DAY, POSSIBLE_IN_AN_HOUR, VOCABULARY

_BLANKS = {"null", "nan", "na", "n/a", "-", "--", "-9999", "-9999,0", "-9999.0"}
_HOUR = re.compile(r"([01]?[0-9]|2[0-3])(?::?00(?::00)?)? ?(?:UTC)?", re.IGNORECASE)
_STATION_KEYS = {  # by the folded title of a row above the header
    "codigo wmo": "code",
    "codigo estacao": "code",
    "estacao": "name",
    "nome": "name",
    "latitude": "latitude",
    "longitude": "longitude",
    "altitude": "altitude_m",
}
_MAXIMUM_OF = {"tmin_c": "tmax_c", "rh_min": "rh_max"}


@dataclass
class WeatherSheet:
    station: dict[str, str]  # what the rows above the header say of it
    rows: list[WeatherRow]
    is_bdmep: bool  # or put into its form: a day's rain is that of the 24 hours up to 12 UTC
    warnings: list[Message]


def read_weather(content: bytes, mapping: Mapping[str, str] | None = None) -> WeatherSheet:
    """Read the whole file, or raise TableError with all that is wrong."""
    sheet = Sheet(content, VOCABULARY.mapped(mapping))
    station = _station_details(sheet)
    is_bdmep = "medicao" in fold(sheet.columns["date"].title)
    dates = DateColumn(sheet, "date", is_series=True, is_unbroken=is_bdmep or sheet.has("hour"))
    hour_texts = sheet.texts("hour")
    has_hours = bool(hour_texts)
    is_conventional = has_hours and inmet.is_conventional(
        sheet.header.cells, station.get("code", ""), _hours(hour_texts)
    )

    reader = _WeatherReader(sheet, dates, is_hourly=has_hours and not is_conventional)
    rows = [row for record in sheet.records if (row := reader.row(record))]
    if sheet.faults:
        raise TableError(*sheet.faults)
    if is_conventional:
        rows = reader.conventional_days(rows)

    may_be_from_inmet = is_bdmep or has_hours or "code" in station
    is_useless = partial(inmet.is_useless, keys_read=sheet.columns)
    warnings = [
        *findings({gettext_noop("Impossible values, left out (%(count)s): %(names)s."): reader.impossible}),
        *_missing_temperatures(sheet),
        *dates.warnings(),
        *(sheet.warnings(is_useless) if may_be_from_inmet else sheet.warnings()),
    ]
    if not any(row.values for row in rows):
        raise TableError(Message(gettext_noop("The file has a header, but no reading under it.")), *warnings)
    return WeatherSheet(station, rows, is_bdmep or is_conventional, warnings)


def _missing_temperatures(sheet: Sheet) -> list[Message]:
    names = []
    for key in "tmax_c", "tmin_c":
        if not sheet.has(key):
            portuguese, english = VOCABULARY.field(key).titles[:2]
            names.append(f"{portuguese} ({english})")
    template = gettext_noop("This file cannot give ET0: it lacks the columns %(names)s.")
    return [Message(template, names=", ".join(names))] if names else []


def _hours(texts: list[str]) -> set[int]:
    return {int(match[1]) for text in set(texts) if (match := _HOUR.fullmatch(text))}


def _station_details(sheet: Sheet) -> dict[str, str]:
    details = {}
    for row in sheet.above_header:
        title, _colon, after_title = ",".join(row.cells).partition(":")
        key = _STATION_KEYS.get(fold(title))
        value = after_title.strip(", ")
        if key in ("code", "name"):
            details[key] = value
        elif key and (numbers := number_readings(value)):
            details[key] = str(min(numbers.values(), key=abs))  # these never have a thousands separator
    return details


class _FirstSeen(NamedTuple):
    row_number: int
    values: dict[str, float]


class _WeatherReader:
    def __init__(self, sheet: Sheet, dates: DateColumn, is_hourly: bool) -> None:
        self.sheet = sheet
        self.dates = dates
        possible = POSSIBLE_IN_AN_HOUR if is_hourly else POSSIBLE_IN_A_DAY
        self.bounds = {key: bounds for key, bounds in possible.items() if sheet.has(key)}
        if is_hourly and sheet.has("rh_max"):
            self.bounds.pop("rh_mean", None)  # the humidity on the hour adds nothing to the hour's extremes
        self.first_seen: dict[tuple[dt.date, int | None], _FirstSeen] = {}  # by date and hour
        self.impossible: list[Message] = []

    def row(self, record: Record) -> WeatherRow | None:
        """Return the record's readings, or None if its time is at fault or was read already."""
        for key in "date", "hour":
            if key in record.panel and not record.text(key):
                self.sheet.blame_blank(record, key)
        date = self.sheet.read(record, "date", self.dates.parse)
        hour = self.sheet.read(record, "hour", _parse_hour)
        values = self._possible_values(record, date)
        if date is None or (hour is None and "hour" in record.panel):
            return None

        earlier = self.first_seen.get((date, hour))
        if earlier is None:
            self.first_seen[date, hour] = _FirstSeen(record.row.number, values)
            return WeatherRow(date, hour, values)
        if earlier.values != values:
            template = gettext_noop("is already in row %(row)s with other values. Hours need a column Hora (UTC).")
            self.sheet.blame(record, "date", Message(template, row=earlier.row_number))
        return None

    def conventional_days(self, rows: list[WeatherRow]) -> list[WeatherRow]:
        """Join the rows into days. A day's two temperatures come in different rows, so they are compared only now."""
        days = inmet.conventional_days(rows)
        for day in days:
            for key in _inverted_keys(day.values):
                title = self.sheet.columns[key].title
                value = Decimal(str(day.values.pop(key)))
                message = Message("%(title)s %(value)s (%(date)s)", title=title, value=value, date=day.date)
                self.impossible.append(message)
        return days

    def _possible_values(self, record: Record, date: dt.date | None) -> dict[str, float]:
        values = {}
        for key, bounds in self.bounds.items():
            if record.text(key).lower() in _BLANKS:
                continue
            value = self.sheet.read(record, key, partial(self.sheet.quantity, column=record.panel[key], signed=True))
            if value is None:
                continue
            if not bounds.least <= value <= bounds.most:
                self._note_impossible(record, key, date)
            elif key == "radiation_mj":
                values[key] = max(float(value), 0)
            else:
                values[key] = float(value)
        for key in _inverted_keys(values):
            self._note_impossible(record, key, date)
            del values[key]
        return values

    def _note_impossible(self, record: Record, key: str, date: dt.date | None) -> None:
        title = record.panel[key].title
        value = quoted(record.text(key))
        template = gettext_noop("%(title)s %(value)s (%(date)s, row %(row)s)")
        self.impossible.append(Message(template, title=title, value=value, date=date, row=record.row.number))


def _inverted_keys(values: Mapping[str, float]) -> list[str]:
    """Return the keys of each minimum that is above its maximum, and of that maximum."""
    keys = []
    for minimum, maximum in _MAXIMUM_OF.items():
        if minimum in values and maximum in values and values[minimum] > values[maximum]:
            keys += [minimum, maximum]
    return keys


def _parse_hour(text: str) -> int:
    """Read an hour such as 13:00, 1300 or 100, which is what a spreadsheet makes of 0100."""
    match = _HOUR.fullmatch(text)
    if not match:
        raise CellError(gettext_noop("is not a whole hour such as 1300 or 13:00."))
    return int(match[1])
