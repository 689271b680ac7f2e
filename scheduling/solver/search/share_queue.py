"""A queue of who loses or gains the next hour: claims by their standing, then a claim's sectors by theirs.

`scheduling.solver.claims` says what those are.
"""

from typing import NamedTuple

import numpy as np

from scheduling.solver.claims import FLOOR_LEAD, FLOOR_SHARE
from scheduling.solver.problem import Problem
from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.model import Floats, Ints, Model, group_numbers, group_starts, limit_units
from scheduling.solver.times import HOUR

LOSE, GAIN = -1, 1
PRIORITY_LEAD = 64  # taken off a standing, which puts it below that of any sector without priority


class Standings(NamedTuple):
    """By sector. With some hours placed, its standing is `start + hours / whole_hours`, from the floor up."""

    start: Floats
    whole_hours: Floats  # with those that ran before the problem begins
    has_priority: Ints
    arrears: Floats
    floor_hours: Floats  # those that it must be given to reach the floor


class Demand(NamedTuple):
    asked: Ints  # by sector, in hours
    possible: Ints  # by sector: the hours that it could run with the district to itself
    flow: Floats  # by sector, in units and at least one, so that every hour counts
    standings: Standings
    claim: Ints  # by sector
    claim_sectors: Ints  # the sectors, claim after claim
    first_sector: Ints  # by claim, and one more: where its sectors begin in `claim_sectors`
    wanted: Floats  # by claim: the volume that it asks for
    whole: Floats  # by claim: that, and what it had before the problem begins
    start: Floats  # by claim: its standing with no hour placed, the floor aside
    floor: Floats  # by claim: the volume that it must be given to reach the floor
    arrears: Floats  # by claim
    volume: int  # the day's limit, in units


class ShareQueue(NamedTuple):
    side: int  # LOSE or GAIN
    hours: Ints  # by sector
    waiting: Ints  # by sector: 1 until it is passed over
    key: Floats  # by claim: its standing times `side`; infinite once it has no sector waiting
    over_floor: Floats  # by claim: the volume that it has beyond the floor
    has_lead: Ints  # by claim: 1 while its key counts it as under the floor
    heap: Ints  # the claims, least key first


def sector_standings(problem: Problem) -> Standings:
    sectors = problem.sectors
    had = np.array([problem.minutes_had.get(sector.id, 0) for sector in sectors], np.float64) / HOUR
    whole_hours = had + np.array([sector.hours for sector in sectors], np.float64)
    has_priority = np.array([sector.priority for sector in sectors], np.int64)
    arrears = np.array([sector.arrears for sector in sectors], np.float64)
    start = had / np.maximum(whole_hours, 1) - arrears - PRIORITY_LEAD * has_priority
    return Standings(start, whole_hours, has_priority, arrears, _floor_shares(whole_hours) * whole_hours - had)


def _floor_shares(whole_hours: Floats) -> Floats:
    """A single hour cannot be shared, and a floor would spare it every cut. It takes turns by its arrears instead."""
    return np.where(whole_hours > 1, FLOOR_SHARE, 0)


def equal_standings(model: Model) -> Standings:
    zeros = np.zeros(len(model.hours))
    return Standings(zeros, model.hours.astype(np.float64), np.zeros_like(model.hours), zeros, zeros)


def build_demand(problem: Problem, model: Model, possible: Ints) -> Demand:
    standings = sector_standings(problem)
    claim = group_numbers((sector.property, sector.priority) for sector in problem.sectors)
    flow = np.maximum(model.flow, 1.0)
    volume = int(model.flow @ model.hours)
    if problem.volume_limit is not None:
        volume = int(limit_units(problem.volume_limit, volume))
    whole = np.maximum(np.bincount(claim, flow * standings.whole_hours), 1.0)
    had = np.bincount(claim, flow * (standings.whole_hours - model.hours))
    return Demand(
        asked=model.hours,
        possible=possible,
        flow=flow,
        standings=standings,
        claim=claim,
        claim_sectors=np.argsort(claim, kind="stable"),
        first_sector=group_starts(claim),
        wanted=np.maximum(np.bincount(claim, flow * model.hours), 1.0),
        whole=whole,
        start=np.bincount(claim, flow * standings.whole_hours * standings.start) / whole,
        floor=_floor_shares(np.bincount(claim, standings.whole_hours).astype(np.float64)) * whole - had,
        arrears=np.bincount(claim, flow * standings.whole_hours * standings.arrears) / whole,
        volume=volume,
    )


def served_volumes(demand: Demand, hours: Ints) -> Floats:
    """By claim."""
    return np.asarray(np.bincount(demand.claim, demand.flow * hours), np.float64)


def new_share_queue(demand: Demand, hours: Ints, side: int) -> ShareQueue:
    served = served_volumes(demand, hours)
    has_lead = (served < demand.floor).astype(np.int64)
    key = side * (demand.start + served / demand.whole - FLOOR_LEAD * has_lead)
    waiting = hours > 0 if side == LOSE else hours < demand.possible
    heap = np.lexsort((-demand.whole, key))
    return ShareQueue(side, hours, waiting.astype(np.int64), key, served - demand.floor, has_lead, heap)


@kernel
def sector_standing(standings: Standings, sector: int, hours: int) -> float:
    lead = FLOOR_LEAD if hours < standings.floor_hours[sector] else 0
    return float(standings.start[sector] + hours / standings.whole_hours[sector] - lead)


@kernel
def next_sector(demand: Demand, queue: ShareQueue) -> int:
    """Return the sector at the head of the queue, or -1. The caller then calls `move_hour`, or clears its `waiting`."""
    while len(queue.heap) and queue.key[queue.heap[0]] < np.inf:
        claim = queue.heap[0]
        sector = _next_in_claim(demand, queue, claim)
        if sector < 0:
            queue.key[claim] = np.inf
        elif queue.side == LOSE and not queue.has_lead[claim] and queue.over_floor[claim] < demand.flow[sector]:
            queue.has_lead[claim] = 1  # this hour would take it under the floor
            queue.key[claim] += FLOOR_LEAD
        else:
            return sector
        _sift_down(demand, queue)
    return -1


@kernel
def _next_in_claim(demand: Demand, queue: ShareQueue, claim: int) -> int:
    chosen = -1
    least_key = np.inf
    for sector in demand.claim_sectors[demand.first_sector[claim] : demand.first_sector[claim + 1]]:
        # The lower of the standings before and after, so that a sector's only hour is its last to go.
        key = queue.side * sector_standing(demand.standings, sector, queue.hours[sector] + min(queue.side, 0))
        if queue.waiting[sector] and key < least_key:
            chosen = sector
            least_key = key
    return chosen


@kernel
def move_hour(demand: Demand, queue: ShareQueue, sector: int) -> None:
    """Take an hour from the sector or give it one, and put its claim back in order."""
    queue.hours[sector] += queue.side
    final_hours = 0 if queue.side == LOSE else demand.possible[sector]
    queue.waiting[sector] = queue.hours[sector] != final_hours
    claim = demand.claim[sector]
    queue.key[claim] += demand.flow[sector] / demand.whole[claim]
    queue.over_floor[claim] += queue.side * demand.flow[sector]
    if queue.side == GAIN and queue.has_lead[claim] and queue.over_floor[claim] >= 0:
        queue.has_lead[claim] = 0
        queue.key[claim] += FLOOR_LEAD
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
def _is_before(demand: Demand, queue: ShareQueue, claim: int, rival: int) -> bool:
    """Among equal standings the largest claim goes first: an hour is the least part of its day."""
    return (queue.key[claim], -demand.whole[claim]) < (queue.key[rival], -demand.whole[rival])
