"""Decide which hours go unserved when the day's water cannot cover the demand. This comes before cost."""

import heapq
from collections import defaultdict

import numpy as np

from scheduling.solver.problem import Problem
from scheduling.solver.search.model import Ints, Model, as_bits, limit_units


def ration(problem: Problem, model: Model) -> Ints:
    """The hours to place for each sector: what it asks, if the day has the windows and the water for it.

    Otherwise whole hours are taken from whichever property has the highest served share until the rest fits in
    the day's volume, and those that still fit are given back.
    """
    hours: Ints = np.minimum(model.hours, as_bits(model.allowed, problem.window_count).sum(axis=1, dtype=np.int64))
    asked = int(model.flow @ hours)
    available = int(model.limit[0].sum())
    if problem.volume_limit is not None:
        available = min(available, int(limit_units(problem.volume_limit, asked)))
    if asked <= available:
        return hours
    lots = defaultdict(list)
    for index in np.flatnonzero((hours > 0) & (model.flow > 0)).tolist():
        lots[problem.sectors[index].property].append(index)
    return np.array(_cut(list(lots.values()), model.flow.tolist(), hours.tolist(), asked - available), np.int64)


def _cut(lots: list[list[int]], flow: list[int], asked: list[int], excess: int) -> list[int]:
    hours = asked.copy()
    wanted = [sum(flow[sector] * asked[sector] for sector in lot) for lot in lots]
    served = wanted.copy()
    # Among equal shares the largest property gives first: an hour is the least part of its day.
    by_share = sorted((-1.0, -volume, lot) for lot, volume in enumerate(wanted))
    taken = []
    while excess > 0:
        _, size, lot = heapq.heappop(by_share)
        sector = max(lots[lot], key=lambda each: (hours[each] / asked[each], asked[each]))
        hours[sector] -= 1
        served[lot] -= flow[sector]
        excess -= flow[sector]
        taken.append(sector)
        if served[lot]:
            heapq.heappush(by_share, (-served[lot] / wanted[lot], size, lot))
    for sector in reversed(taken):
        if excess + flow[sector] <= 0:
            hours[sector] += 1
            excess += flow[sector]
    return hours
