"""The files here are made up, in the forms that INMET's have."""

import csv
import datetime as dt
import json
from io import StringIO

import pytest
from django.core.management import call_command

from irrigation.agronomy.et0 import Site, daily_et0
from irrigation.agronomy.models import Reading
from irrigation.agronomy.typed_weather import type_weather
from irrigation.agronomy.weather_export import weather_rows, weather_table
from irrigation.agronomy.weather_import import import_weather
from irrigation.district.imports.uploads import FileRefusedError, SentFile
from irrigation.district.models import Station
from irrigation.spreadsheets.writers import WRITERS
from tests.factories import DAY
from tests.irrigation.agronomy.fields import WARM, make_station, type_day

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
# Rows above the header, header, time, radiation at night, encoding.
FORMS = {
    "archive": (ARCHIVE, f"Data;Hora UTC;{TITLES}", "%Y/%m/%d;%H00 UTC", "", "latin-1"),
    "old archive": (OLD_ARCHIVE, f"DATA (YYYY-MM-DD);HORA (UTC);{TITLES}", "%Y-%m-%d;%H:00", "-9999", "latin-1"),
    "edited archive": ("", f"DATA (YYYY-MM-DD);HORA (UTC);{TITLES}", "%d/%m/%Y;%H:00", "-9999", "latin-1"),
    "bdmep": (BDMEP, f"Data Medicao;Hora Medicao;{TITLES.replace(' (', '(')}", "%Y-%m-%d;%H00", "-2,5", "utf-8"),
    "portal": ("", f"Data;Hora (UTC);{PORTAL_TITLES}", "%d/%m/%Y;%H00", "", "utf-8-sig"),
}
OF_THE_DAY = {"tmax_c": 34, "tmin_c": 20, "rh_max": 90, "rh_min": 40, "radiation_mj": 21.6, "wind_ms": 0.8}
ET0 = round(daily_et0(Site(-15.08583, 454), DATE, OF_THE_DAY)[0], 2)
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
    rows = ['"' + line.replace(";", '";"') + '"' if form == "portal" else line + ";" for line in lines]
    return (above + "\n".join(rows) + "\n").encode(encoding)


def load(content, code=None, **options):
    content = content.encode() if isinstance(content, str) else content
    return import_weather(SentFile(content, "weather.csv", "maria", **options), code)


def day(date=DATE):
    return weather_rows(Station.objects.get(), date, date)[0]


@pytest.mark.parametrize("form", FORMS)
def test_hours_in_each_form_become_a_local_day(district, form):
    if not FORMS[form][0]:
        make_station("A999", latitude="-15.08583", altitude_m=454)
    assert load(hourly(form)).warnings == []
    assert day() == WHOLE
    assert Station.objects.get().name == "A999"


@pytest.mark.parametrize(
    "text",
    [
        BDMEP + DAILY_TITLES + "2024-03-13;4,8;34;20;\n2024-03-14;null;null;21,5;\n",
        BDMEP + DAILY_TITLES + "2024-03-13;4.8;34;20;\n2024-03-14;null;null;21.5;\n",
        BDMEP.replace("\n", ";;;\n") + DAILY_TITLES[:-2] + "\n13/03/2024;4,8;34;20\n14/03/2024;null;null;21,5\n",
    ],
    ids=["commas", "points", "saved by a spreadsheet"],
)
def test_bdmeps_days_give_an_estimated_et0_and_null_is_unknown(district, text):
    load(text)
    et0 = round(daily_et0(Site(-15.08583, 454), DATE, {"tmax_c": 34, "tmin_c": 20})[0], 2)
    assert day() == WHOLE | {"et0_mm": et0, "et0_basis": "estimated"}
    assert day(DATE + DAY) == dict.fromkeys(WHOLE) | {"date": DATE + DAY, "tmin_c": 21.5}


def test_a_file_that_cannot_give_et0_names_the_columns_and_keeps_its_rain(district):
    header = "Data Medicao;PRECIPITACAO TOTAL, DIARIO (AUT)(mm);TEMPERATURA MEDIA, DIARIA (AUT)(°C);\n"
    assert load(BDMEP + header + "2024-03-13;7;28.9;\n").warnings == [
        "This file cannot give ET0: it lacks the columns Temperatura máxima (Tmax), Temperatura mínima (Tmin)."
    ]
    assert (day()["rain_mm"], day()["et0_mm"]) == (7, None)


def test_a_short_gap_is_filled_and_marked_but_its_rain_is_unknown(district):
    load(hourly(blank=[10, 11, 12]))
    assert day() == WHOLE | {"rain_mm": None, "et0_basis": "estimated"}


@pytest.mark.parametrize("blank", [[10, 11, 12, 13], range(19, 25)])
def test_a_long_gap_gives_no_et0(district, blank):
    load(hourly(blank=blank))
    assert day() == dict.fromkeys(WHOLE) | {"date": DATE}


def test_a_file_that_ends_with_the_date_in_utc_gives_that_days_et0_until_the_rest_comes(district):
    load(hourly(ends=range(21)))
    assert day() == WHOLE | {"rain_mm": None, "et0_basis": "estimated"}
    load(hourly(ends=range(21, 25)))
    assert day() == WHOLE


def test_bdmeps_daily_rain_does_not_count_the_hours_of_the_day_before_again(district):
    load(hourly())
    load(BDMEP + DAILY_TITLES + "2024-03-13;60;30;22;\n2024-03-14;10;30;22;\n")
    assert day() == WHOLE
    assert day(DATE + DAY)["rain_mm"] == 10 - 15 * 0.2


def test_a_station_with_no_position_keeps_its_readings_and_asks_for_it(district):
    assert "A999 has no position" in load(hourly("portal"), "A999").warnings[0]
    assert day() == WHOLE | {"et0_mm": None, "et0_basis": None}
    Station.objects.update(latitude="-15.08583", altitude_m=454)
    assert day() == WHOLE


@pytest.mark.parametrize(
    ("content", "code", "fault"),
    [
        (hourly("portal"), None, "does not name its station"),
        (hourly(), "A001", "of station A999, not A001"),
        (hourly().replace(b"-15,08", b"-95,08"), None, "latitude"),
        (hourly().replace(b"2024/", b"2042/"), None, "still to come"),
        (hourly(blank=range(25)), None, "no reading"),
        ("Data;Tmax;Tmin\n13/03/2024;30;20\n13/03/2024;31;20\n", "A1", "already in row 2"),
        ("Data;Tmax;Tmin\n13/03/2024;hot;20\n", "A1", "Row 2, column “Tmax”"),
    ],
    ids=range(7),
)
def test_a_refused_file_says_why_and_stores_nothing(district, content, code, fault):
    with pytest.raises(FileRefusedError, match=fault):
        load(content, code)
    assert (Station.objects.count(), Reading.objects.count()) == (0, 0)


def test_impossible_values_are_left_out_and_named(district):
    report = load("Data;Chuva;Tmax;Tmin\n13/03/2024;-3;340;20\n14/03/2024;1;18;25\n", "A1")
    assert "Impossible values, left out (4): Chuva -3 (13 Mar 2024, row 2), Tmax 340" in report.warnings[0]
    assert dict(Reading.objects.values_list("date", "values")) == {DATE: {"tmin_c": 20}, DATE + DAY: {"rain_mm": 1}}


def test_a_dry_run_stores_nothing_and_a_second_import_changes_nothing(district):
    assert load(hourly(), dry_run=True).counts["new"] == 25
    assert not Reading.objects.exists()
    assert [load(hourly()).changed for _ in range(2)] == [True, False]


def test_typed_figures_come_before_the_files_until_they_are_taken_back(district):
    load(hourly())
    type_weather(Station.objects.get(), DATE, {"rain_mm": 30}, "maria")
    assert day() == WHOLE | {"rain_mm": 30}
    type_weather(Station.objects.get(), DATE, {}, "maria")
    assert day() == WHOLE


def test_a_day_with_no_wind_takes_the_stations_own_mean(district):
    station = make_station()
    type_day(station, DATE - 2 * DAY, wind_ms=0.5)
    type_day(station, DATE - DAY, wind_ms=0.9)
    type_weather(station, DATE, {key: value for key, value in WARM.items() if key != "wind_ms"}, "maria")
    expected = round(daily_et0(Site(-15, 450), DATE, WARM | {"wind_ms": 0.7})[0], 2)
    assert (day()["et0_mm"], day()["et0_basis"]) == (expected, "estimated")


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_an_export_reads_back_as_the_same_day(district, form):
    load(hourly())
    content = WRITERS[form](weather_table(Station.objects.get()))
    Reading.objects.all().delete()
    load(content)
    assert day() == WHOLE


@pytest.mark.parametrize(("code", "days"), [("A539", 173), ("A001", 360)])
def test_real_archives_match_the_reference_on_every_listed_day(district, reference, monkeypatch, code, days):
    monkeypatch.setattr("irrigation.agronomy.et0.LEAST_WIND_MS", 0)  # the reference sets no lower limit on wind
    output = StringIO()
    file = next((reference / "weather").glob(f"INMET_*_{code}_*"))
    call_command("import_data", "weather", str(file), stdout=StringIO())
    call_command("export_data", "weather", stdout=output)
    ours = {row["date"]: row for row in json.loads(output.getvalue())}
    expected = list(csv.DictReader((reference / "weather" / f"expected-{code}.csv").read_text().splitlines()))
    largest = {
        key: max(abs(ours[row["date"]][key] - float(row[key])) for row in expected)
        for key in ("rain_mm", "tmax_c", "tmin_c", "et0_mm")
    }
    assert len(expected) == days
    assert max(largest.values()) <= 0.05, largest


@pytest.mark.parametrize(
    ("pattern", "readings"),
    [
        ("*_A307_*", 8760),
        ("*_A543_*", 4353),
        ("dados_A303_*", 55),
        ("dados_A371_*", 55),
        ("dados_A539_*", 6209),
        ("dados_A801_*", 24),
        ("portal-table-partial-day.csv", 20),
        ("portal-table-with-gaps.csv", 258),
    ],
)
def test_real_files_of_every_other_form_are_read(district, reference, pattern, readings):
    content = next((reference / "weather").glob(pattern)).read_bytes()
    is_nameless = pattern.startswith(("portal", "*_A307"))
    load(content, "B1" if is_nameless else None)
    assert Reading.objects.count() == readings
    assert Station.objects.get().has_position != is_nameless
