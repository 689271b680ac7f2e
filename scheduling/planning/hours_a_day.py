"""Which windows to open, where the outorga allows only some hours a day."""

import math
from collections import defaultdict
from collections.abc import Set
from decimal import Decimal
from typing import NamedTuple

from irrigation.district.rules.limits import HoursADay
from scheduling.solver import Problem
from scheduling.solver.usage import Loads, Windows


class _Need(NamedTuple):
    """A sector or a pump can be served only if this many of these windows are opened."""

    usable: frozenset[int]
    count_needed: int

    def is_met_by(self, windows: Set[int]) -> bool:
        return len(self.usable & windows) >= self.count_needed


def windows_to_open(hours: HoursADay, all_open: Problem, ran: Windows, begun: int, kept: Set[int]) -> set[int]:
    """The cheapest, unless other windows would serve sectors that cannot run in those.

    `all_open` is the day with no limit on its hours, and `ran` is what each sector had in the `begun` windows, which
    count. Of the rest, those that are `kept` come first.
    """
    spent = {window for windows in ran.values() for window in windows}
    ahead = {window for window in range(begun, all_open.window_count) if all_open.flow_limit[window]}
    needs = _needs(all_open, ran, ahead, hours.most - len(spent))
    usable = {window for need in needs for window in need.usable}
    chosen = hours.cheapest(usable, spent, kept)
    if not all(need.is_met_by(chosen) for need in needs):
        chosen = _most_needed(hours, needs, spent, usable, kept)
    return hours.cheapest(ahead, chosen, kept)


def _needs(problem: Problem, ran: Windows, ahead: Set[int], most_windows: int) -> dict[_Need, float]:
    """Each with the flow that has it."""
    usage = Loads(problem)
    flows: dict[_Need, float] = defaultdict(float)
    pump_windows: dict[str, frozenset[int]] = defaultdict(frozenset)
    pump_counts: dict[str, float] = defaultdict(float)
    pump_flows: dict[str, float] = {}
    for sector in problem.sectors:
        count = sector.asked_minutes() / problem.window_minutes - len(ran.get(sector.id, ()))
        if count <= 0:
            continue
        usable = frozenset(window for window in ahead if usage.alone_obstacle(sector, window) is None)
        flows[_Need(usable, min(math.ceil(count), len(usable), most_windows))] += sector.flow
        if sector.pump is not None:
            pump_windows[sector.pump] |= usable
            pump_counts[sector.pump] += min(count, len(usable))
            pump_flows[sector.pump] = sector.flow
    for pump, usable in pump_windows.items():
        flows[_Need(usable, min(math.ceil(pump_counts[pump]), len(usable), most_windows))] += pump_flows[pump]
    return flows


def _most_needed(
    hours: HoursADay, needs: dict[_Need, float], spent: Set[int], usable: Set[int], kept: Set[int]
) -> set[int]:
    """One at a time, the window that the most flow still needs; among equals the cheapest, beside the rest."""
    chosen, left = set(spent), set(usable)

    def rank(window: int) -> tuple[bool, float, Decimal, int, int]:
        needed_by = sum(flow for need, flow in needs.items() if window in need.usable and not need.is_met_by(chosen))
        distance = min((abs(window - other) for other in chosen), default=0)
        return window not in kept, -round(needed_by, 3), hours.prices[window], distance, -window

    while left and len(chosen) < hours.most:
        chosen.add(min(left, key=rank))
        left -= chosen
    return chosen
