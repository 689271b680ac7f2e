"""A study takes minutes, and may hold the only worker. Between its iterations the days' runs come first."""

import datetime as dt
import time
from collections.abc import Callable

from django.utils import timezone

from scheduling.models import Pulse, Run
from scheduling.runs import liveness, worker
from scheduling.runs.lease import LEASE

TICK_OVERDUE = dt.timedelta(seconds=15)
POLL_SECONDS = 0.2


def give_way_to_runs(tick: Callable[[], None]) -> None:
    """Tick if no worker has lately, carry out any run that waits, and leave the processor to one that is under way."""
    while True:
        now = timezone.now()
        if not Pulse.objects.filter(name=liveness.WORKER, at__range=(now - TICK_OVERDUE, now)).exists():
            tick()
        for run_id in Run.objects.filter(state=Run.State.QUEUED).order_by("date").values_list("pk", flat=True):
            worker.execute(run_id)
        if not Run.objects.filter(state=Run.State.RUNNING, lease_until__range=(now, now + 2 * LEASE)).exists():
            return
        time.sleep(POLL_SECONDS)
