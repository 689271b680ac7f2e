"""The columns of a weather file: the titles that each goes by, its units, and the values that are possible."""

from decimal import Decimal
from typing import NamedTuple

from irrigation.spreadsheets.headers import Field, Vocabulary

ONE = Decimal(1)
_DEGREES = {"c": ONE, "oc": ONE}
_PERCENT = {"": ONE, "pct": ONE}
_LAST_HOUR = "na hora ant. (AUT)"


class Bounds(NamedTuple):
    least: float
    most: float


def _temperature(key: str, short: str, portuguese: str, english: str) -> Field:
    titles = (
        f"Temperatura {portuguese}",
        f"T{short}",
        f"Temp. {short}.",
        f"{english} temperature",
        f"Temperatura {portuguese} {_LAST_HOUR}",
        f"Temperatura {portuguese} diária (AUT)",
        f"Temperatura {portuguese} diária",
        f"Temp. {short}. [Diária]",
        f"Temp. {short}. [Diária] (h)",  # the portal's "(h)" is a slip for °C
    )
    return Field(key, titles, _DEGREES)


VOCABULARY = Vocabulary(
    Field("date", ("Data", "Date", "Data (YYYY-MM-DD)", "Data Medicao", "Dia"), required=True),
    Field("hour", ("Hora (UTC)", "Hour (UTC)", "Hora Medicao")),
    Field(
        "rain_mm",
        (
            "Chuva",
            "Rain",
            "Precipitação",
            "Precipitação total, horário",
            "Precipitação total, diário (AUT)",
            "Precipitação total, diário",
            "Chuva [Diária]",
        ),
        {"mm": ONE},
        may_be_total=True,
    ),
    _temperature("tmax_c", short="max", portuguese="máxima", english="Maximum"),
    _temperature("tmin_c", short="min", portuguese="mínima", english="Minimum"),
    Field("rh_max", ("Umidade máxima", "RHmax", "Umi. Max.", f"Umidade rel. max. {_LAST_HOUR}"), _PERCENT),
    Field(
        "rh_min",
        (
            "Umidade mínima",
            "RHmin",
            "Umi. Min.",
            f"Umidade rel. min. {_LAST_HOUR}",
            "Umidade relativa do ar, mínima diária (AUT)",
            "Umidade relativa do ar, mínima diária",
        ),
        _PERCENT,
    ),
    Field(
        "rh_mean",
        (
            "Umidade média",
            "RHmean",
            "Umidade relativa média",
            "Umidade relativa do ar, média diária (AUT)",
            "Umidade relativa do ar, média diária",
            "Umidade relativa do ar, horária",
            "Umi.",
            "Umi. Ins.",
        ),
        _PERCENT,
    ),
    Field(
        "radiation_mj",
        ("Radiação", "Radiation", "Radiação global"),
        {"mjm2": ONE, "mj": ONE, "kjm2": Decimal("0.001")},
        may_be_total=True,
    ),
    Field("sunshine_h", ("Insolação", "Sunshine", "Insolação total, diário"), {"h": ONE}, may_be_total=True),
    Field(
        "wind_ms",
        (
            "Vento",
            "Wind",
            "Vel. Vento",
            "Velocidade do vento",
            "Velocidade do vento média",
            "Wind speed",
            "Vento, velocidade horária",
            "Vento, velocidade média diária (AUT)",
            "Vento, velocidade média diária",
        ),
        {"ms": ONE, "kmh": 1 / Decimal("3.6")},
    ),
)
# What a day can hold. Beyond these lies a broken sensor or a slip of the hand.
POSSIBLE_IN_A_DAY: dict[str, Bounds] = {
    "rain_mm": Bounds(0, 700),
    "tmax_c": Bounds(-40, 57),
    "tmin_c": Bounds(-40, 50),
    "rh_max": Bounds(1, 100),
    "rh_min": Bounds(1, 100),
    "rh_mean": Bounds(1, 100),
    "radiation_mj": Bounds(0, 45),
    "sunshine_h": Bounds(0, 24),
    "wind_ms": Bounds(0, 60),
}
# Radiation sensors dip below 0 at night.
POSSIBLE_IN_AN_HOUR = POSSIBLE_IN_A_DAY | {"rain_mm": Bounds(0, 200), "radiation_mj": Bounds(-0.05, 5.2)}
