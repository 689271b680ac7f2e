import csv
import json
from io import StringIO

import pytest
from django.core.management import call_command

from irrigation.agronomy.et0 import Site, daily_et0
from irrigation.agronomy.models import Reading
from irrigation.district.imports.uploads import FileRefusedError
from irrigation.district.models import Station
from tests.factories import DAY
from tests.irrigation.agronomy.fields import make_station
from tests.irrigation.agronomy.weather_files import (
    BDMEP,
    DAILY_TITLES,
    DATE,
    FORMS,
    WHOLE,
    day,
    hourly,
    load,
)


@pytest.mark.parametrize("form", FORMS)
def test_hours_in_each_form_become_a_local_day(district, form):
    if not FORMS[form].above_header:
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
    et0 = round(daily_et0(Site(-15.08583, 454), DATE, {"tmax_c": 34, "tmin_c": 20}).mm, 2)
    assert day() == WHOLE | {"et0_mm": et0, "et0_basis": "estimated"}
    assert day(DATE + DAY) == dict.fromkeys(WHOLE) | {"date": DATE + DAY, "tmin_c": 21.5}


def test_a_file_that_cannot_give_et0_names_the_columns_and_keeps_its_rain(district):
    header = "Data Medicao;PRECIPITACAO TOTAL, DIARIO (AUT)(mm);TEMPERATURA MEDIA, DIARIA (AUT)(°C);\n"
    assert load(BDMEP + header + "2024-03-13;7;28.9;\n").warnings == [
        "This file cannot give ET0: it lacks the columns Temperatura máxima (Tmax), Temperatura mínima (Tmin)."
    ]
    assert day()["rain_mm"] == 7
    assert day()["et0_mm"] is None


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
    assert not Station.objects.exists()
    assert not Reading.objects.exists()


def test_impossible_values_are_left_out_and_named(district):
    report = load("Data;Chuva;Tmax;Tmin\n13/03/2024;-3;340;20\n14/03/2024;1;18;25\n", "A1")
    assert "Impossible values, left out (4): Chuva -3 (13 Mar 2024, row 2), Tmax 340" in report.warnings[0]
    assert dict(Reading.objects.values_list("date", "values")) == {DATE: {"tmin_c": 20}, DATE + DAY: {"rain_mm": 1}}


def test_a_dry_run_stores_nothing_and_a_second_import_changes_nothing(district):
    assert load(hourly(), dry_run=True).counts["new"] == 25
    assert not Reading.objects.exists()
    assert [load(hourly()).changed for _ in range(2)] == [True, False]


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
