"""A worker's side of a run: claim it under a lease, plan, store the result.

A task that arrives twice, or a worker that was given up for dead and comes back, finds that the claim is not its own
and changes nothing.
"""

import datetime as dt
import logging
from collections.abc import Callable

from django.db import Error, transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.district.current import lock_district
from irrigation.refusal import RefusalError
from scheduling.models import Run, Schedule
from scheduling.planning.candidate import Candidate
from scheduling.planning.planner import RunSolver, is_outdated, plan_for
from scheduling.runs.lease import Heartbeat, OnProgress, claim, held, release_lapsed, renewing
from scheduling.runs.low_demand import tell_of_low_demand
from scheduling.runs.run_requests import request_run
from scheduling.runs.time_limits import PLANS_A_RUN, OutOfTime
from scheduling.schedules.release import HourBeganError, issue, save_draft
from scheduling.schedules.storage import Figures
from scheduling.schedules.versions import day_runs
from scheduling.solver import BrokenPlanError, ProblemError

COMPARED = ("cost", "volume_m3", "unserved_hours", "hours", "cheap_hours", "flows", "flow_limits")

Clock = Callable[[], dt.datetime]

logger = logging.getLogger(__name__)


def execute(run_id: int) -> None:
    """What a worker does with a run's message."""
    run = Run.objects.filter(pk=run_id).first()
    if run and claim(run):
        perform(run)


def run_here(run: Run, clock: Clock = timezone.now, on_progress: OnProgress | None = None) -> Run:
    """In this process. It takes the place of any run of that day which no worker is attending."""
    release_lapsed()
    with transaction.atomic():
        day_runs(run.date).filter(state=Run.State.QUEUED).update(state=Run.State.CANCELLED, finished_at=clock())
        claim(request_run(run, clock()))
    try:
        perform(run, clock, on_progress)
    except KeyboardInterrupt:
        _end(run, Run.State.CANCELLED)
        raise
    run.refresh_from_db()
    if run.state != Run.State.DONE:
        raise RefusalError(run.error or _("The run was cancelled, or taken over by another worker."))
    return run


def perform(run: Run, clock: Clock = timezone.now, on_progress: OnProgress | None = None) -> None:
    with translation.override(run.language), renewing(run):
        try:
            _plan_and_store(run, clock, Heartbeat(run, on_progress))
        except (RefusalError, ProblemError) as refusal:
            _end(run, Run.State.FAILED, error=str(refusal))
        except OutOfTime:
            _end(run, Run.State.FAILED, error=_("The run went past its time limit, and was stopped."))
            raise
        except Error:
            raise  # with the database away nothing can be recorded; the lease lapses and the run is tried again
        except Exception as error:
            logger.exception("Run %s failed", run.pk)
            if isinstance(error, BrokenPlanError):
                text = _("The plan failed its check and was not issued: %(error)s")
            else:
                text = _("An unexpected error stopped the run: %(error)s")
            _end(run, Run.State.FAILED, error=text % {"error": error})


def _end(run: Run, state: Run.State, **fields: object) -> bool:
    return bool(held(run).update(state=state, finished_at=timezone.now(), lease_until=None, **fields))


def _plan_and_store(run: Run, clock: Clock, heartbeat: Heartbeat) -> None:
    solver = RunSolver(run, heartbeat.is_told_to_stop, heartbeat)
    for _plan in range(PLANS_A_RUN):
        candidate = plan_for(run, solver, clock())
        try:
            if _store(run, candidate, heartbeat, clock):
                return
        except HourBeganError:
            continue
    raise RefusalError(_("The day's inputs kept changing while it was planned. Plan it again."))


@transaction.atomic
def _store(run: Run, candidate: Candidate, heartbeat: Heartbeat, clock: Clock) -> bool:
    """False if it must be planned again."""
    district, plan, is_what_if = lock_district(), candidate.plan, run.purpose == Run.Purpose.WHAT_IF
    if run.author == audit.NIGHT and Schedule.objects.current(run.date):  # the night never replaces a version
        _end(run, Run.State.CANCELLED)
        return True
    if not is_what_if and held(run).exists() and is_outdated(district, candidate):
        return False
    figures = {"objective": plan.objective, "lower_bound": plan.lower_bound, "iterations": plan.iterations}
    if not _end(run, Run.State.DONE, elapsed=plan.seconds, history=heartbeat.history, **figures):
        return True
    done = Run.objects.filter(pk=run.pk)
    if is_what_if:
        day = Figures(candidate.task, plan).of_the_day()
        done.update(
            findings={name: day[name] if isinstance(day[name], list) else float(day[name]) for name in COMPARED}
        )
    else:
        store = issue if run.purpose == Run.Purpose.ISSUE else save_draft
        done.update(schedule=store(candidate, run.author, run.reason, clock()))
        if run.author == audit.NIGHT:
            tell_of_low_demand(run.date)
    return True
