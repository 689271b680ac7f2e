"""The timed search where each lot also chooses its tariff."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from scheduling.solver.plan import Plan
from scheduling.solver.problem import Problem
from scheduling.solver.search.choice.hourly_bound import hourly_bounds
from scheduling.solver.search.choice.lot_response import Choosing, respond_by_lot
from scheduling.solver.search.choice.options import OptionCosts, TariffsOnOffer, group_into_lots, option_costs
from scheduling.solver.search.model import Floats, Ints, build_model, group_numbers
from scheduling.solver.search.pump_dp import PumpDP, new_pump_dp
from scheduling.solver.search.state import SUM_NOISE
from scheduling.solver.search.timed.best_response import Charges, Sweep
from scheduling.solver.search.timed.model import TimedModel, pump_of_each_sector
from scheduling.solver.search.timed.sequence_states import EXACT
from scheduling.solver.search.timed.solution import TimedSolution, costs_by_pump, empty_solution
from scheduling.solver.search.timed.state import TimedSearch
from scheduling.solver.stop import Stop
from scheduling.solver.timed.commitments import Commitments, PumpJob
from scheduling.solver.timed.usage import TimedUsage, timed_plan
from scheduling.solver.times import Times


@dataclass(frozen=True)
class ShortlistParams:
    """Trying an option costs as much as a sweep without choices, so a lot tries only some in each."""

    nearest: int = 2  # the other options that came closest to its own when they were last tried
    stalest_every: int = 2  # once in so many sweeps, also the one that it has not tried for longest
    most_regret: float = 0.03  # in parts of its objective: a nearest option that was worse by more is left out


SHORTLIST = ShortlistParams()


class ChoosingSearch(TimedSearch):
    """Nothing is fixed: no window has begun, and no pump is pinned."""

    def __init__(
        self,
        problem: Problem,
        jobs: list[PumpJob],
        on_offer: TariffsOnOffer,
        commitments: Commitments,
        seed: int,
        stop: Stop,
    ) -> None:
        super().__init__(problem, jobs, TimedUsage(problem, {}), commitments, seed, stop)
        self.stop = stop
        if problem.is_in_whole_hours:
            self.mode = EXACT  # which is no slower there, and has a pump in free order try another in every sweep
        self.sectors = [item.sector for job in jobs for item in job.sectors]
        self.pump_of_sector = pump_of_each_sector(self.model)
        self.lots = group_into_lots(jobs)
        self.true_costs = option_costs(problem, self.sectors, on_offer)
        weights = np.array([problem.weights.get(sector.property, 1) for sector in self.sectors], np.float64)
        self.weighted_costs = self.true_costs.weighted(weights) if problem.weights else self.true_costs
        self.lot_objectives = self.by_lot(costs_by_pump(self.true_model, self.uncontended)[1])

        shape = len(self.lot_objectives), self.true_costs.tariff.shape[1]
        self.choosing = Choosing(
            lot_pumps=self.lots.pumps,
            first_pump=self.lots.first_pump,
            is_tried=np.zeros(shape, np.bool_),
            surcharge=np.zeros(shape[0]),
            regret=np.zeros(shape),
            orders=np.tile(self.uncontended.sequence, (shape[1], 1)),
            kept=empty_solution(self.model, self.room),
            compares_money=False,
        )
        self.all_lots = np.arange(shape[0])
        self.responses = np.zeros(shape[0], np.int64)  # by lot, so far
        self.tried_in = np.zeros(shape, np.int64)  # by lot and option: which of those last tried it; 0 for none
        self.working_hour_cost = self.model.hour_cost.copy()

    def by_lot(self, by_pump: Floats) -> Floats:
        return np.bincount(self.lots.of_pump, by_pump).astype(np.float64)

    def options_of(self, solution: TimedSolution) -> Ints:
        """By lot."""
        return solution.option[self.lots.pumps[self.lots.first_pump[:-1]]]

    def priced(self, model: TimedModel, solution: TimedSolution) -> TimedModel:
        return model._replace(hour_cost=self._costs_of(model).hour_cost(solution.option[self.pump_of_sector]))

    def _costs_of(self, model: TimedModel) -> OptionCosts:
        return self.true_costs if model is self.true_model else self.weighted_costs

    def respond_freely(self, solution: TimedSolution, charges: Charges, sweep: Sweep, pumps: Ints) -> None:
        """A lot responds when its first pump would."""
        lots = self.lots.of_pump[pumps]
        lots = lots[self.lots.pumps[self.lots.first_pump[lots]] == pumps]
        self._shortlist(lots, self.options_of(solution)[lots], counts=not sweep.only_overflowing)
        self._respond_by_lot(solution, charges, sweep, lots)

    def try_every_option(self, solution: TimedSolution, charges: Charges, lots: Ints) -> None:
        self.responses[lots] += 1
        self.choosing.is_tried[lots] = True
        self.tried_in[lots] = self.responses[lots, None]
        self._respond_by_lot(solution, charges, self.sweep(), lots)

    def _shortlist(self, lots: Ints, had: Ints, counts: bool) -> None:
        rows = np.arange(len(lots))
        surcharge = self.choosing.surcharge[lots]
        regret = self.choosing.regret[lots] - self.choosing.regret[lots, had][:, None]
        regret[rows, had] = np.inf
        is_tried = np.zeros(regret.shape, np.bool_)
        np.put_along_axis(is_tried, np.argsort(regret, axis=1)[:, : SHORTLIST.nearest], True, axis=1)
        is_tried &= regret <= (SHORTLIST.most_regret * self.lot_objectives[lots] + surcharge)[:, None]
        tried_in = self.tried_in[lots]
        tried_in[rows, had] = self.responses[lots] + 1
        is_due = (self.responses[lots] + lots) % SHORTLIST.stalest_every == 0
        is_tried[rows, tried_in.argmin(axis=1)] |= is_due | (tried_in.min(axis=1) == 0)
        is_tried[np.isinf(surcharge)] = False
        self.choosing.is_tried[lots] = is_tried
        if counts:
            self.responses[lots] += 1
            self.tried_in[lots] = np.where(is_tried, self.responses[lots, None], tried_in)

    def _respond_by_lot(self, solution: TimedSolution, charges: Charges, sweep: Sweep, lots: Ints) -> None:
        self.check_wanted(solution.wanted)
        model, costs = self.model._replace(hour_cost=self.working_hour_cost), self._costs_of(self.model)
        respond_by_lot(model, self.dp, solution, self.steadiness, charges, sweep, costs, self.choosing, lots, self.rng)

    def offer(self, solution: TimedSolution) -> None:
        super().offer(solution._replace(option=self.cheapest_options(solution)[self.lots.of_pump]))

    def cheapest_options(self, solution: TimedSolution) -> Ints:
        """By lot, for the times that it has. It keeps its own tariffs unless another is cheaper."""
        costs = self.true_costs
        models = (self.model._replace(hour_cost=costs.hour_cost(option)) for option in range(costs.tariff.shape[1]))
        totals = (costs_by_pump(model, solution) for model in models)
        compared = (money if self.choosing.compares_money else objective for money, objective in totals)
        values = np.column_stack([self.by_lot(by_pump) for by_pump in compared])
        values[:, 1:] += (self.choosing.surcharge + SUM_NOISE * values[:, 0])[:, None]
        return np.asarray(values.argmin(axis=1), np.int64)

    def least_paid(self, minutes: Ints, prices: Floats) -> float:
        """Each lot pays its least over the options. Properties that share a pump may choose apart, and more freely."""
        costs = self.true_costs
        is_contended = self.uncontended.room.min() < 0
        if is_contended and not prices.any():  # a bound that is weak anyway, so it had better be quick
            return float(self.least_by_pump(self._at(costs.least_hour_cost()), minutes, prices).sum())
        least = np.full(len(self.lot_objectives), np.inf)
        for option in range(costs.tariff.shape[1]):
            if option and self.stop.interrupts():
                return 0.0
            least = np.minimum(least, self._least_by_lot(costs.hour_cost(option), minutes, prices))
        if self.lots.is_shared.any():
            least = np.where(self.lots.is_shared, self._least_by_lot(costs.least_hour_cost(), minutes, prices), least)
        return float(least.sum())

    def _at(self, hour_cost: Floats) -> TimedModel:
        return self.true_model._replace(hour_cost=hour_cost)

    def _least_by_lot(self, hour_cost: Floats, minutes: Ints, prices: Floats) -> Floats:
        model = self._at(hour_cost)
        if self.problem.is_timed:
            return self.by_lot(self.least_by_pump(model, minutes, prices))
        values = hourly_bounds(model, self._pump_dp, self.first_turn, minutes, prices, self.stop)
        if np.isnan(values).any():
            values = np.where(np.isnan(values), self.least_by_pump(model, minutes, prices), values)
        return self.by_lot(values)

    @cached_property
    def _pump_dp(self) -> PumpDP:
        return new_pump_dp(build_model(replace(self.problem, sectors=self.sectors[:1])))

    @cached_property
    def first_turn(self) -> Ints:
        """By sector of the model, which holds one of the problem's once for each of its turns."""
        numbers = group_numbers(sector.id for sector in self.sectors)
        return np.unique(numbers, return_index=True)[1][numbers]

    def options_by_property(self, solution: TimedSolution) -> dict[str, int]:
        """Of those that change."""
        options = solution.option[self.pump_of_sector].tolist()
        return {sector.property: option for sector, option in zip(self.sectors, options, strict=True) if option}

    def plan_of(self, times: Times) -> Plan:
        choices = self.problem.tariff_choices
        chosen = {name: choices[option - 1] for name, option in self.options_by_property(self.best).items()}
        elsewhere = {sector.property for sector in self.sectors if sector.tariff != chosen.get(sector.property)}
        chosen = {name: tariff for name, tariff in chosen.items() if name in elsewhere}
        return replace(timed_plan(self.problem.with_tariffs(chosen), times, "auto"), chosen_tariffs=chosen)
