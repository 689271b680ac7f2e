"""Who is served first when water is short. This module needs neither numpy nor numba.

A *claim* is a property's sectors that have priority, or the rest of them. Claims with priority come first. Among
equals, the lowest *standing* gains first and the highest loses first: that is the share of the whole day's water that
the claim is served, less its arrears. Whatever its arrears, a claim under the *floor* stands below all that reach it.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from scheduling.solver.problem import Problem, Sector
from scheduling.solver.times import HOUR
from scheduling.solver.usage import Loads

PRIORITY_WEIGHT = 1000  # water that a sector with priority lacks counts so many times
FLOOR_SHARE = 0.25  # of the whole day's water
FLOOR_LEAD = 24  # taken off a standing under the floor: more than shares and arrears can set two claims apart
BISECTIONS = 30


class Claim(NamedTuple):
    property: str
    priority: bool


class Need(NamedTuple):
    """What a sector still asks for."""

    sector: Sector
    minutes: int
    share_had: float  # by its claim, of the whole day's water

    def minutes_at(self, standing: float) -> float:
        """Its part of what brings its claim to this standing."""
        share = standing + self.sector.arrears
        lacking_share = max(share, min(share + FLOOR_LEAD, FLOOR_SHARE)) - self.share_had
        if lacking_share >= 1 - self.share_had:
            return self.minutes
        return self.minutes * lacking_share / (1 - self.share_had) if lacking_share > 0 else 0


def claim_of(sector: Sector) -> Claim:
    return Claim(sector.property, sector.priority)


def sectors_by_claim(sectors: Iterable[Sector]) -> dict[Claim, list[Sector]]:
    by_claim = defaultdict(list)
    for sector in sectors:
        by_claim[claim_of(sector)].append(sector)
    return dict(by_claim)


def served_share(problem: Problem, sectors: Sequence[Sector], placed: Mapping[str, int]) -> float:
    """The part of these sectors' water for the whole day that they have, with these minutes placed."""
    served = sum(sector.flow * (problem.minutes_had.get(sector.id, 0) + placed.get(sector.id, 0)) for sector in sectors)
    return served / (sum(_whole_volume(problem, sector) for sector in sectors) or 1)


def standing(problem: Problem, sectors: Sequence[Sector], placed: Mapping[str, int]) -> float:
    owed = sum(sector.arrears * _whole_volume(problem, sector) for sector in sectors)
    whole = sum(_whole_volume(problem, sector) for sector in sectors)
    share = served_share(problem, sectors, placed)
    return share - owed / (whole or 1) - FLOOR_LEAD * (share < FLOOR_SHARE)


def _whole_volume(problem: Problem, sector: Sector) -> float:
    return sector.flow * (problem.minutes_had.get(sector.id, 0) + sector.asked_minutes())


def even_minutes(loads: Loads, sectors: Sequence[Sector], placed: Mapping[str, int], begun: int = 0) -> dict[str, int]:
    """Return the minutes more that each sector can have, if the room that is left is shared as a volume.

    `placed` are the minutes, by sector, that `loads` hold.
    """
    problem = loads.problem
    needs_by_limit: dict[str | None, list[Need]] = defaultdict(list)
    for claimed in sectors_by_claim(sectors).values():
        share_had = served_share(problem, claimed, placed)
        for sector in claimed:
            need = Need(sector, sector.asked_minutes() - placed.get(sector.id, 0), share_had)
            for name in loads.paths[sector.canal]:
                needs_by_limit[name].append(need)
    levels = {name: _level(needs, _room_m3(loads, name, begun)) for name, needs in needs_by_limit.items()}
    minutes = {
        need.sector.id: need.minutes_at(min(levels[name] for name in loads.paths[need.sector.canal]))
        for need in needs_by_limit[None]
    }
    scales = _pump_scales(problem, sectors, minutes, placed, begun)
    return {sector.id: round(minutes[sector.id] * scales.get(sector.pump, 1)) for sector in sectors}


def _room_m3(loads: Loads, name: str | None, begun: int) -> float:
    problem = loads.problem
    room = (sum(loads.limits[name][begun:]) - sum(loads.load[name][begun:])) * problem.window_minutes / HOUR
    if name is None and problem.volume_limit is not None:
        return min(room, problem.volume_limit - loads.volume)
    return room


def _level(needs: list[Need], room_m3: float) -> float:
    """The highest standing to which the room can bring all of them."""

    def fits(level: float) -> bool:
        return sum(need.sector.flow * need.minutes_at(level) for need in needs) <= room_m3 * HOUR

    if fits(math.inf):
        return math.inf
    low = -max(need.sector.arrears for need in needs) - FLOOR_LEAD
    high = 1 - min(need.sector.arrears for need in needs)
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        low, high = (middle, high) if fits(middle) else (low, middle)
    return low


def _pump_scales(
    problem: Problem, sectors: Sequence[Sector], minutes: Mapping[str, float], placed: Mapping[str, int], begun: int
) -> dict[str | None, float]:
    """By pump, the part of these minutes that it has the time for."""
    open_minutes = [problem.window_minutes * bool(limit) for limit in problem.flow_limit]
    busy: Counter[str | None] = Counter()
    for sector in problem.sectors:
        busy[sector.pump] += placed.get(sector.id, 0)
    asked: dict[str | None, float] = defaultdict(float)
    for sector in sectors:
        asked[sector.pump] += minutes[sector.id]
    free = {pump: max(min(sum(open_minutes) - busy[pump], sum(open_minutes[begun:])), 0) for pump in asked}
    return {pump: free[pump] / asked[pump] for pump in asked if pump is not None and asked[pump] > free[pump]}
