"""When a solve ends."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Stop:
    """Stop at the first of these that holds. With no `seconds` and no `iterations`, the method's own limit applies.

    The seconds count from the making of this object, so that they can cover the reading of the problem too.
    """

    seconds: float | None = None
    iterations: int | None = None
    requested: Callable[[], bool] | None = None
    started: float = field(default_factory=time.monotonic, repr=False)

    def __post_init__(self) -> None:
        if self.seconds is not None and not 0 < self.seconds < math.inf:
            raise ValueError(f"seconds: must be a number above 0, not {self.seconds}")
        if self.iterations is not None and self.iterations < 1:
            raise ValueError(f"iterations: must be 1 or more, not {self.iterations}")

    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def remaining(self) -> float:
        return math.inf if self.seconds is None else self.seconds - self.elapsed()

    def interrupts(self) -> bool:
        """Whether work must be dropped now, even in the middle of an iteration."""
        if self.seconds is not None and self.elapsed() >= self.seconds:
            return True
        return self.requested is not None and self.requested()

    def reached(self, iterations: int) -> bool:
        return (self.iterations is not None and iterations >= self.iterations) or self.interrupts()
