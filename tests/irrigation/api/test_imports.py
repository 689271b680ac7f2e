import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import MULTIPART_CONTENT

from irrigation.district.models import DayDemand, Sector, Station, Upload
from irrigation.district.samples.jaiba import SHEET as JAIBA
from irrigation.spreadsheets import cells
from tests.factories import DATE, DAY, HEADER, SHEET
from tests.irrigation.spreadsheets.workbooks import xlsx

DEMAND = f"intecperimetro/demand/{DATE}/"
KEYS = ("property", "sector", "flow_m3h", "power_kw", "hours")
ROWS = [("Lote 1", "Setor 1", 10, 3, 4), ("Lote 1", "Setor 2", 20, 6, 2), ("Lote 2", "Setor 1", 30, 9, 3)]
WORKBOOK = xlsx([KEYS, *ROWS])


def send_csv(api, text=SHEET, query=""):
    return api.send(DEMAND + query, text, content_type="text/csv")


@pytest.mark.parametrize(
    ("content", "content_type"),
    [
        (SHEET.encode("cp1252"), MULTIPART_CONTENT),
        (WORKBOOK, MULTIPART_CONTENT),
        (WORKBOOK, "application/octet-stream"),
        (SHEET.encode(), "text/csv"),
        (SHEET.encode("utf-16"), "text/plain"),
        (SHEET.encode(), "application/x-www-form-urlencoded"),  # what curl --data-binary declares
        (json.dumps([dict(zip(KEYS, row, strict=True)) for row in ROWS]).encode(), "application/json"),
    ],
    ids=range(7),
)
def test_the_demand_in_each_kind_of_body_and_again(api, content, content_type):
    def send():
        body = {"file": SimpleUploadedFile("a.csv", content)} if content_type == MULTIPART_CONTENT else content
        return api.send(DEMAND, body, content_type=content_type)

    first = send()
    again = send()
    assert first.status_code == 200
    assert first.json()["counts"] == {"sectors": 3, "hours": 9, "new_sectors": 3}
    assert first.json()["changed"] is True
    assert again.status_code == 200
    assert again.json()["changed"] is False
    assert [tuple(map(row.get, KEYS)) for row in api.read(f"demand/{DATE}/").json()["results"]] == ROWS
    assert Upload.objects.get().sender == "API: intec"


@pytest.mark.parametrize("query", ["?dry_run=1", "?dry_run=true&flow_unit=", "?dry_run"])
def test_a_dry_run_saves_nothing(api, query):
    report = send_csv(api, query=query).json()
    assert report["dry_run"] is True
    assert report["counts"]["hours"] == 9
    assert [model.objects.count() for model in (DayDemand, Sector, Upload)] == [0, 0, 0]


def test_options_may_stand_beside_the_file_in_a_form(api):
    form = {"file": SimpleUploadedFile("a.csv", JAIBA.read_bytes()), "dry_run": "1", "flow_unit": "m3/h"}
    assert api.send(DEMAND, form, content_type=MULTIPART_CONTENT).json()["counts"]["hours"] == 7471
    assert not DayDemand.objects.exists()


def test_the_real_sheet_waits_for_its_unit(api):
    refused = send_csv(api, JAIBA.read_bytes())
    assert refused.status_code == 400
    assert "?flow_unit=" in refused.json()["detail"]
    assert send_csv(api, JAIBA.read_bytes(), "?flow_unit=m3/h").json()["counts"]["hours"] == 7471


def test_every_fault_is_told_at_once(api):
    answer = send_csv(api, HEADER + "A;;1;x;3;4\nA;;2;10;3;25")
    assert [fault.split(":")[0] for fault in answer.json()["errors"]] == [
        "Row 2, column “Vazão (m³/h)”",
        "Row 3, column “Horas”",
    ]


def test_a_body_may_be_as_large_as_a_file_and_no_larger(api, monkeypatch, settings):
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 10
    assert send_csv(api).status_code == 200
    monkeypatch.setattr(cells, "MAX_BYTES", 100)
    assert send_csv(api, SHEET * 1000).status_code == 413


def test_the_weather_goes_in_and_comes_back(api):
    rows = [{"date": "2027-03-07", "rain_mm": 1.5, "tmax_c": 33, "tmin_c": 21}, {"date": "2027-03-08", "rain_mm": 0}]
    assert api.send("weather/?station=A539", rows).status_code == 200
    (day,) = api.read("weather/?station=A539&first=2027-03-08").json()["results"]
    assert day["date"] == "2027-03-08"
    assert day["rain_mm"] == 0
    assert day["tmax_c"] is None


def test_days_are_posted_and_read_back_with_their_et0(api):
    Station.objects.create(name="A539", latitude=-15, altitude_m=454)
    rows = [{"date": str(DATE - DAY), "rain_mm": None, "tmax_c": 33.1, "tmin_c": 21.4}]
    assert [api.send("weather/?station=A539", rows).json()["changed"] for _ in range(2)] == [True, False]
    (day,) = api.read("weather/?station=A539").json()["results"]
    assert 4 < day.pop("et0_mm") < 6
    assert day == rows[0] | {"et0_basis": "estimated"}


def test_a_field_that_is_not_read_is_reported(api):
    Station.objects.create(name="A539", latitude=-15, altitude_m=454)
    rows = [{"date": str(DATE - DAY), "tmax_c": 33.1, "tmin_c": 21.4, "breeze": 3}]
    assert api.send("weather/", rows).json()["warnings"] == ["Columns that were not read (1): breeze."]


def test_the_register_as_a_sheet(api):
    rows = [{"property": "Lote 1", "sector": "Setor 1", "flow_m3h": 12.5, "power_kw": 3.7, "pump": "A"}]
    assert [api.send("register/", rows).json()["changed"] for _ in range(2)] == [True, False]
    assert api.read("sectors/?pump=A").json()["results"][0]["flow_m3h"] == 12.5
