"""An arc-flow formulation with reduced-cost fixing: one small network for each kind of sector.

A path from a kind's source to its sink is one way to place a sector, block by block. At any window prices, a plan
costs at least the bound at those prices plus the *reduced cost* of any arc that it uses: what the cheapest path through
that arc pays above the cheapest of all. So an arc whose reduced cost is above the gap is in no better plan.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from scheduling.solver.search.exact.programme import Formulation, Programme, add_limit_rows
from scheduling.solver.search.model import Floats, Ints, Model, as_bits, path_of

NOISE = 1e-9  # of floats: relative, and also absolute for a bound near 0


class Node(NamedTuple):
    hours_done: int
    window: int  # the first in which the next block may start
    blocks_used: int  # 0 where they are not limited


SOURCE = Node(0, 0, 0)
SINK = Node(-1, 0, 0)


class Arc(NamedTuple):
    kind: int
    tail: Node
    head: Node
    mask: int  # a block; 0 to wait a window
    objective: float
    paid: float  # with the prices of the limits


def arc_flow_formulation(
    model: Model, kinds: list[list[int]], prices: Floats, incumbent: float, max_arcs: int, by_window: bool = False
) -> tuple[Formulation, float]:
    """Return the programme, and a lower bound on every plan that it leaves out.

    `by_window` counts each kind in each window before the limits do. HiGHS finds stronger cuts on such knapsacks.
    """
    arcs: list[Arc] = []
    reduced_costs: list[float] = []
    bound = -float(np.sum(prices * model.limit))
    for kind, sectors in enumerate(kinds):
        network = list(_arcs(model, prices, kind, sectors[0]))
        least, through = _shortest_paths(network)
        bound += least * len(sectors)
        arcs += network
        reduced_costs += [paid - least for paid in through]
    noise = NOISE * abs(bound) + NOISE
    cutoff = min(incumbent - bound, sorted(reduced_costs)[:max_arcs][-1]) + noise
    least_left_out = min((cost for cost in reduced_costs if cost > cutoff), default=math.inf)
    kept = [arc for arc, cost in zip(arcs, reduced_costs, strict=True) if cost <= cutoff and cost < math.inf]
    return _formulate(model, kinds, kept, by_window), bound + least_left_out


def _arcs(model: Model, prices: Floats, kind: int, sector: int) -> Iterator[Arc]:
    """Yield the sector's arcs, each node's after all that lead to it."""
    hours = int(model.hours[sector])
    max_blocks = int(model.max_blocks[sector])
    allowed = int(model.allowed[sector])
    hour_cost = model.hour_cost[sector].tolist()
    charges = model.flow[sector] * prices[path_of(model, int(model.row[sector]))].sum(axis=0)
    cost_before = list(accumulate(hour_cost, initial=0.0))
    charge_before = list(accumulate(charges.tolist(), initial=0.0))

    for node in _nodes(hours, max_blocks, len(hour_cost)):
        done, first, blocks_used = node
        tail = node if done else SOURCE
        hours_left = hours - done
        if done and first + hours_left < len(hour_cost):
            yield Arc(kind, tail, Node(done, first + 1, blocks_used), mask=0, objective=0.0, paid=0.0)
        if max_blocks < hours:
            blocks_used += 1
        for end in range(first + 1, first + hours_left + 1):
            if not allowed >> (end - 1) & 1:
                break
            head = SINK if end - first == hours_left else Node(done + end - first, end + 1, blocks_used)
            objective = cost_before[end] - cost_before[first] + hour_cost[first]
            paid = objective + charge_before[end] - charge_before[first]
            yield Arc(kind, tail, head, (1 << end) - (1 << first), objective, paid)


def _nodes(hours: int, max_blocks: int, windows: int) -> Iterator[Node]:
    """Yield each point at which a block may start, in topological order. Those with no hour done are the source."""
    for done in range(hours):
        earliest = done + 1 if done else 0
        latest = windows - (hours - done)
        block_counts = range(1, min(max_blocks - 1, done) + 1) if done and max_blocks < hours else [0]
        for blocks_used in block_counts:
            for window in range(earliest, latest + 1):
                yield Node(done, window, blocks_used)


def _shortest_paths(arcs: list[Arc]) -> tuple[float, list[float]]:
    """Return what the cheapest path pays, and what the cheapest through each arc does."""
    from_source = defaultdict(lambda: math.inf, {SOURCE: 0.0})
    for arc in arcs:
        from_source[arc.head] = min(from_source[arc.head], from_source[arc.tail] + arc.paid)
    to_sink = defaultdict(lambda: math.inf, {SINK: 0.0})
    for arc in reversed(arcs):
        to_sink[arc.tail] = min(to_sink[arc.tail], arc.paid + to_sink[arc.head])
    return from_source[SINK], [from_source[arc.tail] + arc.paid + to_sink[arc.head] for arc in arcs]


def _formulate(model: Model, kinds: list[list[int]], arcs: list[Arc], by_window: bool) -> Formulation:
    programme = Programme()
    blocks = np.array([arc.mask for arc in arcs], np.int64)
    columns = programme.add_columns([arc.objective for arc in arcs], [len(kinds[arc.kind]) for arc in arcs], blocks > 0)
    nodes = sorted({(arc.kind, arc.tail) for arc in arcs} | {(arc.kind, arc.head) for arc in arcs})
    supply = [len(kinds[kind]) * ((node == SOURCE) - (node == SINK)) for kind, node in nodes]
    row_of = dict(zip(nodes, programme.add_rows(supply, supply).tolist(), strict=True))
    programme.add_entries([row_of[arc.kind, arc.tail] for arc in arcs], columns, 1.0)
    programme.add_entries([row_of[arc.kind, arc.head] for arc in arcs], columns, -1.0)
    if by_window:
        _add_limits_by_window(programme, model, kinds, arcs, columns)
    else:
        add_limit_rows(programme, model, columns, np.array([kinds[arc.kind][0] for arc in arcs]), blocks)

    def masks_of(column_values: Floats) -> Ints:
        masks = np.zeros_like(model.flow)
        waiting = defaultdict(list, {(kind, SOURCE): sectors.copy() for kind, sectors in enumerate(kinds)})
        for arc, amount in zip(arcs, np.rint(column_values[columns]).astype(np.int64).tolist(), strict=True):
            for _ in range(amount):
                sector = waiting[arc.kind, arc.tail].pop()
                masks[sector] |= arc.mask
                waiting[arc.kind, arc.head].append(sector)
        return masks

    return Formulation(programme, masks_of)


def _add_limits_by_window(
    programme: Programme, model: Model, kinds: list[list[int]], arcs: list[Arc], arc_columns: Ints
) -> None:
    windows = model.limit.shape[1]
    running = programme.add_columns(np.zeros((len(kinds), windows)), [[len(sectors)] for sectors in kinds])
    rows = programme.add_rows(np.zeros(running.shape), 0)
    programme.add_entries(rows, running, -1.0)
    position, window = np.nonzero(as_bits(np.array([arc.mask for arc in arcs], np.int64), windows))
    programme.add_entries(rows[np.array([arc.kind for arc in arcs])[position], window], arc_columns[position], 1.0)
    first_sectors = np.repeat([sectors[0] for sectors in kinds], windows)
    add_limit_rows(programme, model, running.ravel(), first_sectors, np.tile(1 << np.arange(windows), len(kinds)))
