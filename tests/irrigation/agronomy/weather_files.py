"""Made-up weather files, in the forms that INMET's have."""

import datetime as dt
from typing import NamedTuple

from irrigation.agronomy.et0 import Site, daily_et0
from irrigation.agronomy.weather_export import weather_rows
from irrigation.agronomy.weather_import import import_weather
from irrigation.district.imports.uploads import SentFile
from irrigation.district.models import Station

DATE = dt.date(2024, 3, 13)
ARCHIVE = (
    "REGIAO:;SE\nUF:;MG\nESTACAO:;VILA NOVA\nCODIGO (WMO):;A999\nLATITUDE:;-15,08583333\nLONGITUDE:;-44,01611111\n"
    "ALTITUDE:;454\nDATA DE FUNDACAO:;11/11/07\n"
)
OLD_ARCHIVE = ARCHIVE.replace("REGIAO", "REGIÃO").replace("ESTACAO", "ESTAÇÃO")
BDMEP = (
    "Nome: VILA NOVA\nCodigo Estacao: A999\nLatitude: -15.08583333\nLongitude: -44.01611111\nAltitude: 454\n"
    "Situacao: Operante\nData Inicial: 2024-03-13\nData Final: 2024-03-14\nPeriodicidade da Medicao: Horaria\n\n"
)
TITLES = (
    "PRECIPITAÇÃO TOTAL, HORÁRIO (mm);TEMPERATURA MÁXIMA NA HORA ANT. (AUT) (°C);"
    "TEMPERATURA MÍNIMA NA HORA ANT. (AUT) (°C);UMIDADE REL. MAX. NA HORA ANT. (AUT) (%);"
    "UMIDADE REL. MIN. NA HORA ANT. (AUT) (%);RADIACAO GLOBAL (Kj/m²);VENTO, VELOCIDADE HORARIA (m/s);"
    "TEMPERATURA ORVALHO MAX. NA HORA ANT. (AUT) (°C)"
)
PORTAL_TITLES = (
    "Chuva (mm);Temp. Max. (C);Temp. Min. (C);Umi. Max. (%);Umi. Min. (%);Radiacao (KJ/m²);Vel. Vento (m/s);"
    "Raj. Vento (m/s)"
)


class Form(NamedTuple):
    above_header: str
    header: str
    time_format: str
    radiation_at_night: str
    encoding: str


FORMS = {
    "archive": Form(ARCHIVE, f"Data;Hora UTC;{TITLES}", "%Y/%m/%d;%H00 UTC", "", "latin-1"),
    "old archive": Form(OLD_ARCHIVE, f"DATA (YYYY-MM-DD);HORA (UTC);{TITLES}", "%Y-%m-%d;%H:00", "-9999", "latin-1"),
    "edited archive": Form("", f"DATA (YYYY-MM-DD);HORA (UTC);{TITLES}", "%d/%m/%Y;%H:00", "-9999", "latin-1"),
    "bdmep": Form(BDMEP, f"Data Medicao;Hora Medicao;{TITLES.replace(' (', '(')}", "%Y-%m-%d;%H00", "-2,5", "utf-8"),
    "portal": Form("", f"Data;Hora (UTC);{PORTAL_TITLES}", "%d/%m/%Y;%H00", "", "utf-8-sig"),
}
OF_THE_DAY = {"tmax_c": 34, "tmin_c": 20, "rh_max": 90, "rh_min": 40, "radiation_mj": 21.6, "wind_ms": 0.8}
ET0 = round(daily_et0(Site(-15.08583, 454), DATE, OF_THE_DAY).mm, 2)
WHOLE = {"date": DATE, "rain_mm": 4.8, "tmax_c": 34, "tmin_c": 20, "et0_mm": ET0, "et0_basis": "measured"}
DAILY_TITLES = (
    "Data Medicao;PRECIPITACAO TOTAL, DIARIO (AUT)(mm);TEMPERATURA MAXIMA, DIARIA (AUT)(°C);"
    "TEMPERATURA MINIMA, DIARIA (AUT)(°C);\n"
)


def hourly(form="archive", blank=(), ends=range(25)):
    """By the local hour of DATE at which each row ends. The one that ends at 0 is of the day before, and extreme."""
    above, header, time, at_night, encoding = FORMS[form]
    lines = [header]
    for end in ends:
        tmax, tmin, rain = {0: (45, 5, 50), 6: (22, 20, ",2"), 15: (34, 30, ",2")}.get(end, (26, 24, ",2"))
        cells = [rain, tmax, tmin, 90, 40, 1800 if 7 <= end <= 18 else at_night, ",8", 19]
        clock = dt.datetime.combine(DATE, dt.time(3)) + dt.timedelta(hours=end)
        lines.append(";".join([f"{clock:{time}}", *("" if end in blank else str(cell) for cell in cells)]))
    if form == "portal":
        rows = ['"' + line.replace(";", '";"') + '"' for line in lines]
    else:
        rows = [line + ";" for line in lines]
    return (above + "\n".join(rows) + "\n").encode(encoding)


def load(content, code=None, **options):
    content = content.encode() if isinstance(content, str) else content
    return import_weather(SentFile(content, "weather.csv", "maria", **options), code)


def day(date=DATE):
    return weather_rows(Station.objects.get(), date, date)[0]
