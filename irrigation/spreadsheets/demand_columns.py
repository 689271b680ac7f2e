"""The columns of a demand sheet: the titles that each goes by, and its units."""

from decimal import Decimal

from irrigation.spreadsheets.flow_and_power import FLOW, POWER
from irrigation.spreadsheets.headers import Field, Vocabulary
from irrigation.spreadsheets.sector_names import FARMER, PROPERTY, SECTOR_TITLES

MINUTES_IN = dict.fromkeys(("h", "hs", "hr", "hora", "horas", "hour", "hours", "hhmm"), Decimal(60))
MINUTES_IN |= dict.fromkeys(("min", "minutos", "minutes"), Decimal(1))

VOCABULARY = Vocabulary(
    PROPERTY,
    FARMER,
    Field("sector", SECTOR_TITLES, required=True, is_name=True),
    FLOW,
    POWER,
    Field(
        "hours",
        (
            "Horas",
            "Hours",
            "Demanda de tempo",
            "Tempo",
            "Tempo de irrigação",
            "Horas de irrigação",
            "Duração",
            "Duration",
            "Time demand",
            "Irrigation time",
        ),
        MINUTES_IN,
        required=True,
        alternative="minutes",
    ),
    Field("minutes", ("Minutos", "Minutes"), {"min": Decimal(1)} | MINUTES_IN),
    Field("date", ("Data", "Date", "Dia", "Day")),
)
WEEKLY_VOCABULARY = Vocabulary(
    *(field for field in VOCABULARY.fields if field.key != "date"),
    Field("weekdays", ("Dias", "Days", "Dias da semana", "Dia da semana", "Dia", "Weekdays", "Day"), required=True),
    Field("valid_from", ("Válido desde", "Valid from", "Válido de", "Válida de", "Desde", "Início", "From")),
    Field("valid_until", ("Válido até", "Valid until", "Válida até", "Até", "Fim", "Until")),
)
