"""A worker's side of a run: claim it under a lease, plan, store the result.

A task that arrives twice, or a worker that was given up for dead and comes back, finds that the claim is not its own
and changes nothing.
"""

import datetime as dt
import logging
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from django.db import Error, transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.district.current import lock_district
from irrigation.district.models import District
from irrigation.district.rules.day_rules import day_rules
from irrigation.formatting.translatable import translatable
from irrigation.refusal import RefusalError
from scheduling.models import Run, Schedule
from scheduling.planning.candidate import Candidate
from scheduling.planning.input_digests import Inputs, day_inputs
from scheduling.planning.planner import plan_or_replan, plan_what_if
from scheduling.planning.run_solver import RunSolver
from scheduling.runs.failures import error_fields
from scheduling.runs.lapsed_pins import pins_lapsing_in
from scheduling.runs.lease import claim, held, release_lapsed, renewing
from scheduling.runs.low_demand import tell_of_low_demand
from scheduling.runs.progress import OnProgress, ProgressRecorder
from scheduling.runs.run_requests import request_run
from scheduling.runs.time_limits import PLANS_A_RUN, OutOfTime, longest_run_seconds
from scheduling.schedules.checks import HourBeganError
from scheduling.schedules.explanation import explain_plan
from scheduling.schedules.release import issue, save_draft
from scheduling.schedules.totals import total_day
from scheduling.solver import BrokenPlanError, ProblemError

Clock = Callable[[], dt.datetime]

logger = logging.getLogger(__name__)


class _InputsChangedError(Exception):
    """The plan is outdated already, so the day must be planned again."""


def execute(run_id: int) -> None:
    """What a worker does with a run's message."""
    run = Run.objects.filter(pk=run_id).first()
    if run and claim(run):
        perform(run)


def run_here(run: Run, clock: Clock = timezone.now, on_progress: OnProgress | None = None) -> Run:
    """In this process. It takes the place of any run of that day which no worker is attending."""
    release_lapsed()
    with transaction.atomic():
        Run.objects.of_day(run.date).filter(state=Run.State.QUEUED).update(
            state=Run.State.CANCELLED, finished_at=clock()
        )
        claim(request_run(run, clock()))
    try:
        perform(run, clock, on_progress)
    except KeyboardInterrupt:
        _end(run, Run.State.CANCELLED)
        raise
    run.refresh_from_db()
    if run.state != Run.State.DONE:
        raise RefusalError(run.error_for_author or _("The run was cancelled, or taken over by another worker."))
    return run


def perform(run: Run, clock: Clock = timezone.now, on_progress: OnProgress | None = None) -> None:
    """Carry out a run that has been claimed, and record how it ended."""
    job = _plan_and_compare if run.purpose == Run.Purpose.WHAT_IF else _plan_and_store
    with translation.override(run.language), renewing(held(run), longest_run_seconds(run.seconds)):
        try:
            job(run, clock, ProgressRecorder(run, on_progress))
        except (RefusalError, ProblemError) as refusal:
            _fail(run, refusal.args[0])
        except OutOfTime:
            _fail(run, translatable(lambda: _("The run went past its time limit, and was stopped.")))
            raise
        except Error:
            raise  # with the database away nothing can be recorded; the lease lapses and the run is tried again
        except Exception as error:
            logger.exception("Run %s failed", run.pk)
            _fail(run, translatable(partial(_unexpected_error_message, error)))


def _unexpected_error_message(error: Exception) -> str:
    if isinstance(error, BrokenPlanError):
        return _("The plan failed its check and was not issued: %(error)s") % {"error": error}
    return _("An unexpected error stopped the run: %(error)s") % {"error": error}


def _fail(run: Run, message: str) -> None:
    _end(run, Run.State.FAILED, **error_fields(run, message))


def _end(run: Run, state: Run.State, **fields: object) -> bool:
    """False if the run is no longer this worker's."""
    return bool(held(run).update(state=state, finished_at=timezone.now(), lease_until=None, **fields))


def _plan_and_compare(run: Run, clock: Clock, progress: ProgressRecorder) -> None:
    """A what-if stores only its totals."""
    candidate = plan_what_if(run, RunSolver(run, progress.is_told_to_stop, progress.record), clock())
    findings = total_day(explain_plan(candidate)).as_findings()
    _end(run, Run.State.DONE, findings=findings, inputs=_real_inputs(candidate), **_results(candidate, progress))


def _real_inputs(what_if: Candidate) -> Inputs | None:
    """Its own digests hold the flow or the tariff that it tried, so they cannot be set against a schedule's."""
    district = District.objects.get()
    try:
        rules = day_rules(district, what_if.day_problem.day)
    except RefusalError:  # only what it tried lets the day be planned
        return None
    return day_inputs(district, rules) | {"demand": what_if.inputs["demand"]}


def _plan_and_store(run: Run, clock: Clock, progress: ProgressRecorder) -> None:
    solver = RunSolver(run, progress.is_told_to_stop, progress.record)
    for _attempt in range(PLANS_A_RUN):
        candidate = plan_or_replan(run, solver, clock())
        with suppress(HourBeganError, _InputsChangedError):
            _store(run, candidate, progress, clock)
            return
    raise RefusalError(translatable(lambda: _("The day's inputs kept changing while it was planned. Plan it again.")))


@transaction.atomic
def _store(run: Run, candidate: Candidate, progress: ProgressRecorder, clock: Clock) -> None:
    district = lock_district()
    is_the_nights = run.author == audit.NIGHT
    if is_the_nights and Schedule.objects.current(run.date):  # the night never replaces a version
        _end(run, Run.State.CANCELLED)
        return
    if held(run).exists() and candidate.is_outdated(district):
        raise _InputsChangedError
    if not _end(run, Run.State.DONE, lapsed_pins=pins_lapsing_in(candidate), **_results(candidate, progress)):
        return
    store = issue if run.purpose == Run.Purpose.ISSUE else save_draft
    schedule = store(candidate, run.author, run.reason, clock())
    Run.objects.filter(pk=run.pk).update(schedule=schedule)
    if is_the_nights:
        tell_of_low_demand(run.date)


def _results(candidate: Candidate, progress: ProgressRecorder) -> dict[str, object]:
    plan = candidate.plan
    return {
        "objective": plan.objective,
        "lower_bound": plan.lower_bound,
        "iterations": plan.iterations,
        "elapsed": plan.seconds,
        "history": progress.history,
    }
