"""Weather by the hour or by the day: INMET's archives, BDMEP, its portal's tables, or a sheet of one's own."""

import datetime as dt
import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import partial

from irrigation.spreadsheets import inmet
from irrigation.spreadsheets.date_column import DateColumn
from irrigation.spreadsheets.headers import Field, Vocabulary, fold
from irrigation.spreadsheets.inmet import WeatherRow
from irrigation.spreadsheets.messages import CellError, Message, TableError, findings, gettext_noop
from irrigation.spreadsheets.numbers import readings
from irrigation.spreadsheets.records import Record, Sheet, quoted

ONE = Decimal(1)
_DEGREES, _PERCENT = {"c": ONE, "oc": ONE}, {"": ONE, "pct": ONE}
_BLANKS = {"null", "nan", "na", "n/a", "-", "--", "-9999", "-9999,0", "-9999.0"}
_HOUR = re.compile(r"([01]?[0-9]|2[0-3])(?::?00(?::00)?)? ?(?:UTC)?", re.IGNORECASE)
_LAST_HOUR = "na hora ant. (AUT)"

VOCABULARY = Vocabulary(
    Field("date", ("Data", "Date", "Data (YYYY-MM-DD)", "Data Medicao", "Dia"), required=True),
    Field("hour", ("Hora (UTC)", "Hour (UTC)", "Hora Medicao")),
    Field(
        "rain_mm",
        (
            *("Chuva", "Rain", "Precipitação", "Precipitação total, horário"),
            *("Precipitação total, diário (AUT)", "Precipitação total, diário", "Chuva [Diária]"),
        ),
        {"mm": ONE},
    ),
    *(
        Field(
            key,
            (
                *(f"Temperatura {portuguese}", f"T{short}", f"Temp. {short}.", f"{english} temperature"),
                *(f"Temperatura {portuguese} {end}" for end in (_LAST_HOUR, "diária (AUT)", "diária")),
                *(f"Temp. {short}. [Diária]", f"Temp. {short}. [Diária] (h)"),  # the portal's "(h)" is a slip for °C
            ),
            _DEGREES,
        )
        for key, short, portuguese, english in (
            ("tmax_c", "max", "máxima", "Maximum"),
            ("tmin_c", "min", "mínima", "Minimum"),
        )
    ),
    Field("rh_max", ("Umidade máxima", "RHmax", "Umi. Max.", f"Umidade rel. max. {_LAST_HOUR}"), _PERCENT),
    Field(
        "rh_min",
        (
            *("Umidade mínima", "RHmin", "Umi. Min.", f"Umidade rel. min. {_LAST_HOUR}"),
            *("Umidade relativa do ar, mínima diária (AUT)", "Umidade relativa do ar, mínima diária"),
        ),
        _PERCENT,
    ),
    Field(
        "rh_mean",
        (
            *("Umidade média", "RHmean", "Umidade relativa média"),
            *("Umidade relativa do ar, média diária (AUT)", "Umidade relativa do ar, média diária"),
            *("Umidade relativa do ar, horária", "Umi.", "Umi. Ins."),
        ),
        _PERCENT,
    ),
    Field(
        "radiation_mj",
        ("Radiação", "Radiation", "Radiação global"),
        {"mjm2": ONE, "mj": ONE, "kjm2": Decimal("0.001")},
    ),
    Field("sunshine_h", ("Insolação", "Sunshine", "Insolação total, diário"), {"h": ONE}),
    Field(
        "wind_ms",
        (
            *("Vento", "Wind", "Vel. Vento", "Velocidade do vento", "Velocidade do vento média", "Wind speed"),
            *("Vento, velocidade horária", "Vento, velocidade média diária (AUT)", "Vento, velocidade média diária"),
        ),
        {"ms": ONE, "kmh": 1 / Decimal("3.6")},
    ),
)
# What a day can hold. Beyond these lies a broken sensor or a slip of the hand.
POSSIBLE: dict[str, tuple[float, float]] = {
    "rain_mm": (0, 700),
    "tmax_c": (-40, 57),
    "tmin_c": (-40, 50),
    "rh_max": (1, 100),
    "rh_min": (1, 100),
    "rh_mean": (1, 100),
    "radiation_mj": (0, 45),
    "sunshine_h": (0, 24),
    "wind_ms": (0, 60),
}
_POSSIBLE_IN_AN_HOUR = POSSIBLE | {"rain_mm": (0, 200), "radiation_mj": (-0.05, 5.2)}  # sensors dip below 0 at night
_STATION_ROWS = {"codigo wmo": "code", "codigo estacao": "code", "estacao": "name", "nome": "name"}
_STATION_ROWS |= {"latitude": "latitude", "longitude": "longitude", "altitude": "altitude_m"}


@dataclass
class WeatherSheet:
    station: dict[str, str]  # what the rows above the header say of it
    rows: list[WeatherRow]
    is_bdmep: bool  # or put into its form: a day's rain is that of the 24 hours up to 12 UTC
    warnings: list[Message]


def read_weather(content: bytes, mapping: Mapping[str, str] | None = None) -> WeatherSheet:
    sheet = Sheet(content, VOCABULARY.mapped(mapping))
    station, is_bdmep = _station(sheet), "medicao" in fold(sheet.panels[0]["date"].title)
    dates = DateColumn(sheet, "date", is_series=True, is_unbroken=is_bdmep or sheet.has("hour"))
    hours = sheet.column("hour")
    is_conventional = bool(hours) and inmet.is_conventional(sheet.header.cells, station.get("code", ""), _hours(hours))
    reader = _Reader(sheet, dates, is_hourly=bool(hours) and not is_conventional)
    rows = [row for record in sheet.records if (row := reader.row(record))]
    if sheet.faults:
        raise TableError(*sheet.faults)
    if is_conventional:
        rows = reader.conventional_days(rows)
    warnings = findings({gettext_noop("Impossible values, left out (%(count)s): %(names)s."): reader.impossible})
    lacking = [VOCABULARY.field(key).titles for key in ("tmax_c", "tmin_c") if not sheet.has(key)]
    if lacking:
        template = gettext_noop("This file cannot give ET0: it lacks the columns %(names)s.")
        warnings.append(Message(template, names=", ".join(f"{titles[0]} ({titles[1]})" for titles in lacking)))
    warnings += dates.warnings() + sheet.warnings(partial(inmet.is_useless, keys_read=sheet.panels[0]))
    if not any(row.values for row in rows):
        raise TableError(Message(gettext_noop("The file has a header, but no reading under it.")), *warnings)
    return WeatherSheet(station, rows, is_bdmep or is_conventional, warnings)


def _hours(texts: list[str]) -> set[int]:
    return {int(found[1]) for text in set(texts) if (found := _HOUR.fullmatch(text))}


def _station(sheet: Sheet) -> dict[str, str]:
    found = {}
    for row in sheet.above:
        title, _, text = ",".join(row.cells).partition(":")
        key, value = _STATION_ROWS.get(fold(title)), text.strip(", ")
        if key in ("code", "name"):
            found[key] = value
        elif key and (numbers := readings(value)):
            found[key] = str(min(numbers.values(), key=abs))  # these never have a thousands separator
    return found


class _Reader:
    def __init__(self, sheet: Sheet, dates: DateColumn, is_hourly: bool) -> None:
        self.sheet, self.dates = sheet, dates
        self.possible = dict(_POSSIBLE_IN_AN_HOUR if is_hourly else POSSIBLE)
        if is_hourly and sheet.has("rh_max"):
            del self.possible["rh_mean"]  # the humidity on the hour adds nothing to the hour's extremes
        self.seen: dict[tuple[dt.date, int | None], tuple[int, dict[str, float]]] = {}
        self.impossible: list[Message] = []

    def row(self, record: Record) -> WeatherRow | None:
        for key in ("date", "hour"):
            if key in record.panel and not record.text(key):
                self.sheet.blame_blank(record, key)
        date, hour = self.sheet.read(record, "date", self.dates.parse), self.sheet.read(record, "hour", _parse_hour)
        values = self._values(record, date)
        if date is None or (hour is None and "hour" in record.panel):
            return None
        first, earlier = self.seen.setdefault((date, hour), (record.row.number, values))
        if earlier != values:
            template = gettext_noop("is already in row %(row)s with other values. Hours need a column Hora (UTC).")
            self.sheet.blame(record, "date", Message(template, row=first))
        return WeatherRow(date, hour, values) if earlier is values else None

    def conventional_days(self, rows: list[WeatherRow]) -> list[WeatherRow]:
        """A day's two temperatures come in different rows, so only here can they be compared."""
        days = inmet.conventional_days(rows)
        for day in days:
            for key in _inverted(day.values):
                title, value = self.sheet.panels[0][key].title, Decimal(str(day.values.pop(key)))
                self.impossible.append(
                    Message("%(title)s %(value)s (%(date)s)", title=title, value=value, date=day.date)
                )
        return days

    def _values(self, record: Record, date: dt.date | None) -> dict[str, float]:
        values = {}
        for key, (least, most) in self.possible.items():
            if key in record.panel and record.text(key).lower() not in _BLANKS:
                value = self.sheet.read(
                    record, key, partial(self.sheet.quantity, column=record.panel[key], signed=True)
                )
                if value is not None and least <= value <= most:
                    values[key] = max(float(value), 0) if key == "radiation_mj" else float(value)
                elif value is not None:
                    self._reject(record, key, date)
        for key in _inverted(values):
            self._reject(record, key, date)
            del values[key]
        return values

    def _reject(self, record: Record, key: str, date: dt.date | None) -> None:
        title, value = record.panel[key].title, quoted(record.text(key))
        template = gettext_noop("%(title)s %(value)s (%(date)s, row %(row)s)")
        self.impossible.append(Message(template, title=title, value=value, date=date, row=record.row.number))


def _inverted(values: Mapping[str, float]) -> list[str]:
    """The keys of each minimum that is above its maximum, and of that maximum."""
    pairs = [("tmin_c", "tmax_c"), ("rh_min", "rh_max")]
    return [
        key for low, high in pairs if {low, high} <= values.keys() and values[low] > values[high] for key in (low, high)
    ]


def _parse_hour(text: str) -> int:
    """A spreadsheet turns 0100 into 100."""
    found = _HOUR.fullmatch(text)
    if not found:
        raise CellError(gettext_noop("is not a whole hour such as 1300 or 13:00."))
    return int(found[1])
