import csv
import datetime as dt

import pytest
import requests
import schemathesis

from irrigation.access.tokens import create_token
from tests.factories import DATE, SHEET, at, pdf_pages
from tests.support.api import ROOT, Api
from tests.support.timetables import issue_by_the_minute


def test_the_schedule_and_its_orders(api, schedule):
    totals = api.read(f"schedules/{DATE}/").json()
    assert totals["version"] == 1
    assert totals["hours"] == 9
    assert totals["volume_m3"] == 170
    assert totals["energy_kwh"] == 51
    assert totals["cost"] == 190.4
    orders = api.read(f"schedules/{DATE}/orders/").json()["results"]
    assert [[len(line["windows"]) for line in order["lines"]] for order in orders] == [[4, 2], [3]]
    assert api.read(f"schedules/{DATE}/orders/?property={orders[1]['property']}").json()["results"] == orders[1:]
    printed = "".join(pdf_pages(api.read(f"schedules/{DATE}/orders.pdf")))
    assert "Lote 1" in printed
    assert "Lote 2" in printed


def test_the_blocks_as_json_and_as_csv(api, schedule):
    blocks = api.read(f"intecperimetro/schedule/{DATE}/").json()
    assert sum(block["volume_m3"] for block in blocks) == 170
    for block in blocks:
        start, end = (dt.datetime.fromisoformat(block[key]) for key in ("start", "end"))
        assert start >= at(21)
        assert end - start == dt.timedelta(hours=block["hours"])
    file = api.read(f"intecperimetro/schedule/{DATE}/?format=csv")
    assert file["Content-Type"].startswith("text/csv")
    rows = csv.DictReader(file.getvalue().decode("utf-8-sig").splitlines(), delimiter=";")
    assert [(row["sector"], row["start"]) for row in rows] == [
        (block["sector"], block["start"][:16].replace("T", " ")) for block in blocks
    ]


def test_a_corrected_file_marks_the_schedule_outdated_without_touching_it(api, schedule):
    before = api.read(f"schedules/{DATE}/").json()
    assert before["is_outdated"] is False
    api.send(f"intecperimetro/demand/{DATE}/", SHEET.replace(";3;4", ";3;5"), content_type="text/csv")
    assert api.read(f"schedules/{DATE}/").json() == before | {"is_outdated": True}


@pytest.fixture
def timed_api(db, now):
    issue_by_the_minute()
    return Api(create_token("intec", "viewer", "maria"))


def test_whole_hours_stand_beside_exact_minutes(timed_api):
    totals = timed_api.read(f"schedules/{DATE}/").json()
    assert {name: value for name, value in totals.items() if name.endswith(("hours", "minutes"))} == {
        "hours": 6,
        "cheap_hours": 3,
        "unserved_hours": 4,
        "minutes": 355,
        "cheap_minutes": 175,
        "unserved_minutes": 185,
        "window_minutes": 30,
    }


def test_flows_stay_a_value_an_hour_beside_those_of_the_windows(timed_api):
    totals = timed_api.read(f"schedules/{DATE}/").json()
    assert totals["flows"] == [30] * 3 + [0] * 12 + [10, 20, 20, 20] + [0] * 5
    assert totals["flow_limits"] == [50] * 24
    assert totals["window_flows"][30:38] == [0, 10, 10, 20, 20, 20, 20, 0]
    assert totals["window_flow_limits"] == [50] * 48


def test_a_line_has_the_hours_that_it_touches_beside_its_times(timed_api):
    line = timed_api.read(f"schedules/{DATE}/orders/").json()["results"][0]["lines"][1]
    assert line["windows"] == [16, 17, 18]
    assert line["times"] == [[1000, 1105]]
    assert line["pump_name"] == "Poço"
    assert line["causes"] == [["choice", None, 1, 15]]


def test_a_blocks_hours_stay_whole_in_json(timed_api):
    block = timed_api.read(f"intecperimetro/schedule/{DATE}/").json()[0]
    assert block["hours"] == 2
    assert block["minutes"] == 70


@pytest.mark.parametrize(
    "path", ["schedules/", "schedules/{date}/", "schedules/{date}/orders/", "intecperimetro/schedule/{date}/"]
)
def test_a_day_by_the_minute_is_answered_as_the_schema_says(timed_api, path):
    operation = schemathesis.openapi.from_dict(timed_api.read("schema/").json())[ROOT + path]["GET"]
    response = timed_api.read(path.format(date=DATE))
    headers = {"content-type": [response["Content-Type"]]}
    request = requests.Request("GET", "http://testserver" + ROOT + path).prepare()
    answer = schemathesis.Response(response.status_code, headers, response.content, request, elapsed=0, verify=False)
    assert operation.is_valid_response(answer)
