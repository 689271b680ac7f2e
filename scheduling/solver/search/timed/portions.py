"""A *portion* is a pump's sectors that have priority, or the rest of them. Its sectors lose and gain in proportion.

Pump p has the portions 2p, without priority, and 2p + 1, with it. Either may be empty.
"""

import numpy as np

from scheduling.solver.search.model import Floats, Ints
from scheduling.solver.search.timed.model import HAS_PRIORITY, TimedModel, pump_of_each_sector

ORDINARY, PRIORITY = slice(0, None, 2), slice(1, None, 2)  # these take a value a pump out of a value a portion


class Portions:
    def __init__(self, model: TimedModel) -> None:
        self.step = model.step
        self.of_sector = 2 * pump_of_each_sector(model) + model.sectors[:, HAS_PRIORITY]
        self.pump, self.has_priority = np.divmod(np.arange(2 * (len(model.pumps) - 1)), 2)
        self._sectors = np.argsort(self.of_sector, kind="stable")

    def sums(self, by_sector: Ints | Floats) -> Floats:
        return np.asarray(np.bincount(self.of_sector, by_sector, len(self.pump)), np.float64)

    def minutes(self, by_sector: Ints) -> Ints:
        return self.sums(by_sector).astype(np.int64)

    def apportion(self, weights: Ints, totals: Ints) -> Ints:
        """Share each portion's total, which is at most the sum of its weights, among its sectors in proportion."""
        portion, in_order = self.of_sector[self._sectors], weights[self._sectors]
        sums = self.minutes(weights)
        up_to = np.cumsum(in_order) - (np.cumsum(sums) - sums)[portion]
        whole = np.maximum(sums, 1)[portion]
        steps = totals[portion] // self.step
        minutes = np.zeros_like(weights)
        minutes[self._sectors] = (up_to * steps // whole - (up_to - in_order) * steps // whole) * self.step
        return minutes
