"""Save the solver's progress on its run, and learn whether the run was stopped, cancelled or taken away."""

import math
import time
from collections.abc import Callable

from django.db import Error, connection
from django.utils import timezone

from scheduling.models import Run
from scheduling.models.stored_lists import ProgressPoint
from scheduling.runs.lease import LEASE, held
from scheduling.solver import Progress

SAVE_EVERY_SECONDS = 0.5
MOST_POINTS = 200  # then every other one is dropped

OnProgress = Callable[[Progress], None]


class ProgressRecorder:
    def __init__(self, run: Run, on_progress: OnProgress | None) -> None:
        self.run = run
        self.history: list[ProgressPoint] = []
        self._on_progress = on_progress
        self._latest: Progress | None = None
        self._saved_at = -math.inf
        self._must_stop = False

    def record(self, progress: Progress) -> None:
        if self._on_progress:
            self._on_progress(progress)
        if progress.iterations == 1:  # of a new solve
            self.history = []
        self._latest = progress
        point = ProgressPoint(round(progress.seconds, 2), progress.objective, progress.lower_bound)
        if self.history and self.history[-1]._replace(seconds=point.seconds) == point:
            return
        if len(self.history) >= MOST_POINTS:
            self.history = self.history[::2]
        self.history.append(point)

    def is_told_to_stop(self) -> bool:
        """Saves the progress as it asks, and renews the lease."""
        if time.monotonic() >= self._saved_at + SAVE_EVERY_SECONDS and not self._must_stop:
            going_on = held(self.run).filter(is_stopping=False)
            try:
                self._must_stop = not going_on.update(lease_until=timezone.now() + LEASE, **self._run_fields())
            except Error:  # the solve is not thrown away for a database that will be back by its end
                connection.close()
            self._saved_at = time.monotonic()
        return self._must_stop

    def _run_fields(self) -> dict[str, object]:
        if self._latest is None:
            return {}
        return {
            "elapsed": self._latest.seconds,
            "iterations": self._latest.iterations,
            "objective": self._latest.objective,
            "lower_bound": self._latest.lower_bound,
            "history": self.history,
        }
