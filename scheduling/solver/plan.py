"""What a solve gives: progress while it runs, and a plan at its end."""

from dataclasses import dataclass, field
from typing import Literal

from scheduling.solver.times import Block

MONEY_DIGITS = 6  # the decimals to which a plan's figures are rounded

Status = Literal["optimal", "feasible", "short", "infeasible", "unknown"]


@dataclass(frozen=True)
class Plan:
    """The fields are the keys of the plan file. `cost` is money; `objective` adds a penalty for each start.

    By the minute, `windows` are those that a sector's `times` touch, and `unserved_hours` are rounded up.
    """

    status: Status
    windows: dict[str, list[int]]
    unserved_hours: dict[str, int]
    cost: float | None
    objective: float | None
    lower_bound: float | None
    method: str
    seed: int
    iterations: int
    seconds: float
    window_prices: list[float | None] | None = None  # what one more m³/h of outorga would take off the objective
    fairness_cost: float | None = None  # the cost, less that of a plan made without the problem's weights
    times: dict[str, list[Block]] = field(default_factory=dict)
    unserved_minutes: dict[str, int] = field(default_factory=dict)
    chosen_tariffs: dict[str, str] = field(default_factory=dict)  # of the properties that change
    search_gap: float | None = None  # with weights or previous times: the proven gap of the objective that counts them

    @property
    def found(self) -> bool:
        return self.status not in ("infeasible", "unknown")


@dataclass(frozen=True)
class Progress:
    """`objective` is the best value so far of what the method minimises, which `lower_bound` bounds."""

    iterations: int
    seconds: float
    objective: float | None
    lower_bound: float | None
