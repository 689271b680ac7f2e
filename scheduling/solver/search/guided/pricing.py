"""Find what each limit is worth in each window, by column generation."""

import math

import numpy as np

from scheduling.solver.search.guided.master import Master
from scheduling.solver.search.guided.sweep import Sweep, new_tolls, sweep
from scheduling.solver.search.model import Floats, Ints, Model, as_masks
from scheduling.solver.search.state import Search

SMOOTHING = 0.7  # a sweep is made this far from the master's prices towards the best yet, which stops them swinging
CAPS = (1, 8, 64, 512)  # on the prices, in mean costs of the same water. If the last is too low, the hours do not fit
CLOSE_ENOUGH = 2e-7
MOST_SWEEPS = 400


class Pricing:
    def __init__(self, search: Search, model: Model, reach: Ints) -> None:
        self.search, self.model, self.reach = search, model, reach
        self.master = Master(model, search.unit_cost)
        self.caps = list(CAPS)
        self.master.cap_prices(self.caps.pop(0))
        self.prices = np.zeros(model.limit.shape)  # the best yet, by row and window, for a unit of flow
        self.tolls = new_tolls(model)
        self.value = self.bound = -math.inf
        self.sweeps, self.is_done = 0, False

    @property
    def overflows(self) -> bool:
        return self.master.overflow > 1e-7

    def step(self) -> None:
        """Sweep, and solve the master again."""
        added = any(self.master.add(self._sweep(share)) for share in ((SMOOTHING, 0) if self.sweeps else (0,)))
        gap = self.master.value - self.value
        if not added or gap <= (1e-2 if self.overflows and self.caps else CLOSE_ENOUGH) * abs(self.value):
            if self.overflows and self.caps:
                self.master.cap_prices(self.caps.pop(0))
            else:
                self.is_done = True
        solved = self.master.solve(self.search.stop.remaining())
        self.is_done |= not solved or self.sweeps >= MOST_SWEEPS

    def crowded_windows(self) -> Ints:
        """By row. When the hours do not fit, the windows at fault are priced far above any saving."""
        return as_masks(self.master.prices > CAPS[-2] * self.search.unit_cost)

    def bound_for(self, model: Model, reach: Ints) -> float:
        """Any prices give a bound, also for other hours or costs than they were found for."""
        return sweep(model, self.search.table, reach, self.prices, self.tolls.copy()).bound

    def _sweep(self, smoothing: float) -> Sweep:
        prices: Floats = smoothing * self.prices + (1 - smoothing) * self.master.prices
        answers = sweep(self.model, self.search.table, self.reach, prices, self.tolls)
        self.sweeps += 1
        self.bound = max(self.bound, answers.bound)
        if answers.value > self.value:
            self.prices, self.value = prices, answers.value
        return answers
