"""Share a shortage out across days.

On each day a claim's *cut* is the part of its water that the shortage took. Its *arrears* are the sum, over the days
before, of its cut less that day's usual one. A day on which it asked for nothing adds nothing.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Generic, TypeVar

DAYS_COUNTED = 6  # with the day that is planned, a week
FADING = 0.9  # a day. Without it, a cut that was made good would come back each week
USUAL_OVER_MEAN = 0.99  # below 1, so that a mean cut still comes before no cut at all
ARREARS_DIGITS = 4

Id = TypeVar("Id", bound=Hashable)


@dataclass(frozen=True, slots=True)
class Cut(Generic[Id]):
    """A sector's day. The two volumes may be in any one unit."""

    property: Id
    sector: Id
    priority: bool
    served: float
    lost: float


class Arrears(Generic[Id]):
    """A sector has its claim's, and what it was cut beyond its claim, so that a property's sectors take turns too."""

    def __init__(self) -> None:
        self._of_claims: dict[tuple[Id, bool], float] = defaultdict(float)
        self._beyond_the_claim: dict[Id, float] = defaultdict(float)

    def __bool__(self) -> bool:
        return bool(self._of_claims)

    def of(self, property: Id, sector: Id, priority: bool) -> float:
        arrears = self._of_claims.get((property, priority), 0) + self._beyond_the_claim.get(sector, 0)
        return round(max(-DAYS_COUNTED, min(arrears, DAYS_COUNTED)), ARREARS_DIGITS)

    def add_day(self, cuts: Sequence[Cut[Id]], days_ago: int) -> None:
        for priority in (False, True):
            asking = [cut for cut in cuts if cut.priority == priority and cut.served + cut.lost]
            if any(cut.lost for cut in asking):
                self._add_equals(asking, FADING ** (days_ago - 1))

    def _add_equals(self, cuts: list[Cut[Id]], weight: float) -> None:
        by_claim = defaultdict(list)
        for cut in cuts:
            by_claim[cut.property, cut.priority].append(cut)
        parts = {claim: _part_lost(claimed) for claim, claimed in by_claim.items()}
        usual = USUAL_OVER_MEAN * fmean(parts.values())
        for claim, claimed in by_claim.items():
            self._of_claims[claim] += weight * (parts[claim] - usual)
            for cut in claimed:
                self._beyond_the_claim[cut.sector] += weight * (_part_lost([cut]) - parts[claim])


def _part_lost(cuts: list[Cut[Id]]) -> float:
    return sum(cut.lost for cut in cuts) / sum(cut.served + cut.lost for cut in cuts)
