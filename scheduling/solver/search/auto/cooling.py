"""A *round* of annealing: it cools once from hot to cold, while the limits harden from the smallest canal up."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from scheduling.solver.search.auto.annealing import Step, anneal
from scheduling.solver.search.auto.annealing_state import AnnealingState, new_annealing_state
from scheduling.solver.search.auto.neighbours import Neighbours
from scheduling.solver.search.auto.pricing import Pricing
from scheduling.solver.search.model import Floats
from scheduling.solver.search.solution import Solution


@dataclass(frozen=True)
class CoolingSchedule:
    """A step is one iteration: many moves at one temperature."""

    start_temperatures: tuple[float, ...] = (0.0005, 0.002, 0.001, 0.008)  # of each round in turn, in costs of an hour
    cooling: float = 0.05  # a round's last temperature over its first
    start_fine_decay: float = 0.3  # see `update_fines`; it falls to 0 over a round, which drives the overflow out
    first_steps: int = 6
    growth: float = 1.6  # a round's steps over those of the one before
    max_growths: int = 99  # keeps that power finite
    max_steps: int = 300
    usual_moves: int = 2000  # in a step
    max_moves_a_sector: int = 50  # which makes them fewer in a small district
    max_sectors_a_move: int = 8  # which makes them more in a large one
    fine_updates: int = 600  # in a round, unless that leaves fewer or more moves between two than these:
    moves_an_update: tuple[int, int] = (20, 200)
    # The highest fine at a round's start and end, in costs of the same water. Where the limits are full to the last
    # drop, higher ones chase the overflow from window to window at any cost.
    most_fines: tuple[float, float] = (1, 10)
    closing_steps: int = 12  # at most, after a round that ends with overflow
    closing_growth: float = 2  # of the highest fine, in each of those

    def steps(self, round_number: int) -> int:
        return int(min(self.first_steps * self.growth ** min(round_number, self.max_growths), self.max_steps))

    def moves(self, sectors: int) -> int:
        return max(min(self.max_moves_a_sector * sectors, self.usual_moves), sectors // self.max_sectors_a_move)

    def progress(self, round_number: int, step_number: int) -> float:
        return min(step_number / (self.steps(round_number) - 1), 1.0)

    def step(self, pricing: Pricing, round_number: int, step_number: int) -> Step:
        unit_cost = pricing.search.unit_cost
        moves, steps = self.moves(len(pricing.model.flow)), self.steps(round_number)
        progress = self.progress(round_number, step_number)
        start_temperature = self.start_temperatures[round_number % len(self.start_temperatures)]
        first_fine, last_fine = self.most_fines
        closing = self.closing_growth ** max(step_number + 1 - steps, 0)
        return Step(
            moves=moves,
            temperature=pricing.mean_flow * unit_cost * start_temperature * math.pow(self.cooling, progress),
            moves_an_update=int(np.clip(moves * steps // self.fine_updates, *self.moves_an_update)),
            fine_decay=self.start_fine_decay * (1 - progress) ** 2,
            most_fine=unit_cost * first_fine * math.pow(last_fine / first_fine, progress) * closing,
        )


@dataclass(frozen=True)
class LimitParams:
    last_hardening: float = 0.8  # how far through a round the limit with most sectors turns hard
    first_stiffness: float = 4  # of a soft limit, over the one that it was priced with
    stiffening: float = 10  # until it turns hard
    focus: float = 0.9  # the share of the leaders that are drawn by what their hard limits lose
    least_loss: float = 0.05  # in mean flows of a sector: a window counts as if it were this much further from full


SCHEDULE = CoolingSchedule()
LIMITS = LimitParams()


def cool(
    pricing: Pricing, neighbours: Neighbours, start: Solution, round_number: int
) -> Iterator[tuple[AnnealingState, bool]]:
    """Yield the state after each step, and whether it has cooled."""
    search, model = pricing.search, pricing.model
    state = new_annealing_state(model, start, pricing.prices, search.unit_cost, pricing.mean_flow)
    hardens_at = _hardening_times(pricing, neighbours)
    steps = SCHEDULE.steps(round_number)
    for number in range(steps + SCHEDULE.closing_steps):
        if number >= steps and not state.counters.overflows:
            return
        progress = SCHEDULE.progress(round_number, number)
        is_soft = progress < hardens_at
        stiffening = LIMITS.first_stiffness * LIMITS.stiffening ** (progress / hardens_at[is_soft])
        state.stiffness[:] = 0
        state.stiffness[is_soft] = stiffening * pricing.mixtures.stiffness[is_soft]
        neighbours.chances[:] = np.cumsum(_leader_chances(state, neighbours, pricing.mean_flow))
        anneal(model, search.dp, state, neighbours, search.rng, SCHEDULE.step(pricing, round_number, number))
        yield state, number >= steps - 1


def _hardening_times(pricing: Pricing, neighbours: Neighbours) -> Floats:
    """By row, a share of the round. Those about as small as the smallest that has a price are hard from the start."""
    sizes = np.log(np.maximum(neighbours.sectors, 1))
    always_hard = sizes[pricing.prices.any(axis=1)].min(initial=sizes[0]) + 1
    return np.asarray(
        LIMITS.last_hardening * np.sqrt(np.maximum(sizes - always_hard, 0) / max(sizes[0] - always_hard, 1))
    )


def _leader_chances(state: AnnealingState, neighbours: Neighbours, mean_flow: float) -> Floats:
    """By row. A hard limit loses the price of its spare room, and the price and fine of its overflow."""
    room = state.solution.room
    losses = state.prices * (np.abs(room) + LIMITS.least_loss * mean_flow)
    losses += np.where(room < 0, state.fines * (state.fixed_overflow - room), 0)
    chances = np.where((state.stiffness == 0) & (neighbours.sectors > 0), losses.sum(axis=1), 0.0)
    chances *= LIMITS.focus / (chances.sum() or 1)
    chances[0] += 1 - LIMITS.focus
    return chances
