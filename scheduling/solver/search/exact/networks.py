"""The day as a flow through one small network for each kind of sector, less the arcs that prices rule out.

A path from a kind's source to its sink is one way to place a sector, block by block. At any window prices, a plan
costs at least the bound at those prices plus the *regret* of any arc that it uses: what the cheapest path through
that arc pays above the cheapest of all. So an arc whose regret is above the gap is in no better plan.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from scheduling.solver.search.exact.programme import Formulation, Programme, keep_the_limits
from scheduling.solver.search.model import Floats, Ints, Model, path_of

Node = tuple[int, int, int]  # hours done, the first window for the next block, and blocks used where they are limited
SOURCE, SINK = (0, 0, 0), (-1, 0, 0)


class Arc(NamedTuple):
    kind: int
    tail: Node
    head: Node
    mask: int  # a block; 0 to wait a window
    objective: float
    paid: float  # with the prices of the limits


def by_network(
    model: Model, members: list[list[int]], prices: Floats, best: float, most_arcs: int
) -> tuple[Formulation, float]:
    """The programme, and a value that no plan outside it is below."""
    arcs: list[Arc] = []
    regrets: list[float] = []
    bound = -float(np.sum(prices * model.limit))
    for kind, sectors in enumerate(members):
        own = list(_arcs(model, prices, kind, sectors[0]))
        least, through = _cheapest_through(own)
        bound += least * len(sectors)
        arcs += own
        regrets += [paid - least for paid in through]
    noise = 1e-9 * abs(bound) + 1e-9
    reach = min(best - bound, sorted(regrets)[:most_arcs][-1]) + noise
    left_out = min((regret for regret in regrets if regret > reach), default=math.inf)
    kept = [arc for arc, regret in zip(arcs, regrets, strict=True) if regret <= reach and regret < math.inf]
    return _formulate(model, members, kept), bound + left_out


def _arcs(model: Model, prices: Floats, kind: int, sector: int) -> Iterator[Arc]:
    """Each node's arcs come after all that lead to it."""
    hours, most, allowed = int(model.hours[sector]), int(model.max_blocks[sector]), int(model.allowed[sector])
    charges = model.flow[sector] * prices[path_of(model, int(model.row[sector]))].sum(axis=0)
    cost = model.hour_cost[sector].tolist()
    costs, charged = (list(accumulate(values, initial=0.0)) for values in (cost, charges.tolist()))
    limited = most < hours
    for done in range(hours):
        last = len(cost) - (hours - done)
        for used in range(1, min(most - 1, done) + 1) if limited and done else [0]:
            for first in range(done + 1 if done else 0, last + 1):
                tail = (done, first, used) if done else SOURCE
                if done and first < last:
                    yield Arc(kind, tail, (done, first + 1, used), 0, 0.0, 0.0)
                for end in range(first + 1, first + hours - done + 1):
                    if not allowed >> (end - 1) & 1:
                        break
                    head = SINK if done + end - first == hours else (done + end - first, end + 1, used + limited)
                    objective = costs[end] - costs[first] + cost[first]
                    paid = objective + charged[end] - charged[first]
                    yield Arc(kind, tail, head, (1 << end) - (1 << first), objective, paid)


def _cheapest_through(arcs: list[Arc]) -> tuple[float, list[float]]:
    to, beyond = defaultdict(lambda: math.inf, {SOURCE: 0.0}), defaultdict(lambda: math.inf, {SINK: 0.0})
    for arc in arcs:
        to[arc.head] = min(to[arc.head], to[arc.tail] + arc.paid)
    for arc in reversed(arcs):
        beyond[arc.tail] = min(beyond[arc.tail], arc.paid + beyond[arc.head])
    return to[SINK], [to[arc.tail] + arc.paid + beyond[arc.head] for arc in arcs]


def _formulate(model: Model, members: list[list[int]], arcs: list[Arc]) -> Formulation:
    programme = Programme()
    blocks = np.array([arc.mask for arc in arcs], np.int64)
    columns = programme.add_columns(
        [arc.objective for arc in arcs], [len(members[arc.kind]) for arc in arcs], blocks > 0
    )
    nodes = sorted({(arc.kind, node) for arc in arcs for node in (arc.tail, arc.head)})
    supply = [len(members[kind]) * ((node == SOURCE) - (node == SINK)) for kind, node in nodes]
    row_of = dict(zip(nodes, programme.add_rows(supply, supply).tolist(), strict=True))
    programme.link([row_of[arc.kind, arc.tail] for arc in arcs], columns, 1.0)
    programme.link([row_of[arc.kind, arc.head] for arc in arcs], columns, -1.0)
    keep_the_limits(programme, model, columns, np.array([members[arc.kind][0] for arc in arcs]), blocks)

    def masks_of(solution: Floats) -> Ints:
        masks = np.zeros_like(model.flow)
        waiting = defaultdict(list, {(kind, SOURCE): sectors.copy() for kind, sectors in enumerate(members)})
        for arc, amount in zip(arcs, np.rint(solution[columns]).astype(np.int64).tolist(), strict=True):
            for _ in range(amount):
                sector = waiting[arc.kind, arc.tail].pop()
                masks[sector] |= arc.mask
                waiting[arc.kind, arc.head].append(sector)
        return masks

    return Formulation(programme, masks_of)
