"""How long a run may last: its solves < the soft limit < the hard limit < Redis's visibility timeout."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from celery.exceptions import SoftTimeLimitExceeded

from scheduling.runs.run_requests import MAX_SECONDS

PLANS_A_RUN = 3  # it plans again when its inputs change, or an hour begins, while it solves
SECONDS_BESIDE_THE_SOLVES = 600  # to compile, build the problem and store the orders


def longest_run_seconds(seconds_a_solve: float) -> float:
    return PLANS_A_RUN * seconds_a_solve + SECONDS_BESIDE_THE_SOLVES


SOFT_LIMIT_SECONDS = longest_run_seconds(MAX_SECONDS)
HARD_LIMIT_SECONDS = SOFT_LIMIT_SECONDS + 300


class OutOfTime(BaseException):
    """The soft limit. Celery's own is an `Exception`, which any fallback on its way would take for a failed search."""


@contextmanager
def soft_limit_as_out_of_time() -> Iterator[None]:
    """A prefork child gets the soft limit as SIGUSR1. A pool of threads, or Windows, has no such limit."""
    if threading.current_thread() is not threading.main_thread() or not hasattr(signal, "SIGUSR1"):
        yield
        return

    def raise_out_of_time(*_details: object) -> None:
        raise OutOfTime

    celerys_handler = signal.signal(signal.SIGUSR1, raise_out_of_time)
    try:
        yield
    except OutOfTime as error:
        raise SoftTimeLimitExceeded from error
    finally:
        signal.signal(signal.SIGUSR1, celerys_handler)
