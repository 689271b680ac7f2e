"""Plan again with an earlier plan in hand: windows that have begun stay, and as few properties as possible change.

Properties that break no rule are kept as they are. The rest, and the fewest others that bring each limit back, are
solved in the room that is left, at prices that favour their old windows. If that puts a shortage on those few, everyone
under the crowded limit is solved again, so that the cut is shared.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace

from scheduling.solver.causes import causes
from scheduling.solver.first_fit import top_up
from scheduling.solver.plan import Plan
from scheduling.solver.problem import MAX_PRICE, Canal, Problem, Sector
from scheduling.solver.usage import NOISE, Usage, Windows, block_count

Solver = Callable[[Problem], Plan]
Cell = tuple[str | None, int]  # a limit in a window
VOLUME: Cell = (None, -1)


def with_past(problem: Problem, windows: Windows, begun: int) -> Problem:
    """The problem, loosened just enough that what ran in the first `begun` windows breaks no rule but a pump's."""
    past = {name: [window for window in own if window < begun] for name, own in windows.items()}
    usage = Usage(problem, past)

    def limits(name: str | None) -> list[float]:
        return [max(limit, round(load, 7)) for limit, load in zip(usage.limits[name], usage.load[name], strict=True)]

    def loosened(sector: Sector) -> Sector:
        ran = past[sector.id]
        return replace(
            sector,
            hours=max(sector.hours, len(ran)),
            allowed=None if sector.allowed is None else sorted({*sector.allowed, *ran}),
            max_blocks=sector.max_blocks and max(sector.max_blocks, block_count(ran)),
        )

    return replace(
        problem,
        flow_limit=limits(None),
        canals=[replace(canal, flow_limit=limits(canal.id)) for canal in problem.canals],
        volume_limit=None if problem.volume_limit is None else max(problem.volume_limit, round(usage.volume, 7)),
        sectors=[loosened(each) if past.get(each.id) else each for each in problem.sectors],
    )


def as_run(problem: Problem, windows: Windows, begun: int) -> Problem:
    """For the checker, which knows no past: without the pumps whose sectors ran together before they shared one."""
    on_pumps = [each for each in problem.sectors if each.pump is not None]
    turns = Counter((each.pump, window) for each in on_pumps for window in windows.get(each.id, ()))
    clashes = [turn for turn, count in turns.items() if count > 1]
    excused = {pump for pump, _window in clashes} - {pump for pump, window in clashes if window >= begun}
    sectors = [replace(each, pump=None) if each.pump in excused else each for each in problem.sectors]
    return replace(problem, sectors=sectors) if excused else problem


def replan(problem: Problem, earlier: Windows, asked_before: dict[str, int], begun: int, solver: Solver) -> Usage:
    """`problem` is from `with_past`. `solver` is called at most twice."""
    day = _Day(problem, earlier, begun)
    free = day.unsettled(asked_before) | day.with_room_to_gain()
    free |= day.fewest_to_evict(free)
    narrow = day.solved(free, solver)
    crowded = {
        cause.name
        for lot in free
        for sector in day.lots[lot]
        for cause in causes(narrow, sector, begun)
        if cause.rule in ("full", "volume")
    }
    if not crowded:
        return narrow
    under = {each.property for each in problem.sectors if crowded.intersection(narrow.paths[each.canal])}
    wide = day.solved(free | under, solver)
    largest = max(each.flow for each in problem.sectors)
    is_whole = all(len(wide.windows[each.id]) == each.hours for each in problem.sectors)
    is_better = wide.volume > narrow.volume + largest or day.worst_loss(wide) + 1 < day.worst_loss(narrow)
    return wide if is_whole or is_better else narrow


class _Day:
    def __init__(self, problem: Problem, earlier: Windows, begun: int) -> None:
        self.problem, self.earlier, self.begun = problem, earlier, begun
        self.past = {each.id: [j for j in earlier.get(each.id, ()) if j < begun] for each in problem.sectors}
        self.ahead = {each.id: [j for j in earlier.get(each.id, ()) if j >= begun] for each in problem.sectors}
        self.lots: dict[str, list[Sector]] = defaultdict(list)
        for sector in problem.sectors:
            self.lots[sector.property].append(sector)

    def unsettled(self, asked_before: dict[str, int]) -> set[str]:
        """The properties whose demand grew, or whose old windows break a rule even with the district to themselves."""
        usage, found = Usage(self.problem, self.past), set()
        for lot, sectors in self.lots.items():
            if any(
                each.hours > asked_before.get(each.id, 0) or usage.try_add(each, self.ahead[each.id])
                for each in sectors
            ):
                found.add(lot)
            for sector in sectors:
                usage.remove(sector, self.begun)
        return found

    def with_room_to_gain(self) -> set[str]:
        """The properties that were short of an hour which fits now. Their orders will change anyway."""
        usage, ahead = self._keeping(self.lots), range(self.begun, self.problem.window_count)
        return {
            each.property
            for each in self.problem.sectors
            if len(own := usage.windows[each.id]) < each.hours
            if any(j not in own and not (usage.obstacle(each, j) or usage.whole_obstacle(each, [j])) for j in ahead)
        }

    def fewest_to_evict(self, free: set[str]) -> set[str]:
        """Greedily, those who take most off the limits that the others exceed; last, those with nowhere to go."""
        usage = self._keeping(self.lots.keys() - free)
        excess: dict[Cell, float] = {
            (name, window): load - usage.limits[name][window]
            for name, loads in usage.load.items()
            for window, load in enumerate(loads)
        }
        excess[VOLUME] = usage.volume - (math.inf if self.problem.volume_limit is None else self.problem.volume_limit)
        draws: dict[str, dict[Cell, float]] = {}
        for lot in (each for each in self.lots if each not in free):
            own = draws[lot] = defaultdict(float)
            for sector in self.lots[lot]:
                cells = [(name, window) for window in self.ahead[sector.id] for name in usage.paths[sector.canal]]
                for cell in cells + [VOLUME] * len(self.ahead[sector.id]):
                    if excess[cell] > NOISE:
                        own[cell] += sector.flow

        def relief(lot: str) -> float:
            return sum(min(flow, excess[cell]) for cell, flow in draws[lot].items() if excess[cell] > NOISE)

        evicted, movable = set(), {lot for lot, own in draws.items() if own and self._can_move(usage, lot, own)}
        while waiting := sorted(
            (lot for lot in draws if relief(lot)), key=lambda lot: (lot in movable, relief(lot)), reverse=True
        ):
            for lot in filter(relief, waiting[: 1 + len(waiting) // 50]):
                evicted.add(lot)
                for cell, flow in draws.pop(lot).items():
                    excess[cell] -= flow
        return evicted

    def _can_move(self, usage: Usage, lot: str, crowded: Iterable[Cell]) -> bool:
        """Whether each of its sectors has as many other windows with room as it has crowded ones."""
        windows, ahead = {window for _name, window in crowded}, range(self.begun, self.problem.window_count)
        return all(
            sum(j not in self.ahead[each.id] and not usage.obstacle(each, j) for j in ahead) >= needed
            for each in self.lots[lot]
            if (needed := len(windows.intersection(self.ahead[each.id])))
        )

    def solved(self, free: set[str], solver: Solver) -> Usage:
        usage = self._keeping(self.lots.keys() - free)
        sectors = [each for each in self.problem.sectors if each.property in free]
        if sectors:
            windows = solver(self._rest(usage, sectors)).windows
            for sector in sectors:
                usage.try_add(sector, windows.get(sector.id, ()))
        top_up(usage, range(self.begun, self.problem.window_count))
        changed = [lot for lot in self.lots if lot in free]
        while len(still := [lot for lot in changed if not self._restore(usage, lot)]) < len(changed):
            changed = still
        top_up(usage, range(self.begun, self.problem.window_count))
        return usage

    def worst_loss(self, usage: Usage) -> float:
        """Of any property against the earlier plan, in hours of its largest sector."""
        return max(
            sum(
                each.flow * (min(len(self.earlier.get(each.id, ())), each.hours) - len(usage.windows[each.id]))
                for each in own
            )
            / (max(each.flow for each in own) or 1)
            for own in self.lots.values()
        )

    def _keeping(self, lots: Iterable[str]) -> Usage:
        return Usage(
            self.problem,
            self.past | {each.id: self.earlier.get(each.id, ()) for lot in lots for each in self.lots[lot]},
        )

    def _rest(self, usage: Usage, sectors: list[Sector]) -> Problem:
        """The hours that these sectors still lack, in the room that is left."""
        problem = self.problem
        prices = {"": problem.energy_price, **problem.tariffs}
        penalty = 10 * max(max(each) for each in prices.values()) + 1
        tariffs, rest = {}, []
        for sector in sectors:
            name = repr((sector.tariff, self.ahead[sector.id]))
            if name not in tariffs:
                own = enumerate(prices[sector.tariff or ""])
                tariffs[name] = [min(price + penalty * (j not in self.ahead[sector.id]), MAX_PRICE) for j, price in own]
            rest.append(replace(self._after_its_past(sector), tariff=name, power=sector.power or 1))

        def room(name: str | None) -> list[float]:
            pairs = enumerate(zip(usage.limits[name], usage.load[name], strict=True))
            return [0 if window < self.begun else max(round(limit - load, 7), 0) for window, (limit, load) in pairs]

        return Problem(
            problem.energy_price,
            problem.water_price,
            room(None),
            rest,
            None if problem.volume_limit is None else max(round(problem.volume_limit - usage.volume, 7), 0),
            tariffs,
            [Canal(canal.id, canal.parent, room(canal.id)) for canal in problem.canals],
        )

    def _after_its_past(self, sector: Sector) -> Sector:
        """With no block left, a sector can only go on with the one that is running."""
        ran = self.past[sector.id]
        hours, blocks = sector.hours - len(ran), sector.max_blocks and sector.max_blocks - block_count(ran)
        if blocks != 0:
            return replace(sector, hours=hours, max_blocks=blocks)
        onward = range(self.begun, min(self.begun + hours, self.problem.window_count)) if self.begun - 1 in ran else ()
        allowed = [window for window in onward if sector.allowed is None or window in sector.allowed]
        return replace(sector, hours=hours, max_blocks=1, allowed=allowed)

    def _restore(self, usage: Usage, lot: str) -> bool:
        """Give the property its old windows, if they fit and are no fewer."""
        sectors = self.lots[lot]
        if any(len(usage.windows[each.id]) > len(self.earlier.get(each.id, ())) for each in sectors):
            return False
        new = [usage.remove(each, self.begun) for each in sectors]
        if not any(usage.try_add(each, self.ahead[each.id]) for each in sectors):
            return True
        for sector in sectors:
            usage.remove(sector, self.begun)
        for sector, windows in zip(sectors, new, strict=True):
            usage.add(sector, windows)
        return False
