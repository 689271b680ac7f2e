"""Record and take back events on the day of `tests.factories`, with a worker that does their runs at once."""

from django.utils import timezone

from irrigation.district.models import Event, Property
from scheduling.events import recording
from scheduling.models import Run, Schedule
from scheduling.runs import worker
from tests.factories import DATE
from tests.support.schedules import lines


def record(kind, **fields):
    event = recording.record_event(Event(kind=kind, **fields), "maria", timezone.now()).event
    do_queued_runs()
    return event


def take_back(event):
    recording.take_back(event.pk, "maria", timezone.now())
    do_queued_runs()


def do_queued_runs():
    for run in Run.objects.filter(state=Run.State.QUEUED).order_by("date"):
        worker.execute(run.pk)
        run.refresh_from_db()
        assert run.state == Run.State.DONE, run.error


def lot(name):
    return Property.objects.get(name=name)


def current(date=DATE):
    return Schedule.objects.current(date)


def times(date=DATE):
    return {name: [tuple(block) for block in line.times] for name, line in lines(current(date)).items()}


def minutes(date=DATE):
    return {name: line.minutes for name, line in lines(current(date)).items()}
