"""What each lot may choose, as the arrays that kernels read. A lot's *option* 0 is to keep the tariffs that it has."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduling.solver.problem import Problem, Sector
from scheduling.solver.search.model import Floats, Ints, group_numbers, group_starts
from scheduling.solver.timed.commitments import PumpJob

# The tariff that a sector would have under each option from 1 on. It has as many for every sector.
TariffsOnOffer = Callable[[Sector], Sequence[str | None]]


class OptionCosts(NamedTuple):
    """An hour of a sector costs `base[sector] + power[sector] · energy[tariff[sector, option]]`."""

    base: Floats  # by sector and window
    power: Floats  # by sector
    energy: Floats  # by tariff and window
    tariff: Ints  # by sector and option

    def hour_cost(self, option: Ints | int) -> Floats:
        """By sector and window, under one option or each sector's own."""
        tariff = self.tariff[np.arange(len(self.tariff)), option]
        return np.asarray(self.base + self.power[:, None] * self.energy[tariff])

    def least_hour_cost(self) -> Floats:
        """As if a sector could choose again in every window."""
        offers, offer_of_sector = np.unique(self.tariff, axis=0, return_inverse=True)
        return np.asarray(self.base + self.power[:, None] * self.energy[offers].min(axis=1)[offer_of_sector])

    def weighted(self, weights: Floats) -> "OptionCosts":
        """Stretch each sector's costs above the least that it could pay by its weight."""
        least = self.least_hour_cost().min(axis=1, keepdims=True)
        return self._replace(base=least + weights[:, None] * (self.base - least), power=weights * self.power)


class Lots(NamedTuple):
    """A *lot* is what chooses as one: a property, or the properties that share pumps."""

    of_pump: Ints
    pumps: Ints  # lot after lot
    first_pump: Ints  # by lot, and one more: where its pumps begin in `pumps`
    is_shared: NDArray[np.bool_]  # by lot: whether it is several properties


def option_costs(problem: Problem, sectors: list[Sector], on_offer: TariffsOnOffer) -> OptionCosts:
    index_of = {None: 0} | {name: index for index, name in enumerate(problem.tariffs, 1)}
    tariffs = [[index_of[name] for name in (sector.tariff, *on_offer(sector))] for sector in sectors]
    return OptionCosts(
        base=np.outer(np.array([sector.flow for sector in sectors], np.float64), problem.water_price),
        power=np.array([sector.power for sector in sectors], np.float64),
        energy=np.array([problem.energy_price, *problem.tariffs.values()], np.float64),
        tariff=np.array(tariffs, np.int64),
    )


def group_into_lots(jobs: list[PumpJob]) -> Lots:
    joined_to: dict[str, str] = {}

    def leader(name: str) -> str:
        while name in joined_to:
            name = joined_to[name]
        return name

    for job in jobs:
        first, *others = sorted({leader(item.sector.property) for item in job.sectors})
        joined_to.update(dict.fromkeys(others, first))
    leaders = [leader(job.sectors[0].sector.property) for job in jobs]
    of_pump = group_numbers(leaders)
    shared = set(joined_to.values())
    is_shared = np.array([name in shared for name in dict.fromkeys(leaders)])
    return Lots(of_pump, np.argsort(of_pump, kind="stable"), group_starts(of_pump), is_shared)
