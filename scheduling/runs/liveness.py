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
    """A worker that is solving takes no ticks, but renews its lease.

    A time well ahead of now was written before the clock was set back, and proves nothing.
    """
    recent = Pulse.objects.filter(at__gt=now - SILENT_AFTER, at__lt=now + SILENT_AFTER)
    seen = set(recent.values_list("name", flat=True))
    leased = Run.objects.filter(lease_until__gt=now, lease_until__lt=now + SILENT_AFTER)
    is_solving = leased.filter(state=Run.State.RUNNING).exists()
    return {CLOCK: CLOCK in seen, WORKER: WORKER in seen or is_solving}


class LivenessScheduler(Scheduler):  # type: ignore[misc]
    """Celery's beat with no file of its own: what is due is asked of the database."""

    max_interval = 10  # seconds asleep, at most

    def tick(self, *arguments: Any, **options: Any) -> float:
        """Celery waits for a time on the wall clock, so it would stand still for as long as that was set back."""
        for entry in self.schedule.values():
            now = entry.default_now()
            if entry.last_run_at > now:
                entry.last_run_at = now
                self.populate_heap()
        return float(super().tick(*arguments, **options))

    def apply_entry(self, entry: Any, producer: Any = None) -> None:
        with suppress(Error):
            beat(CLOCK)
        connection.close()
        super().apply_entry(entry, producer)
