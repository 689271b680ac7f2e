import pytest

from scheduling.models import Run, Schedule
from scheduling.runs.worker import execute
from tests.factories import DATE, load_demand
from tests.support.pages import words

PAGE = f"/days/{DATE}/"


def test_a_run_is_queued_and_never_solved_in_the_request(operator, district):
    load_demand()
    text = operator.post(PAGE + "runs/", {"method": "grasp", "seconds": 3}, follow=True).text
    run = Run.objects.get()
    assert run.state == "queued"
    assert run.method == "grasp"
    assert run.author == "operator"
    assert "Waiting for a worker" in text
    assert not Schedule.objects.exists()


@pytest.mark.parametrize(("seconds", "message"), [(0, "greater than or equal to 1"), (5, "There is no demand")])
def test_a_run_that_cannot_start_says_why(operator, district, seconds, message):
    assert message in operator.post(PAGE + "runs/", {"method": "auto", "seconds": seconds}, follow=True).text


def test_a_what_if_is_compared_and_issues_nothing(operator, schedule):
    operator.post(PAGE + "what-if/", {"method": "auto", "seconds": 1, "flow_m3h": "25"})
    execute(Run.objects.get(purpose=Run.Purpose.WHAT_IF).pk)
    text = words(operator.get(PAGE + "what-if/"))
    assert "Current plan 190.40 m.u. 170 m³ 0 h" in text
    assert "25 m³/h · usual method 89.60 m.u. −100.80 m.u. 80 m³ 3 h" in text
    assert Schedule.objects.count() == 1


def test_a_waiting_run_is_cancelled(operator, schedule):
    operator.post(PAGE + "runs/", {"method": "auto", "seconds": 1})
    run = Run.objects.get(state="queued")
    assert "Plan again" in words(operator.post(f"/days/runs/{run.pk}/end/", follow=True))
    run.refresh_from_db()
    assert run.state == "cancelled"
