"""The Celery tasks. A message only says where to look, so losing or repeating one does no harm."""

import logging

from django.utils import timezone
from kombu.exceptions import OperationalError

from irrigation.celery import app
from scheduling import lease, night, outbox, pulse, runs, working
from scheduling.models import Run

logger = logging.getLogger(__name__)


@app.task(soft_time_limit=runs.MAX_SECONDS + 600, time_limit=runs.MAX_SECONDS + 900)  # type: ignore[untyped-decorator]
def execute_run(run_id: int) -> None:
    working.execute(run_id)


@app.task(expires=10)  # type: ignore[untyped-decorator]
def send_mail() -> None:
    outbox.send_due()


@app.task  # type: ignore[untyped-decorator]
def tick() -> None:
    """Every few seconds: start the night's run if it is due, and send again whatever is still waiting."""
    pulse.beat(pulse.WORKER)
    lease.release_lapsed()
    try:
        night.attend_the_night(timezone.now())
    finally:
        for run in Run.objects.filter(state=Run.State.QUEUED).order_by("date"):
            dispatch(run)
        if outbox.due_mail().exists():
            send_mail.delay()


def dispatch(run: Run) -> None:
    try:
        execute_run.apply_async([run.pk], retry=False)
    except OperationalError as error:
        logger.warning("The broker did not take run %s, so the next tick will send it: %s", run.pk, error)
