"""Whose turn it is to lose an hour, or to get one: properties by their served share, then sectors by theirs."""

from typing import NamedTuple

import numpy as np

from scheduling.solver.problem import Problem
from scheduling.solver.search.compiler import kernel
from scheduling.solver.search.model import Floats, Ints, Model, limit_units, numbered, run_starts

LOSE, GAIN = -1, 1


class Needs(NamedTuple):
    asked: Ints  # by sector, in hours
    possible: Ints  # by sector: the hours that it could run with the district to itself
    flow: Floats  # by sector, in units and at least one, so that every hour counts
    lot: Ints  # by sector
    lot_sectors: Ints  # the sectors, lot after lot
    lot_start: Ints  # by lot, and one more
    wanted: Floats  # by lot: the volume that it asks for
    volume: int  # the day's limit, in units


class Turns(NamedTuple):
    side: int
    hours: Ints  # by sector
    waiting: Ints  # by sector: 1 until it is passed over
    key: Floats  # by lot: its share times `side`; infinite once it has no sector waiting
    heap: Ints  # the lots, least key first


def build_needs(problem: Problem, model: Model, possible: Ints) -> Needs:
    lot, flow = numbered(each.property for each in problem.sectors), np.maximum(model.flow, 1.0)
    everything = int(model.flow @ model.hours)
    volume = everything if problem.volume_limit is None else int(limit_units(problem.volume_limit, everything))
    wanted = np.maximum(np.bincount(lot, flow * model.hours), 1.0)
    return Needs(model.hours, possible, flow, lot, np.argsort(lot, kind="stable"), run_starts(lot), wanted, volume)


def shares(needs: Needs, hours: Ints) -> Floats:
    return np.asarray(np.bincount(needs.lot, needs.flow * hours) / needs.wanted, np.float64)


def new_turns(needs: Needs, hours: Ints, side: int) -> Turns:
    key = side * shares(needs, hours)
    waiting = hours > 0 if side == LOSE else hours < needs.possible
    return Turns(side, hours, waiting.astype(np.int64), key, np.lexsort((-needs.wanted, key)))


@kernel
def next_sector(needs: Needs, turns: Turns) -> int:
    """The sector whose turn it is, or -1. The caller then calls `take_turn`, or clears its `waiting`."""
    while len(turns.heap) and turns.key[turns.heap[0]] < np.inf:
        lot, chosen, least = turns.heap[0], -1, np.inf
        for sector in needs.lot_sectors[needs.lot_start[lot] : needs.lot_start[lot + 1]]:
            # The smaller of the shares before and after, so that a sector's only hour is its last to go.
            key = turns.side * (turns.hours[sector] + min(turns.side, 0)) / needs.asked[sector]
            if turns.waiting[sector] and key < least:
                chosen, least = sector, key
        if chosen >= 0:
            return chosen
        turns.key[lot] = np.inf
        _sink(needs, turns)
    return -1


@kernel
def take_turn(needs: Needs, turns: Turns, sector: int) -> None:
    turns.hours[sector] += turns.side
    turns.waiting[sector] = turns.hours[sector] != (0 if turns.side == LOSE else needs.possible[sector])
    turns.key[needs.lot[sector]] += needs.flow[sector] / needs.wanted[needs.lot[sector]]
    _sink(needs, turns)


@kernel
def _sink(needs: Needs, turns: Turns) -> None:
    heap, place = turns.heap, 0
    while True:
        child = 2 * place + 1
        if child >= len(heap):
            break
        if child + 1 < len(heap) and _is_before(needs, turns, heap[child + 1], heap[child]):
            child += 1
        if not _is_before(needs, turns, heap[child], heap[place]):
            return
        heap[place], heap[child] = heap[child], heap[place]
        place = child


@kernel
def _is_before(needs: Needs, turns: Turns, lot: int, other: int) -> bool:
    """Among equal shares the largest property goes first: an hour is the least part of its day."""
    return (turns.key[lot], -needs.wanted[lot]) < (turns.key[other], -needs.wanted[other])
