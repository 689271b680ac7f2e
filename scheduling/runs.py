"""The life of a run: asked for, claimed under a lease, solved, issued.

Every change of state is a conditional UPDATE, so a task that arrives twice, or a worker that was given up for dead
and comes back, changes nothing.
"""

import datetime as dt
import logging
import math
from collections.abc import Callable

from django.conf import settings
from django.contrib.auth.models import User
from django.db import Error, transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from irrigation.district.current import lock_district
from irrigation.district.days import operating_day
from irrigation.district.demand import require_demand
from irrigation.district.models import District
from irrigation.refusal import RefusalError
from scheduling.day_problem import build_day_problem
from scheduling.issuing import HourBeganError, issue, refuse_if_too_late
from scheduling.models import Run
from scheduling.models.runs import ACTIVE_STATES
from scheduling.solver import BrokenPlanError, ProblemError, Progress, Stop, solve

DEFAULT_SECONDS, MAX_SECONDS = 10, 1800
LEASE = dt.timedelta(minutes=3)  # longer than the solver's first compilation, during which nothing renews it
ISSUE_MARGIN = dt.timedelta(seconds=30)  # from the end of the solve to the orders being out
MAX_ATTEMPTS = 3
REPORT_EVERY_SECONDS = 0.5

Clock = Callable[[], dt.datetime]
OnProgress = Callable[[Progress], None]

logger = logging.getLogger(__name__)
_in_hand: set[Run] = set()  # the runs that this process's worker holds


@transaction.atomic
def request_run(
    date: dt.date,
    origin: Run.Origin,
    now: dt.datetime,
    method: str = "auto",
    seconds: float = DEFAULT_SECONDS,
    user: User | None = None,
) -> Run:
    district = lock_district()
    refuse_if_too_late(operating_day(district, date), now)
    require_demand(date)
    if Run.objects.filter(date=date, state__in=ACTIVE_STATES).exists():
        raise RefusalError(_("The day %(date)s is being planned already. Wait for that run to end.") % {"date": date})
    language = translation.get_language() or settings.LANGUAGE_CODE
    return Run.objects.create(
        date=date, origin=origin, requested_by=user, language=language, method=method, seconds=seconds
    )


def run_here(
    date: dt.date, method: str, seconds: float, clock: Clock = timezone.now, on_progress: OnProgress | None = None
) -> Run:
    """Plan and issue in this process. It takes the place of any run of that day which no worker is attending."""
    release_lapsed()
    with transaction.atomic():
        Run.objects.filter(date=date, state=Run.State.QUEUED).update(state=Run.State.CANCELLED, finished_at=clock())
        run = request_run(date, Run.Origin.COMMAND, clock(), method, seconds)
        _claim(run)
    try:
        _perform(run, clock, on_progress)
    except KeyboardInterrupt:
        _end(run, Run.State.CANCELLED)
        raise
    run.refresh_from_db()
    if run.state != Run.State.DONE:
        raise RefusalError(run.error or _("The run was taken over by another worker."))
    return run


def execute(run_id: int) -> None:
    """What a worker does with a run's message."""
    run = Run.objects.filter(pk=run_id).first()
    if run and _claim(run):
        _in_hand.add(run)
        try:
            _perform(run, timezone.now, None)
        finally:
            _in_hand.discard(run)


def give_back_claims() -> None:
    """For a process that is shutting down, so that nobody has to wait for its leases to lapse."""
    for run in list(_in_hand):
        _held(run).update(state=Run.State.QUEUED, lease_until=None)


def release_lapsed() -> None:
    """Queue again the runs whose worker has gone silent."""
    for run in Run.objects.filter(state=Run.State.RUNNING, lease_until__lt=timezone.now()):
        unrenewed = _held(run).filter(lease_until=run.lease_until)
        if run.attempt < MAX_ATTEMPTS:
            unrenewed.update(state=Run.State.QUEUED)
        else:
            with translation.override(run.language):
                error = _("The worker stopped in each of %(count)s attempts.") % {"count": run.attempt}
            unrenewed.update(state=Run.State.FAILED, error=error, finished_at=timezone.now())


def _claim(run: Run) -> bool:
    waiting = Run.objects.filter(pk=run.pk, state=Run.State.QUEUED, attempt=run.attempt)
    run.attempt += 1
    return bool(waiting.update(state=Run.State.RUNNING, attempt=run.attempt, lease_until=timezone.now() + LEASE))


def _held(run: Run) -> QuerySet[Run]:
    """The run's row, for as long as this claim on it stands."""
    return Run.objects.filter(pk=run.pk, state=Run.State.RUNNING, attempt=run.attempt)


def _end(run: Run, state: Run.State, **fields: object) -> bool:
    return bool(_held(run).update(state=state, finished_at=timezone.now(), lease_until=None, **fields))


def _perform(run: Run, clock: Clock, on_progress: OnProgress | None) -> None:
    with translation.override(run.language):
        try:
            _plan_and_issue(run, clock, on_progress)
        except (RefusalError, ProblemError) as refusal:
            _end(run, Run.State.FAILED, error=str(refusal))
        except HourBeganError:
            _end(run, Run.State.FAILED, error=_("An hour of the plan began before it could be issued. Plan again."))
        except Error:
            raise  # with the database away nothing can be recorded; the lease lapses and the run is tried again
        except Exception as error:
            logger.exception("Run %s failed", run.pk)
            if isinstance(error, BrokenPlanError):
                text = _("The plan failed its check and was not issued: %(error)s")
            else:
                text = _("An unexpected error stopped the run: %(error)s")
            _end(run, Run.State.FAILED, error=text % {"error": error})


def _plan_and_issue(run: Run, clock: Clock, on_progress: OnProgress | None) -> None:
    issued_by = clock() + dt.timedelta(seconds=run.seconds) + ISSUE_MARGIN
    task = build_day_problem(District.objects.get(), run.date, issued_by)
    refuse_if_too_late(task.day, issued_by)
    heartbeat = _Heartbeat(run, on_progress)
    plan = solve(task.problem, run.method, Stop(run.seconds, requested=lambda: heartbeat.lost), on_progress=heartbeat)
    if not plan.found:
        raise RefusalError(
            _("The method %(method)s found no plan that serves every hour. The method auto always finds one.")
            % {"method": run.method}
        )
    figures = {"elapsed": plan.seconds, "iterations": plan.iterations, "objective": plan.objective}
    with transaction.atomic():
        lock_district()
        if _end(run, Run.State.DONE, lower_bound=plan.lower_bound, **figures):
            issue(run, task, plan, clock())


class _Heartbeat:
    """Saves the solver's progress, which renews the lease and finds out if it was lost."""

    def __init__(self, run: Run, on_progress: OnProgress | None) -> None:
        self.run, self.on_progress = run, on_progress
        self.saved_at, self.lost = -math.inf, False

    def __call__(self, progress: Progress) -> None:
        if self.on_progress:
            self.on_progress(progress)
        if progress.seconds >= self.saved_at + REPORT_EVERY_SECONDS:
            self.saved_at = progress.seconds
            self.lost = not _held(self.run).update(
                lease_until=timezone.now() + LEASE,
                elapsed=progress.seconds,
                iterations=progress.iterations,
                objective=progress.objective,
                lower_bound=progress.lower_bound,
            )
