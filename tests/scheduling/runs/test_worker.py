import pytest

from irrigation.district.models import Outorga
from irrigation.refusal import RefusalError
from scheduling.models import Run, Schedule
from scheduling.planning import run_solver
from scheduling.runs import lease, worker
from scheduling.runs.run_requests import cancel_run, request_run
from tests.factories import DATE, DAY, load_demand


def ask(now, date=DATE, method="auto"):
    return request_run(Run(date=date, author="maria", method=method, seconds=2), now)


@pytest.fixture
def run(district, now):
    load_demand()
    return ask(now)


def state(run):
    run.refresh_from_db()
    return run.state


def test_a_message_that_arrives_twice_issues_once(run):
    worker.execute(run.pk)
    worker.execute(run.pk)
    assert state(run) == "done"
    assert Schedule.objects.count() == 1


def test_one_run_at_a_time_for_a_day(run, now):
    with pytest.raises(RefusalError, match="being planned already"):
        ask(now)


def test_a_day_with_no_demand_is_refused(district, now):
    with pytest.raises(RefusalError, match="no demand for 2027-03-10"):
        ask(now, DATE + DAY)


def test_a_run_that_fails_says_why(run):
    Outorga.objects.all().delete()
    worker.execute(run.pk)
    assert state(run) == "failed"
    assert run.error_for_author.startswith("No outorga")


def test_a_cancelled_run_issues_nothing(run):
    lease.claim(run)
    cancel_run(run)
    worker.perform(run)
    assert state(run) == "cancelled"
    assert Schedule.objects.count() == 0


def test_a_silent_workers_run_is_queued_again_and_then_given_up(run, time_machine):
    states = []
    for _ in range(lease.MAX_ATTEMPTS):
        assert lease.claim(run)
        lease.release_lapsed()
        assert state(run) == "running"
        time_machine.shift(lease.LEASE * 2)
        lease.release_lapsed()
        states.append(state(run))
    assert states == ["queued", "queued", "queued", "failed"]


def test_a_worker_that_lost_its_lease_issues_nothing(run, time_machine):
    lease.claim(run)
    time_machine.shift(lease.LEASE * 2)
    lease.release_lapsed()
    other = Run.objects.get()
    lease.claim(other)
    worker.perform(run)
    assert not Schedule.objects.exists()
    worker.perform(other)
    assert Schedule.objects.count() == 1
    assert state(run) == "done"
    assert run.attempt == 2


def test_a_server_that_shuts_down_gives_its_run_back(run):
    lease.claim(run)
    worker.perform(run, on_progress=lambda _progress: lease.give_back_claims())
    assert state(run) == "queued"
    assert Schedule.objects.count() == 0


@pytest.mark.parametrize(("method", "ends", "hours"), [("auto", "done", [9]), ("grasp", "failed", [])])
def test_when_auto_fails_a_simple_method_is_tried(district, now, monkeypatch, method, ends, hours):
    monkeypatch.setattr(run_solver, "solve", lambda *_, **__: 1 / 0)
    load_demand()
    run = ask(now, method=method)
    worker.execute(run.pk)
    assert state(run) == ends
    assert [schedule.hours for schedule in Schedule.objects.all()] == hours


def test_after_two_workers_died_the_search_is_left_out(district, now):
    load_demand()
    run = ask(now)
    Run.objects.update(attempt=2)
    worker.execute(run.pk)
    assert Schedule.objects.values_list("method", "hours").get() == ("first-fit", 9)
