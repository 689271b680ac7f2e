"""One choice a property for several days, made by letting in first those that gain most from a change."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np

from scheduling.solver.problem import MAX_LIMIT, Canal, Problem, Sector
from scheduling.solver.search.choice.state import ChoosingSearch
from scheduling.solver.search.model import Ints
from scheduling.solver.search.state import Iterations
from scheduling.solver.search.timed.method import FINING, TimedRun
from scheduling.solver.search.timed.run import pump_jobs
from scheduling.solver.stop import Stop
from scheduling.solver.timed.commitments import Commitments
from scheduling.solver.timed.usage import TimedUsage

# For each tariff that a property has, those that it may take instead. Every list is as long.
Offers = Mapping[str | None, Sequence[str]]


@dataclass(frozen=True)
class StageParams:
    least_gain: float = 0.01  # in parts of its objective: for less, a lot is not asked to change
    first_share: float = 0.03  # of the lots that may change, let in at the first stage
    growth: float = 2.5  # of those that have been let in, from one stage to the next
    stages_at_the_limit: int = 2  # the second fills the places of those that went back
    # The stiffness of each sweep: before any lot is let in, after each stage, and at the end.
    first_sweeps: tuple[float, ...] = tuple(np.geomspace(1, 0.1, 12))
    stage_sweeps: tuple[float, ...] = (0.3, 0.2, 0.15)
    last_sweeps: tuple[float, ...] = tuple(np.geomspace(0.3, 0.05, 8))
    stiffness_of_a_trial: float = 0.1  # at which what a lot would gain is worked out


STAGES = StageParams()


def choose_for_days(
    days: Sequence[Problem],
    offers: Offers,
    fixed: Set[str],
    most_changes: int | None,
    on_progress: Callable[[float], None],
) -> dict[str, int]:
    """Return the properties that should change, the most useful first, each with its place in its list of offers.

    The days have the same windows, and no two properties share a pump. `on_progress` is given the share that is done
    after each sweep, and may raise to end the search.
    """
    problem = _side_by_side(days)
    jobs = pump_jobs(TimedUsage(problem, {}), Commitments())
    if not jobs:
        return {}
    offers_by_tariff = {
        _on_day(number, own): [_on_day(number, name) for name in names]
        for number in range(len(days))
        for own, names in offers.items()
    }
    search = ChoosingSearch(
        problem, jobs, lambda sector: offers_by_tariff[str(sector.tariff)], Commitments(), 0, Stop()
    )
    names = [jobs[pump].sectors[0].sector.property for pump in search.lots.pumps[search.lots.first_pump[:-1]]]
    stages = _Stages(search, np.flatnonzero([name not in fixed for name in names]), most_changes)
    for done, _ in enumerate(stages.sweeps(), 1):
        on_progress(min(done / stages.most_sweeps(), 1))
    return {names[lot]: int(stages.options[lot]) - 1 for lot in stages.let_in if stages.options[lot]}


class _Stages:
    """At each stage the lots that would gain most at the present prices are let in, and the prices then follow."""

    def __init__(self, search: ChoosingSearch, movable: Ints, most_changes: int | None) -> None:
        self.search = search
        search.choosing = search.choosing._replace(compares_money=True)  # nobody is asked to change for a penalty
        self.run = TimedRun(search, search.stop)
        self.movable = movable
        self.sizes = list(_stage_sizes(min(len(movable), math.inf if most_changes is None else most_changes)))
        self.let_in: list[int] = []
        self.options = np.zeros_like(search.all_lots)

    def most_sweeps(self) -> int:
        stages = len(self.sizes) * (len(STAGES.stage_sweeps) + 1)
        return len(STAGES.first_sweeps) + stages + len(STAGES.last_sweeps) + FINING.sweeps

    def sweeps(self) -> Iterations:
        search, run = self.search, self.run
        search.choosing.surcharge[:] = np.inf
        run.solution.wanted[:] = run.rationed
        yield from run.move_prices(np.array(STAGES.first_sweeps))
        for size in self.sizes:
            has_newcomers = self._let_in(size)
            yield
            if not has_newcomers:
                break
            yield from run.move_prices(np.array(STAGES.stage_sweeps))
        if self.let_in:
            yield from run.move_prices(np.array(STAGES.last_sweeps))
            self.options = search.cheapest_options((yield from run.plan_at_the_prices()))

    def _let_in(self, size: int) -> bool:
        """Make those that may change this many, if so many would gain. Return whether any is new."""
        search, run = self.search, self.run
        options = search.options_of(run.solution)
        self.let_in = [lot for lot in self.let_in if options[lot]]
        waiting = self.movable[options[self.movable] == 0]
        search.choosing.surcharge[waiting] = np.inf
        if len(self.let_in) >= size:
            return False
        charges = search.charges(run.prices)._replace(stiffness=STAGES.stiffness_of_a_trial * run.unit_stiffness)
        search.try_every_option(run.solution, charges, waiting)

        least_gains = STAGES.least_gain * search.lot_objectives
        gains = -search.choosing.regret.min(axis=1)
        gaining = waiting[gains[waiting] > least_gains[waiting]]
        newcomers = gaining[np.argsort(-gains[gaining], kind="stable")][: size - len(self.let_in)]
        search.choosing.surcharge[newcomers] = least_gains[newcomers]
        self.let_in += newcomers.tolist()
        return bool(len(newcomers))


def _stage_sizes(most: float) -> Iterator[int]:
    size = math.ceil(most * STAGES.first_share)
    while size < most:
        yield size
        size = math.ceil(size * STAGES.growth)
    yield from [int(most)] * STAGES.stages_at_the_limit


def _on_day(number: int, name: str | None) -> str:
    return str(number) if name is None else f"{number}/{name}"


def _side_by_side(days: Sequence[Problem]) -> Problem:
    """One problem, in which each day's outorga is a canal, and a property has each of its pumps once a day.

    The days share their volume, and water has its mean price.
    """
    sectors: list[Sector] = []
    canals, pumps, tariffs = [], [], {}
    for number, day in enumerate(days):
        sectors += [_sector_on_day(number, sector) for sector in day.sectors]
        canals.append(Canal(_on_day(number, None), None, day.flow_limit))
        canals += [
            Canal(_on_day(number, canal.id), _on_day(number, canal.parent), canal.flow_limit) for canal in day.canals
        ]
        pumps += [replace(pump, id=_on_day(number, pump.id)) for pump in day.pumps]
        tariffs[_on_day(number, None)] = day.energy_price
        tariffs |= {_on_day(number, name): prices for name, prices in day.tariffs.items()}
    volumes = [day.volume_limit for day in days if day.volume_limit is not None]
    return Problem(
        energy_price=days[0].energy_price,
        water_price=[fmean(prices) for prices in zip(*(day.water_price for day in days), strict=True)],
        flow_limit=[MAX_LIMIT] * days[0].window_count,
        sectors=sectors,
        volume_limit=min(sum(volumes), MAX_LIMIT) if len(volumes) == len(days) else None,
        tariffs=tariffs,
        canals=canals,
        window_minutes=days[0].window_minutes,
        pumps=pumps,
    )


def _sector_on_day(number: int, sector: Sector) -> Sector:
    return replace(
        sector,
        id=_on_day(number, sector.id),
        tariff=_on_day(number, sector.tariff),
        canal=_on_day(number, sector.canal),
        pump=sector.pump and _on_day(number, sector.pump),
    )
