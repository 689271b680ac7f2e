import pytest

from irrigation.district.models import Outorga
from irrigation.refusal import RefusalError
from scheduling import runs
from scheduling.models import Run, Schedule
from tests.factories import DATE, DAY, load_demand


@pytest.fixture
def run(district, now):
    load_demand()
    return runs.request_run(DATE, Run.Origin.OPERATOR, now, "grasp")


def state(run):
    run.refresh_from_db()
    return run.state


def test_a_message_that_arrives_twice_issues_once(run):
    runs.execute(run.pk)
    runs.execute(run.pk)
    assert (state(run), Schedule.objects.count()) == ("done", 1)


def test_one_run_at_a_time_for_a_day(run, now):
    with pytest.raises(RefusalError, match="being planned already"):
        runs.request_run(DATE, Run.Origin.OPERATOR, now)


def test_a_day_with_no_demand_is_refused(district, now):
    with pytest.raises(RefusalError, match="no demand for 2027-03-10"):
        runs.request_run(DATE + DAY, Run.Origin.OPERATOR, now)


def test_a_run_that_fails_says_why(run):
    Outorga.objects.all().delete()
    runs.execute(run.pk)
    assert state(run) == "failed"
    assert run.error.startswith("No outorga")


def test_a_silent_workers_run_is_queued_again_and_then_given_up(run, time_machine):
    states = []
    for _ in range(runs.MAX_ATTEMPTS):
        assert runs._claim(run)
        runs.release_lapsed()
        assert state(run) == "running"
        time_machine.shift(runs.LEASE * 2)
        runs.release_lapsed()
        states.append(state(run))
    assert states == ["queued", "queued", "failed"]


def test_a_worker_that_lost_its_lease_issues_nothing(run, time_machine, now):
    runs._claim(run)
    time_machine.shift(runs.LEASE * 2)
    runs.release_lapsed()
    runs.execute(run.pk)
    runs._perform(run, lambda: now, None)
    assert (Schedule.objects.count(), state(run), run.attempt) == (1, "done", 2)


def test_a_server_that_shuts_down_gives_its_run_back(run, monkeypatch):
    monkeypatch.setattr(runs._Heartbeat, "__call__", lambda *_: runs.give_back_claims())
    runs.execute(run.pk)
    assert (state(run), Schedule.objects.count()) == ("queued", 0)
