"""Whether the clock and the workers are alive."""

import datetime as dt
from contextlib import suppress
from typing import Any

from celery.beat import Scheduler
from django.db import Error, connection
from django.utils import timezone

from scheduling.models import Pulse, Run

CLOCK, WORKER = "clock", "worker"
SILENT_AFTER = dt.timedelta(seconds=60)


def beat(name: str) -> None:
    Pulse.objects.bulk_create(
        [Pulse(name, timezone.now())], update_conflicts=True, update_fields=["at"], unique_fields=["name"]
    )


def alive(now: dt.datetime) -> dict[str, bool]:
    """A worker that is solving takes no ticks, but renews its lease."""
    seen = set(Pulse.objects.filter(at__gt=now - SILENT_AFTER).values_list("name", flat=True))
    is_solving = Run.objects.filter(state=Run.State.RUNNING, lease_until__gt=now).exists()
    return {CLOCK: CLOCK in seen, WORKER: WORKER in seen or is_solving}


class PulsingScheduler(Scheduler):  # type: ignore[misc]
    """Celery's beat with no file of its own: what is due is asked of the database."""

    def apply_entry(self, entry: Any, producer: Any = None) -> None:
        with suppress(Error):
            beat(CLOCK)
        connection.close()
        super().apply_entry(entry, producer)
