"""Find what each limit is worth in each window, by column generation with smoothed duals."""

import math
from dataclasses import dataclass

import numpy as np

from scheduling.solver.search.auto.lagrangian import Relaxation, new_pump_prices, solve_relaxation
from scheduling.solver.search.auto.restricted_master import RestrictedMaster
from scheduling.solver.search.model import Floats, Ints, Model, as_masks
from scheduling.solver.search.state import Search


@dataclass(frozen=True)
class ColumnGenerationParams:
    # The relaxation is solved this far from the master's prices towards the best yet, which stops them swinging.
    smoothing: float = 0.7
    # Each cap on the prices in turn, in mean costs of the same water. If the last is too low, the hours do not fit.
    price_caps: tuple[int, ...] = (1, 8, 64, 512)
    gap_to_raise_cap: float = 1e-2  # relative, between the master and the relaxation
    gap_to_stop: float = 2e-7  # likewise
    overflow_noise: float = 1e-7  # in mean loads of a group
    max_relaxations: int = 400


PARAMS = ColumnGenerationParams()


class ColumnGeneration:
    def __init__(self, search: Search, model: Model, attainable: Ints) -> None:
        self.search = search
        self.model = model
        self.attainable = attainable
        self.master = RestrictedMaster(model, search.unit_cost)
        self.caps_left = list(PARAMS.price_caps)
        self.master.cap_prices(self.caps_left.pop(0))
        self.prices = np.zeros(model.limit.shape)  # the best yet, by row and window, for a unit of flow
        self.pump_prices = new_pump_prices(model)
        self.value = -math.inf  # of the relaxation at `prices`
        self.bound = -math.inf
        self.relaxations = 0
        self.is_done = False

    @property
    def overflows(self) -> bool:
        return self.master.overflow > PARAMS.overflow_noise

    def step(self) -> None:
        """Generate columns, and solve the master again."""
        has_new_columns = self._generate_columns()
        may_raise_cap = self.overflows and bool(self.caps_left)
        tolerance = PARAMS.gap_to_raise_cap if may_raise_cap else PARAMS.gap_to_stop
        if not has_new_columns or self.master.value - self.value <= tolerance * abs(self.value):
            if may_raise_cap:
                self.master.cap_prices(self.caps_left.pop(0))
            else:
                self.is_done = True
        is_solved = self.master.solve(self.search.stop.remaining())
        if not is_solved or self.relaxations >= PARAMS.max_relaxations:
            self.is_done = True

    def crowded_windows(self) -> Ints:
        """By row, a mask. When the hours do not fit, the windows at fault are priced far above any saving."""
        return as_masks(self.master.prices > PARAMS.price_caps[-2] * self.search.unit_cost)

    def bound_for(self, model: Model, attainable: Ints) -> float:
        """Any prices give a bound, also for other hours or costs than they were found for."""
        return solve_relaxation(model, self.search.dp, attainable, self.prices, self.pump_prices.copy()).bound

    def _generate_columns(self) -> bool:
        """Try the smoothed prices, and the master's own if those give nothing. Return whether a column was added."""
        if self.relaxations and self.master.add_columns(self._relax(PARAMS.smoothing)):
            return True
        return self.master.add_columns(self._relax(smoothing=0))

    def _relax(self, smoothing: float) -> Relaxation:
        prices: Floats = smoothing * self.prices + (1 - smoothing) * self.master.prices
        relaxation = solve_relaxation(self.model, self.search.dp, self.attainable, prices, self.pump_prices)
        self.relaxations += 1
        self.bound = max(self.bound, relaxation.bound)
        if relaxation.value > self.value:
            self.prices = prices
            self.value = relaxation.value
        return relaxation
