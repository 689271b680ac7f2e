"""A lower bound on what a pump in free order pays. The programme knows one order at a time, so it proves nothing here.

Each minute pays its part of the window's price, which is no more than the pump's largest flow would, and its part of
the least penalty of a block that could reach the window. With a price on each minute of the pump's own time, the
sectors are independent: each takes its cheapest minutes. Subgradient steps raise that price where they overlap.
"""

import numpy as np

from scheduling.solver.search.model import Floats, Ints, as_bits
from scheduling.solver.search.timed.model import (
    ALLOWED,
    FIRST_SECTOR,
    FLOW,
    IS_IN_A_BLOCK,
    IS_ONE_OF_SEVERAL,
    ROW,
    TimedModel,
    by_pump,
    pump_of_each_sector,
)
from scheduling.solver.times import HOUR

SUBGRADIENT_STEPS = 12
FIRST_STEP = 0.1  # in mean costs of one of the pump's minutes, for each window's length that is overbooked
STEP_DECAY = 0.8


def free_order_bounds(model: TimedModel, minutes: Ints, prices: Floats) -> Floats:
    """By pump, for these minutes of its sectors."""
    windows = np.arange(prices.shape[1])
    is_usable = (as_bits(model.sectors[:, ALLOWED], len(windows)) > 0) & (windows >= model.first_window)
    charges = path_prices(model, prices)[model.sectors[:, ROW]] * model.sectors[:, FLOW, None]
    penalties = _least_penalties(model, minutes) / np.maximum(minutes, 1)[:, None]
    minute_costs = np.where(is_usable, model.hour_cost / HOUR + charges / model.width + penalties, np.inf)
    filled = np.clip(minutes[:, None] - model.width * windows, 0, model.width)  # the cheapest window first

    pump = pump_of_each_sector(model)
    pump_prices = np.zeros((len(model.pumps) - 1, len(windows)))
    bounds = np.zeros(len(pump_prices))
    for step in range(SUBGRADIENT_STEPS):
        costs = minute_costs + pump_prices[pump]
        taken = np.zeros(costs.shape)
        np.put_along_axis(taken, np.argsort(costs, axis=1), filled, axis=1)
        paid = by_pump(model, (np.where(taken > 0, costs, 0) * taken).sum(axis=1))
        bounds = np.maximum(bounds, paid - model.width * pump_prices.sum(axis=1))
        overbooked = by_pump(model, taken) / model.width - 1
        length = FIRST_STEP * STEP_DECAY**step * bounds / np.maximum(by_pump(model, minutes), 1)
        pump_prices = np.maximum(pump_prices + length[:, None] * overbooked, 0)
    return bounds


def _least_penalties(model: TimedModel, minutes: Ints) -> Floats:
    """By sector and window, the least cost of an hour in which a block that runs there could have begun."""
    starting = model.hour_cost.copy()
    starting[:, : model.first_window] = starting.max()
    starting[model.pumps[model.pumps[:, IS_IN_A_BLOCK] > 0, FIRST_SECTOR]] = 0  # a block under way has paid
    least = starting.copy()
    reach = -(-minutes // model.width)
    for back in range(1, min(int(reach.max()), least.shape[1] - 1) + 1):
        np.minimum(least[:, back:], starting[:, :-back], out=least[:, back:], where=(reach >= back)[:, None])
    return np.asarray(least * (1 - model.sectors[:, IS_ONE_OF_SEVERAL, None]))  # its turns may be one block


def path_prices(model: TimedModel, prices: Floats) -> Floats:
    """By row and window, the row's price and those of the rows above it."""
    summed = prices.copy()
    upstream = model.parent
    while (has_more := upstream >= 0).any():
        summed[has_more] += prices[upstream[has_more]]
        upstream = np.where(has_more, model.parent[upstream], -1)
    return summed
