"""The third step of storing a plan: add its lines up, for each service order and for the day."""

from collections import Counter
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal
from statistics import fmean
from typing import NamedTuple

from irrigation.district.models.events import closure_id
from irrigation.district.rules.limits import UNLIMITED
from scheduling.models.schedules import THOUSANDTH
from scheduling.models.stored_lists import Shortage, StoredCanal, StoredRestriction, WhatIfFindings
from scheduling.planning.stored_bound import permitted_m3
from scheduling.schedules.effort import Effort, effort_of, night_minutes
from scheduling.schedules.explanation import OVER_QUOTA, ExplainedPlan, SectorLine
from scheduling.schedules.stored_events import stored_events
from scheduling.solver.times import HOUR, hours_rounded_up
from scheduling.solver.usage import Loads, Obstacle

CENTAVO = Decimal("0.01")
COST_DIGITS = 12  # a sum of sixtieths is cut to these first, so that half a centavo is seen as one


class Totals(NamedTuple):
    """The fields that a schedule and a service order share."""

    volume_m3: Decimal
    unserved_m3: Decimal
    energy_kwh: Decimal
    cost: Decimal
    minutes: int
    cheap_minutes: int
    unserved_minutes: int

    def as_fields(self) -> dict[str, object]:
        return self._asdict() | {
            "hours": hours_rounded_up(self.minutes),
            "cheap_hours": hours_rounded_up(self.cheap_minutes),
            "unserved_hours": hours_rounded_up(self.unserved_minutes),
        }


class DayTotals(NamedTuple):
    totals: Totals
    by_property: dict[int, Totals]
    efforts: dict[int, Effort]  # by property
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
            hours=self.totals.minutes / HOUR,
            cheap_hours=self.totals.cheap_minutes / HOUR,
            unserved_hours=self.totals.unserved_minutes / HOUR,
            flows=self.flows,
            flow_limits=self.flow_limits,
            visits=sum(effort.visits for effort in self.efforts.values()),
            lots_woken=sum(effort.night_visits > 0 for effort in self.efforts.values()),
        )


def total_day(explained: ExplainedPlan) -> DayTotals:
    problem = explained.day_problem.problem
    every_line = [line for lines in explained.lines.values() for line in lines]
    night = night_minutes(explained.day_problem.day)
    return DayTotals(
        totals=total_lines(every_line),
        by_property={property_id: total_lines(lines) for property_id, lines in explained.lines.items()},
        efforts={property_id: effort_of(lines, night) for property_id, lines in explained.lines.items()},
        sector_count=len(every_line),
        baseline_cost=_baseline_cost(explained),
        permitted_m3=permitted_m3(problem),
        shortages=_shortages(every_line),
        restrictions=_restrictions(explained) + stored_events(explained),
        canals=_canals(explained),
        energy_prices=list(problem.energy_price),
        flow_limits=list(problem.flow_limit),
        flows=_flows(explained.loads, None),
    )


def total_lines(lines: list[SectorLine]) -> Totals:
    cost = sum((line.cost for line in lines), Decimal(0))
    return Totals(
        volume_m3=_by_the_hour(line.demand.flow_m3h * line.minutes for line in lines),
        unserved_m3=_by_the_hour(line.demand.flow_m3h * line.unserved_minutes for line in lines if line.causes),
        energy_kwh=_by_the_hour(line.demand.power_kw * line.minutes for line in lines),
        cost=round(cost, COST_DIGITS).quantize(CENTAVO, ROUND_HALF_UP),
        minutes=sum(line.minutes for line in lines),
        cheap_minutes=sum(line.cheap_minutes for line in lines),
        unserved_minutes=sum(line.unserved_minutes for line in lines if line.causes),
    )


def _by_the_hour(by_the_minute: Iterable[Decimal]) -> Decimal:
    return (sum(by_the_minute, Decimal(0)) / HOUR).quantize(THOUSANDTH)


def _shortages(lines: list[SectorLine]) -> list[Shortage]:
    minutes, sectors = Counter[Obstacle](), Counter[Obstacle]()
    for line in lines:
        minutes.update(line.causes)
        sectors.update(line.causes.keys())
    return [
        Shortage(cause.rule, cause.name, hours_rounded_up(lost), sectors[cause], lost)
        for cause, lost in minutes.most_common()
        if cause != OVER_QUOTA
    ]


def _restrictions(explained: ExplainedPlan) -> list[StoredRestriction]:
    limits, paths = explained.day_problem.rules.limits, explained.loads.paths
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
                event_id=closure_id(restriction),
            )
        )
    return stored


def _canals(explained: ExplainedPlan) -> list[StoredCanal]:
    loads = explained.loads
    return [
        StoredCanal(
            id=canal.id,
            name=canal.name,
            parent=canal.parent_id,
            flows=_flows(loads, canal.name),
            limits=[None if limit >= UNLIMITED else limit for limit in loads.limits[canal.name]],
        )
        for canal in explained.day_problem.rules.limits.canals
    ]


def _flows(loads: Loads, canal_name: str | None) -> list[float]:
    return [round(load, 3) for load in loads.load[canal_name]]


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
    minutes = {line.demand.sector_id: line.minutes for lines in explained.lines.values() for line in lines}
    for demand, sector in explained.day_problem.pairs():
        hour_cost = sector.power * energy[sector.tariff] + sector.flow * water[sector.tariff]
        cost += minutes[demand.sector_id] / HOUR * hour_cost
    return cost
