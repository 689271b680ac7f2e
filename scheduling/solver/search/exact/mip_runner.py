"""Run HiGHS beside the search. It may overrun a time limit of its own, so it is given none and is cut off."""

import math
import pickle
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any, NamedTuple, Self

from scheduling.solver.search.exact import highs
from scheduling.solver.search.exact.programme import Programme
from scheduling.solver.search.model import Floats
from scheduling.solver.stop import Stop

ENTRIES_FOR_A_THREAD = 2000  # so small a programme heeds a request to stop at once, and need not wait for a process
POLL_SECONDS = 0.05  # how often a wait for HiGHS looks whether the solve must stop


class MipStep(NamedTuple):
    state: str  # working, optimal, infeasible or failed
    bound: float
    column_values: Floats | None


class MipRunner:
    """The steps come in the same order on every run, however fast the machine is."""

    def __init__(self, programme: Programme) -> None:
        self._steps: queue.SimpleQueue[highs.Step] = queue.SimpleQueue()
        self._wanted = True
        self._process: subprocess.Popen[bytes] | None = None
        self.has_a_process = programme.entries > ENTRIES_FOR_A_THREAD
        if self.has_a_process:
            command = [sys.executable, "-P", highs.__file__]
            self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._thread = threading.Thread(target=self._work, args=[programme], name="highs", daemon=True)
        self._thread.start()

    def next_step(self, stop: Stop) -> MipStep | None:
        """None if the solve must stop first."""
        while not stop.interrupts():
            with suppress(queue.Empty):
                return MipStep(*self._steps.get(timeout=POLL_SECONDS))
        return None

    def steps_so_far(self) -> list[MipStep]:
        """Those that have not been taken yet, without waiting."""
        return [MipStep(*self._steps.get()) for _ in range(self._steps.qsize())]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._wanted = False
        if self._process:
            self._process.kill()
        self._thread.join()

    def _work(self, programme: Programme) -> None:
        try:
            if self._process:
                self._relay(self._process, programme.arrays())
            else:
                highs.solve_programme(programme.arrays(), self._report)
        finally:
            self._report(("failed", -math.inf, None))  # read only if no other end came before it

    def _report(self, step: highs.Step) -> bool:
        self._steps.put(step)
        return self._wanted

    def _relay(self, process: "subprocess.Popen[bytes]", arrays: dict[str, Any]) -> None:
        assert process.stdin
        assert process.stdout
        with suppress(OSError, EOFError, pickle.UnpicklingError), process:
            pickle.dump(arrays, process.stdin)
            process.stdin.flush()
            while self._report(pickle.load(process.stdout)):
                pass
