"""A priority queue of who loses or gains the next hour: properties by their served share, then sectors by theirs."""

from typing import NamedTuple

import numpy as np

from scheduling.solver.problem import Problem
from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.model import Floats, Ints, Model, group_numbers, group_starts, limit_units

LOSE, GAIN = -1, 1


class Demand(NamedTuple):
    asked: Ints  # by sector, in hours
    possible: Ints  # by sector: the hours that it could run with the district to itself
    flow: Floats  # by sector, in units and at least one, so that every hour counts
    property: Ints  # by sector
    property_sectors: Ints  # the sectors, property after property
    property_start: Ints  # by property, and one more
    wanted: Floats  # by property: the volume that it asks for
    volume: int  # the day's limit, in units


class ShareQueue(NamedTuple):
    side: int  # LOSE or GAIN
    hours: Ints  # by sector
    waiting: Ints  # by sector: 1 until it is passed over
    key: Floats  # by property: its share times `side`; infinite once it has no sector waiting
    heap: Ints  # the properties, least key first


def build_demand(problem: Problem, model: Model, possible: Ints) -> Demand:
    property = group_numbers(sector.property for sector in problem.sectors)
    flow = np.maximum(model.flow, 1.0)
    volume = int(model.flow @ model.hours)
    if problem.volume_limit is not None:
        volume = int(limit_units(problem.volume_limit, volume))
    return Demand(
        asked=model.hours,
        possible=possible,
        flow=flow,
        property=property,
        property_sectors=np.argsort(property, kind="stable"),
        property_start=group_starts(property),
        wanted=np.maximum(np.bincount(property, flow * model.hours), 1.0),
        volume=volume,
    )


def shares(demand: Demand, hours: Ints) -> Floats:
    return np.asarray(np.bincount(demand.property, demand.flow * hours) / demand.wanted, np.float64)


def new_share_queue(demand: Demand, hours: Ints, side: int) -> ShareQueue:
    key = side * shares(demand, hours)
    waiting = hours > 0 if side == LOSE else hours < demand.possible
    return ShareQueue(side, hours, waiting.astype(np.int64), key, np.lexsort((-demand.wanted, key)))


@kernel
def next_sector(demand: Demand, queue: ShareQueue) -> int:
    """Return the sector at the head of the queue, or -1. The caller then calls `move_hour`, or clears its `waiting`."""
    while len(queue.heap) and queue.key[queue.heap[0]] < np.inf:
        property = queue.heap[0]
        sector = _next_in_property(demand, queue, property)
        if sector >= 0:
            return sector
        queue.key[property] = np.inf
        _sift_down(demand, queue)
    return -1


@kernel
def _next_in_property(demand: Demand, queue: ShareQueue, property: int) -> int:
    chosen = -1
    least_key = np.inf
    for sector in demand.property_sectors[demand.property_start[property] : demand.property_start[property + 1]]:
        # The smaller of the shares before and after, so that a sector's only hour is its last to go.
        key = queue.side * (queue.hours[sector] + min(queue.side, 0)) / demand.asked[sector]
        if queue.waiting[sector] and key < least_key:
            chosen = sector
            least_key = key
    return chosen


@kernel
def move_hour(demand: Demand, queue: ShareQueue, sector: int) -> None:
    """Take an hour from the sector or give it one, and put its property back in order."""
    queue.hours[sector] += queue.side
    final_hours = 0 if queue.side == LOSE else demand.possible[sector]
    queue.waiting[sector] = queue.hours[sector] != final_hours
    property = demand.property[sector]
    queue.key[property] += demand.flow[sector] / demand.wanted[property]
    _sift_down(demand, queue)


@kernel
def _sift_down(demand: Demand, queue: ShareQueue) -> None:
    heap = queue.heap
    place = 0
    while True:
        child = 2 * place + 1
        if child >= len(heap):
            break
        if child + 1 < len(heap) and _is_before(demand, queue, heap[child + 1], heap[child]):
            child += 1
        if not _is_before(demand, queue, heap[child], heap[place]):
            return
        heap[place], heap[child] = heap[child], heap[place]
        place = child


@kernel
def _is_before(demand: Demand, queue: ShareQueue, property: int, rival: int) -> bool:
    """Among equal shares the largest property goes first: an hour is the least part of its day."""
    return (queue.key[property], -demand.wanted[property]) < (queue.key[rival], -demand.wanted[rival])
