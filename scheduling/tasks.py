"""The Celery tasks. A message only says where to look, so losing or repeating one does no harm."""

import logging

from django.utils import timezone
from kombu.exceptions import OperationalError

from irrigation.celery import app
from irrigation.district.sales import complete_due_sales
from scheduling.discount_study import worker as study_worker
from scheduling.discount_study.giving_way import give_way_to_runs
from scheduling.farmers.requests.answers import refuse_overdue_requests
from scheduling.farmers.requests.replans import attend_replans
from scheduling.messages.email import sender as email_sender
from scheduling.models import DiscountStudy, Run
from scheduling.runs import lease, liveness, night, time_limits, worker
from scheduling.schedules.old_days import pack_an_old_day

logger = logging.getLogger(__name__)


@app.task(  # type: ignore[untyped-decorator]
    soft_time_limit=time_limits.SOFT_LIMIT_SECONDS, time_limit=time_limits.HARD_LIMIT_SECONDS
)
def execute_run(run_id: int) -> None:
    with time_limits.soft_limit_as_out_of_time():
        worker.execute(run_id)


@app.task(  # type: ignore[untyped-decorator]
    soft_time_limit=time_limits.SOFT_LIMIT_SECONDS, time_limit=time_limits.HARD_LIMIT_SECONDS
)
def execute_study(study_id: int) -> None:
    with time_limits.soft_limit_as_out_of_time():
        study_worker.execute(study_id, meanwhile=lambda progress: give_way_to_runs(tick))


@app.task(expires=10)  # type: ignore[untyped-decorator]
def send_mail() -> None:
    email_sender.start_sending()


@app.task  # type: ignore[untyped-decorator]
def tick() -> None:
    """Every few seconds: start the night's run if it is due, send again whatever still waits, and pack old days."""
    liveness.beat(liveness.WORKER)
    lease.release_lapsed()
    try:
        complete_due_sales(timezone.now())
        night.attend_the_night(timezone.now())
        refuse_overdue_requests(timezone.now())
        attend_replans(timezone.now())
    finally:
        for run in Run.objects.filter(state=Run.State.QUEUED).order_by("date"):
            dispatch(run)
        if email_sender.has_mail_to_send():
            send_mail.delay()
    study_worker.release_lapsed_studies()
    for study in DiscountStudy.objects.filter(state=DiscountStudy.State.QUEUED):
        dispatch_study(study)
    pack_an_old_day(timezone.now())


def dispatch(run: Run) -> None:
    try:
        execute_run.apply_async([run.pk], retry=False)
    except OperationalError as error:
        logger.warning("The broker did not take run %s, so the next tick will send it: %s", run.pk, error)


def dispatch_study(study: DiscountStudy) -> None:
    try:
        execute_study.apply_async([study.pk], retry=False)
    except OperationalError as error:
        logger.warning("The broker did not take study %s, so the next tick will send it: %s", study.pk, error)
