"""Plan again with an earlier plan in hand: windows that have begun stay, and as few properties as possible change.

Properties that break no rule are kept as they are. The rest, and the fewest others that bring each limit back, are
solved in the room that is left, at prices that favour their old windows. If that puts a shortage on those few, everyone
under the crowded limit is solved again, so that the cut is shared over the whole day's water.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

from scheduling.solver.causes import causes
from scheduling.solver.claims import sectors_by_claim
from scheduling.solver.first_fit import standing_in, top_up
from scheduling.solver.past import windows_before
from scheduling.solver.plan import Plan
from scheduling.solver.problem import MAX_PRICE, Canal, Problem, Sector
from scheduling.solver.times import HOUR
from scheduling.solver.usage import FLOW_DIGITS, NOISE, Usage, Windows, block_count

Solver = Callable[[Problem], Plan]


@dataclass(frozen=True)
class ReplanParams:
    move_penalty: int = 10  # in dearest energy prices: what a window costs more if the sector did not have it
    candidates_an_eviction: int = 50  # of so many candidates, one more is evicted before they are ranked again
    least_gain: float = 0.05  # solving everyone again must raise the lowest standing by more than this


PARAMS = ReplanParams()


class LimitWindow(NamedTuple):
    canal: str | None  # None for the outorga
    window: int


VOLUME = LimitWindow(None, -1)  # stands for the day's volume limit
Flows = dict[LimitWindow, float]


def replan(problem: Problem, earlier: Windows, asked_before: dict[str, int], begun: int, solver: Solver) -> Usage:
    """`problem` is from `with_past`. `solver` is called at most twice."""
    replanner = _Replanner(problem, earlier, begun)
    free = replanner.invalidated(asked_before) | replanner.with_room_to_gain() | replanner.with_priority_to_gain()
    free |= replanner.fewest_to_evict(free)
    narrow = replanner.solve(free, solver)
    crowded = replanner.crowded_limits(narrow, free)
    if not crowded:
        return narrow

    under_crowded = {sector.property for sector in problem.sectors if crowded.intersection(narrow.paths[sector.canal])}
    wide = replanner.solve(free | under_crowded, solver)
    return wide if _is_worth_the_changes(wide, narrow) else narrow


def _is_worth_the_changes(wide: Usage, narrow: Usage) -> bool:
    sectors = wide.problem.sectors
    with_priority = [sector for sector in sectors if sector.priority]
    without = [sector for sector in sectors if not sector.priority]
    if _lowest_standing_gain(wide, narrow, with_priority) > PARAMS.least_gain:
        return True
    if abs(priority_gain := _volume_gain(wide, narrow, with_priority)) > NOISE:
        return priority_gain > 0
    serves_all = not any(map(wide.unserved_hours, sectors))
    serves_more = _volume_gain(wide, narrow, without) > max(sector.flow for sector in sectors)
    return serves_all or serves_more or _lowest_standing_gain(wide, narrow, without) > PARAMS.least_gain


def _volume_gain(new: Usage, old: Usage, sectors: list[Sector]) -> float:
    return sum(sector.flow * (len(new.windows[sector.id]) - len(old.windows[sector.id])) for sector in sectors)


def _lowest_standing_gain(new: Usage, old: Usage, sectors: list[Sector]) -> float:
    """By how much the lowest standing rises, among the claims that the two plans serve differently."""
    changed = [claimed for claimed in sectors_by_claim(sectors).values() if _volume_gain(new, old, claimed)]
    if not changed:
        return 0
    lowest = min(standing_in(new, claimed) for claimed in changed)
    return lowest - min(standing_in(old, claimed) for claimed in changed)


class _Replanner:
    """`past` and `ahead` are each sector's earlier windows: those that have begun, and the rest."""

    def __init__(self, problem: Problem, earlier: Windows, begun: int) -> None:
        self.problem = problem
        self.begun = begun
        self.windows_left = range(begun, problem.window_count)
        self.sectors_of = problem.sectors_by_property()
        self.earlier = {sector.id: earlier.get(sector.id, ()) for sector in problem.sectors}
        self.past = windows_before(self.earlier, begun)
        self.ahead = {}
        for sector_id, windows in self.earlier.items():
            self.ahead[sector_id] = [window for window in windows if window >= begun]

    def invalidated(self, asked_before: dict[str, int]) -> set[str]:
        """Return the properties whose demand grew, or whose old windows break a rule even with the district empty."""
        usage = Usage(self.problem, self.past)
        properties = set()
        for property, sectors in self.sectors_of.items():
            has_grown = any(sector.hours > asked_before.get(sector.id, 0) for sector in sectors)
            if has_grown or not self._try_old_windows(usage, sectors):
                properties.add(property)
            for sector in sectors:
                usage.remove(sector, self.begun)
        return properties

    def with_room_to_gain(self) -> set[str]:
        """Return the properties that were short of an hour which fits now. Their orders will change anyway."""
        usage = Usage(self.problem, self.earlier)
        return {sector.property for sector in self.problem.sectors if self._can_gain(usage, sector)}

    def with_priority_to_gain(self) -> set[str]:
        """Return the properties with a sector that has priority, and lacks an hour that those without it hold."""
        sectors = [sector for sector in self.problem.sectors if sector.priority]
        if all(len(self.earlier[sector.id]) >= sector.hours for sector in sectors):
            return set()
        usage = Usage(self.problem, self.past | {sector.id: self.earlier[sector.id] for sector in sectors})
        return {sector.property for sector in sectors if self._can_gain(usage, sector)}

    def fewest_to_evict(self, free: set[str]) -> set[str]:
        """Choose greedily those who take most off the exceeded limits; last, those with priority or nowhere to go."""
        usage = self._usage_without(free)
        excess = _excess(usage)
        draws = {
            property: self._draws_on_excess(usage, sectors, excess)
            for property, sectors in self.sectors_of.items()
            if property not in free
        }
        movable = {property for property, flows in draws.items() if flows and self._can_move(usage, property, flows)}

        ordinary = draws.keys() - {sector.property for sector in self.problem.sectors if sector.priority}

        def relief(property: str) -> float:
            return sum(min(flow, excess[limit]) for limit, flow in draws[property].items() if excess[limit] > NOISE)

        evicted = set()
        while candidates := [property for property in draws if relief(property)]:
            candidates.sort(
                key=lambda property: (property in movable, property in ordinary, relief(property)), reverse=True
            )
            for property in candidates[: 1 + len(candidates) // PARAMS.candidates_an_eviction]:
                if relief(property):
                    evicted.add(property)
                    for limit, flow in draws.pop(property).items():
                        excess[limit] -= flow
        return evicted

    def solve(self, free: set[str], solver: Solver) -> Usage:
        """Plan the free properties in the room that the others leave."""
        usage = self._usage_without(free)
        sectors = [sector for sector in self.problem.sectors if sector.property in free]
        if sectors:
            self._add_solved(usage, sectors, solver(self._residual_problem(usage, sectors)).windows)
        top_up(usage, self.windows_left)
        self._restore_all(usage, free)
        top_up(usage, self.windows_left)
        return usage

    def _add_solved(self, usage: Usage, sectors: list[Sector], windows: Windows) -> None:
        """The solver may leave a pause before the hours of a sector that can only go on. Those are moved up.

        Another sector then loses the hour that no longer fits, which is better than this one losing them all.
        """
        for sector in sorted(sectors, key=lambda sector: (not sector.priority, self._blocks_left(sector) != 0)):
            solved = windows.get(sector.id, ())
            for window in self.windows_left[: len(solved)] if self._blocks_left(sector) == 0 else solved:
                usage.try_add(sector, [window])

    def _blocks_left(self, sector: Sector) -> int | None:
        return None if sector.max_blocks is None else sector.max_blocks - block_count(self.past[sector.id])

    def crowded_limits(self, usage: Usage, free: set[str]) -> set[str | None]:
        """Return the limits that are too full for some hour of the free properties."""
        crowded: set[str | None] = set()
        for sector in self.problem.sectors:
            if sector.property in free:
                blamed = causes(usage, sector, self.begun)
                crowded.update(cause.name for cause in blamed if cause.rule in ("full", "volume"))
                if blamed and sector.priority:  # whatever is blamed, room that others hold might serve it
                    crowded.update(
                        limit.name for window in self.windows_left for limit in usage.full_limits(sector, window)
                    )
        return crowded

    def _usage_without(self, free: set[str]) -> Usage:
        """Return the earlier plan, of which the free properties keep only their past."""
        freed = {sector.id: self.past[sector.id] for sector in self.problem.sectors if sector.property in free}
        return Usage(self.problem, self.earlier | freed)

    def _try_old_windows(self, usage: Usage, sectors: list[Sector]) -> bool:
        """Add the sectors' windows ahead until one does not fit. Return whether all did."""
        return all(usage.try_add(sector, self.ahead[sector.id]) is None for sector in sectors)

    def _can_gain(self, usage: Usage, sector: Sector) -> bool:
        if usage.unserved_hours(sector) <= 0:
            return False
        unused = (window for window in self.windows_left if window not in usage.windows[sector.id])
        return any(not (usage.obstacle(sector, window) or usage.whole_obstacle(sector, [window])) for window in unused)

    def _draws_on_excess(self, usage: Usage, sectors: list[Sector], excess: Flows) -> Flows:
        """Return what these sectors' windows ahead draw on each limit that is exceeded."""
        draws: Flows = defaultdict(float)
        for sector in sectors:
            ahead = self.ahead[sector.id]
            limits = [LimitWindow(canal, window) for window, canal in product(ahead, usage.paths[sector.canal])]
            for limit in limits + [VOLUME] * len(ahead):
                if excess[limit] > NOISE:
                    draws[limit] += sector.flow
        return draws

    def _can_move(self, usage: Usage, property: str, crowded: Iterable[LimitWindow]) -> bool:
        """Whether each of its sectors has as many other windows with room as it has crowded ones."""
        crowded_windows = {limit.window for limit in crowded}
        for sector in self.sectors_of[property]:
            ahead = self.ahead[sector.id]
            needed = len(crowded_windows.intersection(ahead))
            unused = (window for window in self.windows_left if window not in ahead)
            if needed and sum(not usage.obstacle(sector, window) for window in unused) < needed:
                return False
        return True

    def _residual_problem(self, usage: Usage, sectors: list[Sector]) -> Problem:
        """Return the hours that these sectors still lack, in the room that is left, at prices that favour no change."""
        problem = self.problem
        prices = {"": problem.energy_price, **problem.tariffs}
        penalty = PARAMS.move_penalty * max(map(max, prices.values())) + 1
        tariffs = {}
        residual_sectors = []
        for sector in sectors:
            tariff = repr((sector.tariff, self.ahead[sector.id]))
            if tariff not in tariffs:
                tariffs[tariff] = _penalised(prices[sector.tariff or ""], self.ahead[sector.id], penalty)
            residual_sectors.append(replace(self._residual_sector(sector), tariff=tariff, power=sector.power or 1))
        volume_left = None
        if problem.volume_limit is not None:
            volume_left = _room(problem.volume_limit, usage.volume)
        return Problem(
            energy_price=problem.energy_price,
            water_price=problem.water_price,
            flow_limit=self._room_left(usage, None),
            sectors=residual_sectors,
            volume_limit=volume_left,
            tariffs=tariffs,
            canals=[Canal(canal.id, canal.parent, self._room_left(usage, canal.id)) for canal in problem.canals],
            minutes_had={sector.id: HOUR * len(self.past[sector.id]) for sector in sectors},
        )

    def _room_left(self, usage: Usage, canal: str | None) -> list[float]:
        room: list[float] = [0] * self.problem.window_count
        for window in self.windows_left:
            room[window] = _room(usage.limits[canal][window], usage.load[canal][window])
        return room

    def _residual_sector(self, sector: Sector) -> Sector:
        """With no block left, a sector can only go on with the one that is running."""
        ran = self.past[sector.id]
        hours = sector.hours - len(ran)
        blocks = self._blocks_left(sector)
        if blocks != 0:
            return replace(sector, hours=hours, max_blocks=blocks)
        is_running = self.begun - 1 in ran
        onward = self.windows_left[:hours] if is_running else ()
        allowed = [window for window in onward if sector.allowed is None or window in sector.allowed]
        return replace(sector, hours=hours, max_blocks=1, allowed=allowed)

    def _restore_all(self, usage: Usage, free: set[str]) -> None:
        """One property's return to its old windows may make room for another's, so go on until none returns."""
        changed = [property for property in self.sectors_of if property in free]
        while True:
            still_changed = [property for property in changed if not self._restore(usage, property)]
            if still_changed == changed:
                return
            changed = still_changed

    def _restore(self, usage: Usage, property: str) -> bool:
        """Give the property its old windows, if they fit and are no fewer."""
        sectors = self.sectors_of[property]
        if any(len(usage.windows[sector.id]) > len(self.earlier[sector.id]) for sector in sectors):
            return False
        new_windows = [usage.remove(sector, self.begun) for sector in sectors]
        if self._try_old_windows(usage, sectors):
            return True
        for sector in sectors:
            usage.remove(sector, self.begun)
        for sector, windows in zip(sectors, new_windows, strict=True):
            usage.add(sector, windows)
        return False


def _excess(usage: Usage) -> Flows:
    """Return by how much each limit is exceeded, which is negative where it has room."""
    excess = {}
    for canal, loads in usage.load.items():
        for window, load in enumerate(loads):
            excess[LimitWindow(canal, window)] = load - usage.limits[canal][window]
    volume_limit = usage.problem.volume_limit
    excess[VOLUME] = -math.inf if volume_limit is None else usage.volume - volume_limit
    return excess


def _penalised(prices: Sequence[float], old_windows: list[int], penalty: float) -> list[float]:
    return [price if window in old_windows else min(price + penalty, MAX_PRICE) for window, price in enumerate(prices)]


def _room(limit: float, load: float) -> float:
    return max(round(limit - load, FLOW_DIGITS), 0)
