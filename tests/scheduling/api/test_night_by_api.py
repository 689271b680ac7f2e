"""From IntecPerímetro's export to the issued orders."""

import csv
import datetime as dt
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import MULTIPART_CONTENT

from irrigation.district.models import DayDemand, Sector, Upload
from irrigation.district.samples.jaiba import SHEET as JAIBA
from irrigation.spreadsheets import cells
from scheduling.models import Run
from scheduling.runs.worker import execute
from tests.factories import DATE, HEADER, SHEET, at, pdf_pages
from tests.irrigation.spreadsheets.workbooks import xlsx

DEMAND = f"intecperimetro/demand/{DATE}/"
RUN = {"date": str(DATE), "issue": True, "method": "grasp", "seconds": 5}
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

    first, again = send(), send()
    assert (first.status_code, first.json()["counts"]) == (200, {"sectors": 3, "hours": 9, "new_sectors": 3})
    assert (first.json()["changed"], again.status_code, again.json()["changed"]) == (True, 200, False)
    assert [tuple(map(row.get, KEYS)) for row in api.read(f"demand/{DATE}/").json()["results"]] == ROWS
    assert Upload.objects.get().sender == "API: intec"


@pytest.mark.parametrize("query", ["?dry_run=1", "?dry_run=true&flow_unit=", "?dry_run"])
def test_a_dry_run_saves_nothing(api, query):
    report = send_csv(api, query=query).json()
    assert (report["dry_run"], report["counts"]["hours"]) == (True, 9)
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


def test_a_run_is_queued_once_and_issues_once(api):
    send_csv(api)
    queued = api.send("runs/", RUN)
    pk = queued.json()["id"]
    assert (queued.status_code, queued.json()["state"]) == (202, "queued")
    assert api.send("runs/", RUN).json()["id"] == pk
    assert api.send("runs/", RUN | {"method": "hc"}).status_code == 409
    execute(pk)
    done = api.get(queued["Location"]).json()
    assert (done["state"], done["version"]) == ("done", 1)
    send_csv(api)
    assert api.send("runs/", RUN).json()["id"] == pk
    assert Run.objects.count() == api.read(f"schedules/?date={DATE}").json()["count"] == 1


def test_a_run_without_issue_issues_nothing(api):
    send_csv(api)
    pk = api.send("runs/", RUN | {"issue": False}).json()["id"]
    execute(pk)
    assert api.read(f"runs/{pk}/").json()["state"] == "done"
    assert (api.read(f"schedules/{DATE}/").status_code, api.read("schedules/").json()["count"]) == (404, 0)


def test_a_run_can_be_cancelled_twice(api):
    send_csv(api)
    pk = api.send("runs/", RUN).json()["id"]
    assert [api.send(f"runs/{pk}/cancel/").json()["state"] for _ in range(2)] == ["cancelled"] * 2
    assert api.read("runs/?state=queued").json()["count"] == 0


def test_the_schedule_and_its_orders(api, schedule):
    totals = api.read(f"schedules/{DATE}/").json()
    assert [totals[key] for key in ("version", "hours", "volume_m3", "energy_kwh", "cost")] == [1, 9, 170, 51, 190.4]
    orders = api.read(f"schedules/{DATE}/orders/").json()["results"]
    assert [[len(line["windows"]) for line in order["lines"]] for order in orders] == [[4, 2], [3]]
    assert api.read(f"schedules/{DATE}/orders/?property={orders[1]['property']}").json()["results"] == orders[1:]
    printed = "".join(pdf_pages(api.read(f"schedules/{DATE}/orders.pdf")))
    assert ("Lote 1" in printed, "Lote 2" in printed) == (True, True)


def test_the_blocks_as_json_and_as_csv(api, schedule):
    blocks = api.read(f"intecperimetro/schedule/{DATE}/").json()
    assert sum(block["volume_m3"] for block in blocks) == 170
    for block in blocks:
        start, end = (dt.datetime.fromisoformat(block[key]) for key in ("start", "end"))
        assert at(21) <= start == end - dt.timedelta(hours=block["hours"])
    file = api.read(f"intecperimetro/schedule/{DATE}/?format=csv")
    assert file["Content-Type"].startswith("text/csv")
    rows = csv.DictReader(file.getvalue().decode("utf-8-sig").splitlines(), delimiter=";")
    assert [(row["sector"], row["start"]) for row in rows] == [
        (block["sector"], block["start"][:16].replace("T", " ")) for block in blocks
    ]


def test_a_corrected_file_marks_the_schedule_outdated_without_touching_it(api, schedule):
    before = api.read(f"schedules/{DATE}/").json()
    assert before["is_outdated"] is False
    send_csv(api, SHEET.replace(";3;4", ";3;5"))
    assert api.read(f"schedules/{DATE}/").json() == before | {"is_outdated": True}


def test_the_weather_goes_in_and_comes_back(api):
    rows = [{"date": "2027-03-07", "rain_mm": 1.5, "tmax_c": 33, "tmin_c": 21}, {"date": "2027-03-08", "rain_mm": 0}]
    assert api.send("weather/?station=A539", rows).status_code == 200
    (day,) = api.read("weather/?station=A539&first=2027-03-08").json()["results"]
    assert (day["date"], day["rain_mm"], day["tmax_c"]) == ("2027-03-08", 0, None)
