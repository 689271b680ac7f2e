import datetime as dt

from celery import Celery
from django.utils import timezone

from scheduling.models import Run
from scheduling.runs import lease, liveness
from scheduling.runs.night import attend_the_night
from tests.factories import DATE, load_demand

HOUR = dt.timedelta(hours=1)


def test_beat_goes_on_ticking(transactional_db, now, time_machine):
    with Celery(broker="memory://", set_as_current=False) as app:
        app.conf.beat_schedule = {"tick": {"task": "nothing", "schedule": 10, "options": {"queue": "set-back"}}}
        scheduler = liveness.LivenessScheduler(app)
        scheduler.tick()
        time_machine.shift(-HOUR)
        sleep_seconds = scheduler.tick()
        time_machine.shift(10)
        scheduler.tick()
    assert sleep_seconds <= 10
    assert scheduler.schedule["tick"].total_run_count == 1


def test_signs_of_life_from_before_do_not_count(district, client, time_machine):
    liveness.beat(liveness.CLOCK)
    liveness.beat(liveness.WORKER)
    lease.claim(Run.objects.create(date=DATE))
    time_machine.shift(-HOUR)
    status = client.get("/status").json()
    assert not status["clock"]
    assert not status["worker"]


def test_a_dead_workers_lease_lapses_in_the_usual_time(district, time_machine):
    lease.claim(Run.objects.create(date=DATE))
    time_machine.shift(-HOUR)
    lease.release_lapsed()
    assert Run.objects.get().state == Run.State.RUNNING
    time_machine.shift(lease.LEASE + dt.timedelta(seconds=1))
    lease.release_lapsed()
    assert Run.objects.get().state == Run.State.QUEUED


def test_a_failed_night_is_still_tried_again(district, now, time_machine):
    load_demand()
    attend_the_night(now)
    Run.objects.update(state=Run.State.FAILED, finished_at=now)
    time_machine.shift(-HOUR)
    attend_the_night(timezone.now())
    assert Run.objects.filter(state=Run.State.QUEUED, date=DATE).exists()
