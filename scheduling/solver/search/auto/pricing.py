"""Find what each limit is worth in each window, by the method of multipliers over the pumps' mixtures."""

import math
from collections.abc import Generator
from copy import deepcopy
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from scheduling.solver.search.auto.lagrangian import solve_relaxation
from scheduling.solver.search.auto.mixtures import Mixtures, improve_mixtures, new_mixtures
from scheduling.solver.search.model import Floats, Ints, Model, as_masks, mean_flow
from scheduling.solver.search.state import Search


@dataclass(frozen=True)
class PricingParams:
    # In costs of a unit of flow, for an excess of the geometric mean of the limit and a sector's flow.
    stiffness: float = 0.15
    sweeps_a_search: int = 3  # see `improve_mixtures`
    least_pumps_a_step: int = 400  # a step is one search, or in a smaller district as many as make this up
    most_searches_a_step: int = 20


@dataclass(frozen=True)
class ShortageParams:
    """To see whether the hours fit at all, the limits are made so stiff that cost no longer counts."""

    tolerable_excess: float = 0.05  # in mean flows of a sector: mixtures with no more are taken to fit
    stiffening: float = 3  # a step
    steps: int = 16
    crowded_price: float = 0.01  # of the highest: a window with such a price is at fault


PARAMS = PricingParams()
SHORTAGE = ShortageParams()


class Shortage(NamedTuple):
    mixtures: Mixtures  # that overflow as little as they can
    crowded_windows: Ints  # by row, a mask


class Pricing:
    """`attainable` has the model's hours or more, and keeps every rule but the limits."""

    def __init__(self, search: Search, model: Model, attainable: Ints) -> None:
        self.search = search
        self.model = model
        self.attainable = attainable
        self.pumps = np.flatnonzero(np.bincount(model.pump, model.hours))
        self.mean_flow = mean_flow(model)
        uncontended = solve_relaxation(model, search.dp, attainable, np.zeros(model.limit.shape))
        self.first_bound = uncontended.bound
        self.mixtures = new_mixtures(model, uncontended.masks, uncontended.objectives)
        largest_limits = np.maximum(model.limit.max(axis=1), self.mean_flow)
        self.mixtures.stiffness[:] = PARAMS.stiffness * search.unit_cost / np.sqrt(largest_limits * self.mean_flow)
        self.error = math.inf  # relative: about how far the bound at these prices is below the best that any give

    @property
    def prices(self) -> Floats:
        """By row and window, for a unit of flow."""
        return self.mixtures.prices

    def step(self) -> None:
        mixtures = self.mixtures
        regret = self._step(mixtures)
        objective = float(np.sum(mixtures.weights * np.where(mixtures.weights > 0, mixtures.objectives, 0)))
        error = regret + float(np.sum(mixtures.prices * np.abs(mixtures.excess)))
        self.error = error / objective if objective else error

    def find_shortage(self) -> Generator[None, None, Shortage | None]:
        """The hours cannot fit if some prices give a relaxation above what the dearest plan would cost."""
        mixtures = deepcopy(self.mixtures)
        for _ in range(SHORTAGE.steps):
            if mixtures.excess.max() <= SHORTAGE.tolerable_excess * self.mean_flow:
                return None
            mixtures.stiffness[:] *= SHORTAGE.stiffening
            self._step(mixtures)
            yield
        dearest_objective = 2 * float(self.model.hour_cost.max(axis=1) @ self.model.hours)
        if solve_relaxation(self.model, self.search.dp, self.attainable, mixtures.prices).value <= dearest_objective:
            return None
        return Shortage(mixtures, as_masks(mixtures.prices > SHORTAGE.crowded_price * mixtures.prices.max()))

    def _step(self, mixtures: Mixtures) -> float:
        searches = min(math.ceil(PARAMS.least_pumps_a_step / max(len(self.pumps), 1)), PARAMS.most_searches_a_step)
        dp, rng = self.search.dp, self.search.rng
        return improve_mixtures(self.model, dp, mixtures, self.pumps, searches, PARAMS.sweeps_a_search, rng)
