"""The third step of storing a plan: add its lines up, for each service order and for the day."""

from collections import Counter
from decimal import ROUND_HALF_UP, Decimal
from statistics import fmean
from typing import NamedTuple

from irrigation.district.rules.limits import UNLIMITED
from scheduling.models.stored_lists import Shortage, StoredCanal, StoredRestriction, WhatIfFindings
from scheduling.planning.stored_bound import permitted_m3
from scheduling.schedules.explanation import ExplainedPlan, SectorLine
from scheduling.solver.usage import Obstacle, Usage

CENTAVO = Decimal("0.01")


class Totals(NamedTuple):
    """The fields that a schedule and a service order share."""

    volume_m3: Decimal
    unserved_m3: Decimal
    energy_kwh: Decimal
    cost: Decimal
    hours: int
    cheap_hours: int
    unserved_hours: int


class DayTotals(NamedTuple):
    totals: Totals
    by_property: dict[int, Totals]
    sector_count: int
    baseline_cost: float
    permitted_m3: float
    shortages: list[Shortage]
    restrictions: list[StoredRestriction]
    canals: list[StoredCanal]
    # A value a window:
    energy_prices: list[float]
    flow_limits: list[float]
    flows: list[float]

    def as_findings(self) -> WhatIfFindings:
        return WhatIfFindings(
            cost=float(self.totals.cost),
            volume_m3=float(self.totals.volume_m3),
            hours=float(self.totals.hours),
            cheap_hours=float(self.totals.cheap_hours),
            unserved_hours=float(self.totals.unserved_hours),
            flows=self.flows,
            flow_limits=self.flow_limits,
        )


def total_day(explained: ExplainedPlan) -> DayTotals:
    problem = explained.day_problem.problem
    every_line = [line for lines in explained.lines.values() for line in lines]
    return DayTotals(
        totals=total_lines(every_line),
        by_property={property_id: total_lines(lines) for property_id, lines in explained.lines.items()},
        sector_count=len(every_line),
        baseline_cost=_baseline_cost(explained),
        permitted_m3=permitted_m3(problem),
        shortages=_shortages(every_line),
        restrictions=_restrictions(explained),
        canals=_canals(explained),
        energy_prices=list(problem.energy_price),
        flow_limits=list(problem.flow_limit),
        flows=_flows(explained.usage, None),
    )


def total_lines(lines: list[SectorLine]) -> Totals:
    zero = Decimal(0)
    return Totals(
        volume_m3=sum((line.demand.flow_m3h * line.hours for line in lines), zero),
        unserved_m3=sum((line.demand.flow_m3h * line.unserved_hours for line in lines if line.causes), zero),
        energy_kwh=sum((line.demand.power_kw * line.hours for line in lines), zero),
        cost=sum((line.cost for line in lines), zero).quantize(CENTAVO, ROUND_HALF_UP),
        hours=sum(line.hours for line in lines),
        cheap_hours=sum(line.cheap_hours for line in lines),
        unserved_hours=sum(line.unserved_hours for line in lines if line.causes),
    )


def _shortages(lines: list[SectorLine]) -> list[Shortage]:
    hours, sectors = Counter[Obstacle](), Counter[Obstacle]()
    for line in lines:
        hours.update(line.causes)
        sectors.update(line.causes.keys())
    return [Shortage(cause.rule, cause.name, count, sectors[cause]) for cause, count in hours.most_common()]


def _restrictions(explained: ExplainedPlan) -> list[StoredRestriction]:
    limits, paths = explained.day_problem.rules.limits, explained.usage.paths
    canal_names = {canal.id: canal.name for canal in limits.canals}
    stored = []
    for restriction, windows in limits.restrictions.items():
        canal_name = canal_names.get(restriction.canal_id or 0, "")
        fed_by_it = [canal.id for canal in limits.canals if canal_name in paths[canal.name]]
        stored.append(
            StoredRestriction(
                kind=restriction.kind,
                amount=None if restriction.amount is None else float(restriction.amount),
                reason=restriction.reason,
                canal_name=canal_name,
                canal_ids=fed_by_it if canal_name else None,
                windows=windows,
            )
        )
    return stored


def _canals(explained: ExplainedPlan) -> list[StoredCanal]:
    usage = explained.usage
    return [
        StoredCanal(
            id=canal.id,
            name=canal.name,
            parent=canal.parent_id,
            flows=_flows(usage, canal.name),
            limits=[None if limit >= UNLIMITED else limit for limit in usage.limits[canal.name]],
        )
        for canal in explained.day_problem.rules.limits.canals
    ]


def _flows(usage: Usage, canal_name: str | None) -> list[float]:
    return [round(load, 3) for load in usage.load[canal_name]]


def _baseline_cost(explained: ExplainedPlan) -> float:
    """What the same hours would cost if they were spread evenly over the open windows."""
    rules = explained.day_problem.rules
    open_windows = [window for window, flow in enumerate(rules.limits.flows) if flow]
    energy, water = {}, {}
    for name, prices in rules.prices.items():
        usable = [prices[window] for window in open_windows if not prices[window].is_closed] or prices
        energy[name or None] = fmean(price.energy for price in usable)
        water[name or None] = fmean(price.water for price in usable)
    cost = 0.0
    for sector in explained.day_problem.problem.sectors:
        hour_cost = sector.power * energy[sector.tariff] + sector.flow * water[sector.tariff]
        cost += len(explained.usage.windows[sector.id]) * hour_cost
    return cost
