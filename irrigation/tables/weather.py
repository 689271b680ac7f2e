"""Weather by the hour or by the day: INMET's archives, BDMEP, its portal's tables, or a sheet of one's own."""

import datetime as dt
import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, partial
from typing import NamedTuple

from irrigation.tables.dates import is_month_first, parse_date
from irrigation.tables.headers import Field, Vocabulary, fold
from irrigation.tables.messages import CellError, Message, TableError, excerpt, findings, gettext_noop
from irrigation.tables.numbers import readings
from irrigation.tables.records import Record, Sheet

ONE = Decimal(1)
_DEGREES, _PERCENT = {"c": ONE, "oc": ONE}, {"": ONE, "pct": ONE}
_BLANKS = {"null", "nan", "na", "n/a", "-", "--", "-9999", "-9999,0", "-9999.0"}
_LAST_HOUR = "na hora ant. (AUT)"

VOCABULARY = Vocabulary(
    Field("date", ("Data", "Date", "Data (YYYY-MM-DD)", "Data Medicao", "Dia"), required=True),
    Field("hour", ("Hora (UTC)", "Hour (UTC)", "Hora Medicao")),
    Field(
        "rain_mm",
        (
            *("Chuva", "Rain", "Precipitação", "Precipitação total, horário"),
            *("Precipitação total, diário (AUT)", "Precipitação total, diário"),
        ),
        {"mm": ONE},
    ),
    *(
        Field(
            key,
            (
                *(f"Temperatura {portuguese}", f"T{short}", f"Temp. {short}.", f"{english} temperature"),
                *(f"Temperatura {portuguese} {end}" for end in (_LAST_HOUR, "diária (AUT)", "diária")),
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
            "Umidade relativa do ar, mínima diária (AUT)",
        ),
        _PERCENT,
    ),
    Field("rh_mean", ("Umidade média", "RHmean", "Umidade relativa do ar, média diária (AUT)"), _PERCENT),
    Field(
        "radiation_mj",
        ("Radiação", "Radiation", "Radiação global"),
        {"mjm2": ONE, "mj": ONE, "kjm2": Decimal("0.001")},
    ),
    Field("sunshine_h", ("Insolação", "Sunshine", "Insolação total, diário"), {"h": ONE}),
    Field(
        "wind_ms",
        ("Vento", "Wind", "Vel. Vento", "Vento, velocidade horária", "Vento, velocidade média diária (AUT)"),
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


class WeatherRow(NamedTuple):
    date: dt.date
    hour: int | None  # UTC, and the end of the hour that was measured
    values: dict[str, float]


@dataclass
class WeatherSheet:
    station: dict[str, str]  # what the rows above the header say of it
    rows: list[WeatherRow]
    is_bdmep: bool
    warnings: list[Message]


def read_weather(content: bytes, mapping: Mapping[str, str] | None = None) -> WeatherSheet:
    sheet = Sheet(content, VOCABULARY.mapped(mapping))
    reader = _Reader(sheet)
    rows = [row for record in sheet.records if (row := reader.row(record))]
    if sheet.faults:
        raise TableError(*sheet.faults)
    warnings = findings({gettext_noop("Impossible values, left out (%(count)s): %(names)s."): reader.impossible})
    lacking = [VOCABULARY.field(key).titles for key in ("tmax_c", "tmin_c") if not sheet.has(key)]
    if lacking:
        template = gettext_noop("This file cannot give ET0: it lacks the columns %(names)s.")
        warnings.append(Message(template, names=", ".join(f"{titles[0]} ({titles[1]})" for titles in lacking)))
    if not any(row.values for row in rows):
        raise TableError(Message(gettext_noop("The file has a header, but no reading under it.")), *warnings)
    is_bdmep = "medicao" in fold(sheet.panels[0]["date"].title)
    is_inmet = is_bdmep or sheet.has("hour")  # whose other columns are known, and of no use here
    return WeatherSheet(_station(sheet), rows, is_bdmep, warnings + ([] if is_inmet else sheet.warnings()))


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
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.date = cache(partial(parse_date, month_first=is_month_first(sheet.column("date"), is_series=True)))
        self.possible = _POSSIBLE_IN_AN_HOUR if sheet.has("hour") else POSSIBLE
        self.seen: dict[tuple[dt.date, int | None], tuple[int, dict[str, float]]] = {}
        self.impossible: list[str] = []

    def row(self, record: Record) -> WeatherRow | None:
        for key in ("date", "hour"):
            if key in record.panel and not record.text(key):
                self.sheet.blame_blank(record, key)
        date, hour = self.sheet.read(record, "date", self.date), self.sheet.read(record, "hour", _parse_hour)
        values = self._values(record)
        if date is None or (hour is None and "hour" in record.panel):
            return None
        first, earlier = self.seen.setdefault((date, hour), (record.row.number, values))
        if earlier != values:
            template = gettext_noop("is already in row %(row)s with other values. Hours need a column Hora (UTC).")
            self.sheet.blame(record, "date", Message(template, row=first))
        return WeatherRow(date, hour, values) if earlier is values else None

    def _values(self, record: Record) -> dict[str, float]:
        values = {}
        for key, (least, most) in self.possible.items():
            if key in record.panel and record.text(key).lower() not in _BLANKS:
                value = self.sheet.read(
                    record, key, partial(self.sheet.quantity, column=record.panel[key], signed=True)
                )
                if value is not None and least <= value <= most:
                    values[key] = max(float(value), 0) if key == "radiation_mj" else float(value)
                elif value is not None:
                    self._reject(record, key)
        for low, high in ("tmin_c", "tmax_c"), ("rh_min", "rh_max"):
            if low in values and values[low] > values.get(high, values[low]):
                for key in low, high:
                    self._reject(record, key)
                    del values[key]
        return values

    def _reject(self, record: Record, key: str) -> None:
        title = VOCABULARY.field(key).titles[1]
        self.impossible.append(f"{title} {excerpt(record.text(key))} ({record.text('date')} #{record.row.number})")


def _parse_hour(text: str) -> int:
    """A spreadsheet turns 0100 into 100."""
    found = re.fullmatch(r"([01]?[0-9]|2[0-3])(?::?00(?::00)?)? ?(?:UTC)?", text, re.IGNORECASE)
    if not found:
        raise CellError(gettext_noop("is not a whole hour such as 1300 or 13:00."))
    return int(found[1])
