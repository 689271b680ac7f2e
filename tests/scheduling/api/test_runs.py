from scheduling.models import Run
from scheduling.runs.worker import execute
from tests.factories import DATE, SHEET

RUN = {"date": str(DATE), "issue": True, "method": "grasp", "seconds": 5}


def send_demand(api):
    api.send(f"intecperimetro/demand/{DATE}/", SHEET, content_type="text/csv")


def test_a_run_is_queued_once_and_issues_once(api):
    send_demand(api)
    queued = api.send("runs/", RUN)
    pk = queued.json()["id"]
    assert queued.status_code == 202
    assert queued.json()["state"] == "queued"
    assert api.send("runs/", RUN).json()["id"] == pk
    assert api.send("runs/", RUN | {"method": "hc"}).status_code == 409
    execute(pk)
    done = api.get(queued["Location"]).json()
    assert done["state"] == "done"
    assert done["version"] == 1
    send_demand(api)
    assert api.send("runs/", RUN).json()["id"] == pk
    assert Run.objects.count() == 1
    assert api.read(f"schedules/?date={DATE}").json()["count"] == 1


def test_a_run_without_issue_issues_nothing(api):
    send_demand(api)
    pk = api.send("runs/", RUN | {"issue": False}).json()["id"]
    execute(pk)
    assert api.read(f"runs/{pk}/").json()["state"] == "done"
    assert api.read(f"schedules/{DATE}/").status_code == 404
    assert api.read("schedules/").json()["count"] == 0


def test_a_run_can_be_cancelled_twice(api):
    send_demand(api)
    pk = api.send("runs/", RUN).json()["id"]
    assert [api.send(f"runs/{pk}/cancel/").json()["state"] for _ in range(2)] == ["cancelled"] * 2
    assert api.read("runs/?state=queued").json()["count"] == 0
