"""A lower bound on what a pump in free order pays. The programme knows one order at a time, so it proves nothing here.

Each minute pays its part of the window's price, which is no more than the pump's largest flow would. Each sector pays
for its minutes what they cost in its best window, and the least penalty of one block. On top of that the pump, which
has only one minute in each minute, fills the windows in which some sector pays least extra.
"""

import numpy as np

from scheduling.solver.search.model import Floats, Ints, as_bits
from scheduling.solver.search.timed.model import ALLOWED, FIRST_SECTOR, FLOW, ROW, TimedModel, by_pump
from scheduling.solver.times import HOUR


def free_order_bounds(model: TimedModel, minutes: Ints, prices: Floats) -> Floats:
    """By pump, for these minutes of its sectors."""
    is_usable = (as_bits(model.sectors[:, ALLOWED], prices.shape[1]) > 0) & (minutes > 0)[:, None]
    is_usable[:, : model.first_window] = False
    charges = _path_prices(model, prices)[model.sectors[:, ROW]] * model.sectors[:, FLOW, None]
    minute_costs = model.hour_cost / HOUR + charges / model.width
    best = np.where(minutes > 0, minute_costs.min(axis=1, where=is_usable, initial=np.inf), 0)
    penalties = np.where(minutes > 0, model.hour_cost.min(axis=1, where=is_usable, initial=np.inf), 0)

    extra = np.where(is_usable, minute_costs - best[:, None], np.inf)
    least_extra = np.sort(np.minimum.reduceat(extra, model.pumps[:-1, FIRST_SECTOR]), axis=1)
    filled = np.clip(by_pump(model, minutes)[:, None] - model.width * np.arange(prices.shape[1]), 0, model.width)
    extras = (np.where(filled > 0, least_extra, 0) * filled).sum(axis=1)
    return np.asarray(by_pump(model, best * minutes + penalties) + extras)


def _path_prices(model: TimedModel, prices: Floats) -> Floats:
    """By row and window, the row's price and those of the rows above it."""
    summed = prices.copy()
    upstream = model.parent
    while (has_more := upstream >= 0).any():
        summed[has_more] += prices[upstream[has_more]]
        upstream = np.where(has_more, model.parent[upstream], -1)
    return summed
