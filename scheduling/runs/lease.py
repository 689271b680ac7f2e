"""A worker holds a run for as long as it keeps saying so."""

import datetime as dt
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from django.db import Error, connection
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.formatting.translatable import translatable
from scheduling.models import Run
from scheduling.runs.failures import error_fields

LEASE = dt.timedelta(seconds=30)
RENEW_EVERY_SECONDS = 5
MAX_ATTEMPTS = 4

_claimed_here: set[QuerySet[Any]] = set()  # the runs and studies that this process holds


def claim(run: Run) -> bool:
    waiting = Run.objects.filter(pk=run.pk, state=Run.State.QUEUED, attempt=run.attempt)
    run.attempt += 1
    return bool(waiting.update(state=Run.State.RUNNING, attempt=run.attempt, lease_until=timezone.now() + LEASE))


def held(run: Run) -> QuerySet[Run]:
    """The run's row, for as long as this claim on it stands."""
    return Run.objects.filter(pk=run.pk, state=Run.State.RUNNING, attempt=run.attempt)


@contextmanager
def renewing(claimed: QuerySet[Any], most_seconds: float) -> Iterator[None]:
    """From a thread, because compiling the solver or building a large problem reports no progress."""
    is_over = threading.Event()
    deadline = time.monotonic() + most_seconds  # then the work has hung, and its lease may lapse

    def renew() -> None:
        while not is_over.wait(RENEW_EVERY_SECONDS) and time.monotonic() < deadline:
            with suppress(Error):
                claimed.update(lease_until=timezone.now() + LEASE)
            connection.close()

    threading.Thread(target=renew, name="lease", daemon=True).start()
    _claimed_here.add(claimed)
    try:
        yield
    finally:
        _claimed_here.discard(claimed)
        is_over.set()


def give_back_claims() -> None:
    """For a process that is shutting down, so that nobody has to wait for its leases to lapse."""
    for claimed in list(_claimed_here):
        claimed.update(state=Run.State.QUEUED, lease_until=None)


def release_lapsed() -> None:
    """Queue again the runs whose worker has gone silent."""
    now, running = timezone.now(), Run.objects.filter(state=Run.State.RUNNING)
    running.filter(lease_until__gt=now + 2 * LEASE).update(lease_until=now + LEASE)  # the clock was set back
    for run in running.filter(lease_until__lt=now):
        unrenewed = held(run).filter(lease_until=run.lease_until)
        if run.attempt < MAX_ATTEMPTS:
            unrenewed.update(state=Run.State.QUEUED)
        else:
            message = translatable(partial(_given_up_message, run))
            unrenewed.update(state=Run.State.FAILED, finished_at=timezone.now(), **error_fields(run, message))


def _given_up_message(run: Run) -> str:
    return _("The worker stopped in each of %(count)s attempts.") % {"count": run.attempt}
