"""Share what is left of a property's quota among its sectors, before the day is planned."""

import heapq
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from scheduling.solver.times import HOUR

LITRES_A_M3 = 1000  # flows and volumes are stored to the litre, so whole numbers of litres are exact


class Claim(NamedTuple):
    """A sector's call on the quota, in minutes."""

    flow_m3h: Decimal
    asked: int
    has_priority: bool = False
    ran: int = 0  # cannot be taken back, even if it is over the quota
    kept: int = 0  # placed by an operator, counting what ran


def share_quota(claims: Sequence[Claim], left_m3: Decimal, step_minutes: int) -> list[int]:
    """Return the minutes that each sector may have.

    What ran comes first, then what an operator placed, then the sectors with priority, and then the rest. Each of those
    groups gets the same part of what it asks, as nearly as whole steps allow.
    """
    sharing = _Sharing(claims, left_m3, step_minutes)
    sharing.raise_towards([min(claim.kept, claim.asked) for claim in claims])
    sharing.raise_towards([claim.asked if claim.has_priority else 0 for claim in claims])
    sharing.raise_towards([claim.asked for claim in claims])
    return sharing.minutes


class _Sharing:
    """Volumes are flows in litres an hour times minutes."""

    def __init__(self, claims: Sequence[Claim], left_m3: Decimal, step_minutes: int) -> None:
        self.flows = [int(claim.flow_m3h * LITRES_A_M3) for claim in claims]
        self.minutes = [claim.ran for claim in claims]
        self.most = int(left_m3 * LITRES_A_M3) * HOUR
        self.step = step_minutes

    def raise_towards(self, targets: list[int]) -> None:
        """Give a step at a time to the sector that is least served with it.

        The order of the steps does not depend on what ran, so planning again in mid-day gives the same shares.
        """
        self._skip_ahead(targets)
        room = self.most - self._volume(self.minutes)
        queue = [self._turn(index, target) for index, target in enumerate(targets) if self.minutes[index] < target]
        heapq.heapify(queue)
        while queue:
            _part, index = heapq.heappop(queue)
            minutes = min(self.step, targets[index] - self.minutes[index])
            if self.flows[index] * minutes <= room:
                room -= self.flows[index] * minutes
                self.minutes[index] += minutes
                if self.minutes[index] < targets[index]:
                    heapq.heappush(queue, self._turn(index, targets[index]))

    def _skip_ahead(self, targets: list[int]) -> None:
        """Take at once the steps that give every sector the same part, if there is room for them all."""
        wanting = [target if had < target else 0 for had, target in zip(self.minutes, targets, strict=True)]
        settled = [0 if target else had for had, target in zip(self.minutes, wanting, strict=True)]
        wanted = self._volume(wanting)
        if not wanted:
            return
        room = min(self.most - self._volume(settled), wanted)
        even = [target * room // wanted // self.step * self.step for target in wanting]
        raised = list(map(max, self.minutes, even))
        if self._volume(raised) <= self.most:
            self.minutes = raised

    def _turn(self, index: int, target: int) -> tuple[float, int]:
        return (self.minutes[index] + self.step) / target, index

    def _volume(self, minutes: list[int]) -> int:
        return sum(flow * length for flow, length in zip(self.flows, minutes, strict=True))
