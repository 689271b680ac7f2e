"""A study's later steps: plan a held-back day as things are, and with more and more lots on their new hours."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial

from irrigation.district.operating_day import OperatingDay
from scheduling.discount_study.study_day import build_study_day
from scheduling.models import DiscountStudy, StudiedLot
from scheduling.models.discount_studies import PlannedDay
from scheduling.schedules.effort import night_minutes
from scheduling.solver import Plan, Problem, Progress, Stop, solve
from scheduling.solver.entry import solve_timed
from scheduling.solver.timed.commitments import Commitments
from scheduling.solver.timed.usage import cost_of
from scheduling.solver.times import HOUR, minutes_by_window, minutes_of

FIRST_LOTS = 50  # the curve's first point, in a district where many change
ROUND_LOTS = 10
# A plan ends on these and never on the clock, so that a busy machine gives the same saving:
TIMED_ITERATIONS = 40
HOURLY_ITERATIONS = 120
GOOD_GAP = 0.002


@dataclass
class LotDay:
    cost: float = 0
    volume_m3: float = 0
    is_switched_at_night: bool = False


@dataclass
class MeasuredDay:
    day: OperatingDay
    flow_limits: Sequence[float]
    planned: list[PlannedDay]
    before: dict[int, LotDay]  # by property id
    after: dict[int, LotDay]

    def add_to(self, lot: StudiedLot) -> None:
        before, after = self.before.get(lot.property_id, LotDay()), self.after.get(lot.property_id, LotDay())
        lot.cost_before += Decimal(f"{before.cost:.2f}")
        lot.cost_after += Decimal(f"{after.cost:.2f}")
        lot.m3_before += before.volume_m3
        lot.m3_after += after.volume_m3
        lot.nights_before += before.is_switched_at_night
        lot.nights_after += after.is_switched_at_night


def curve_counts(changing: int) -> list[int]:
    """The numbers of lots for which the saving is measured, from none to all."""
    shares = [math.ceil(changing / parts) for parts in (8, 4, 2)]
    if changing > 4 * FIRST_LOTS:
        shares = [FIRST_LOTS, *(count // ROUND_LOTS * ROUND_LOTS for count in shares[1:])]
    return sorted({0, *shares, changing})


def measure_day(study: DiscountStudy, date: dt.date, on_progress: Callable[[float], None]) -> MeasuredDay:
    study_day = build_study_day(date, dict(study.lots.values_list("property", "tariff")), study.placements)
    listed = list(study.lots.exclude(rank=None).order_by("rank").values_list("property", "hours_after"))
    counts = curve_counts(study.lots_changing or 0)
    night = night_minutes(study_day.day)
    planned, lots = [], []
    for number, count in enumerate(counts):
        problem = study_day.with_hours(dict(listed[:count]))
        plan = _plan(problem, partial(on_progress, number / len(counts)))
        lots.append(_lot_days(problem, plan, night))
        _cost_at_equal_water(lots[-1], before=lots[0])
        unserved = sum(sector.flow * plan.unserved_minutes.get(sector.id, 0) for sector in problem.sectors) / HOUR
        cost = round(sum(lot.cost for lot in lots[-1].values()), 6)
        planned.append(PlannedDay(date.isoformat(), count, cost, round(unserved, 3), _flows(problem, plan)))
    return MeasuredDay(study_day.day, study_day.problem.flow_limit, planned, before=lots[0], after=lots[-1])


def _plan(problem: Problem, on_iteration: Callable[[], None]) -> Plan:
    """With the night's own search, and its checker."""
    is_good = False

    def follow(progress: Progress) -> None:
        nonlocal is_good
        on_iteration()
        if progress.objective and progress.lower_bound:
            is_good = progress.lower_bound >= (1 - GOOD_GAP) * progress.objective

    stop = Stop(iterations=TIMED_ITERATIONS if problem.is_timed else HOURLY_ITERATIONS, requested=lambda: is_good)
    if problem.is_timed:
        return solve_timed(problem, Commitments(spreads_cuts=True), stop, on_progress=follow)
    return solve(problem, stop=stop, on_progress=follow)


def _lot_days(problem: Problem, plan: Plan, night: set[int]) -> dict[int, LotDay]:
    lots: dict[int, LotDay] = defaultdict(LotDay)
    for sector in problem.sectors:
        lot, blocks = lots[int(sector.property)], plan.times[sector.id]
        lot.cost += cost_of(problem.hour_costs(sector), blocks, problem.window_minutes)
        lot.volume_m3 += sector.flow * minutes_of(blocks) / HOUR
        lot.is_switched_at_night |= any(not night.isdisjoint(block) for block in blocks)
    return lots


def _cost_at_equal_water(lots: dict[int, LotDay], before: dict[int, LotDay]) -> None:
    """On a short day two plans serve a lot different volumes. Water that is lost is no saving, nor more water a rise.

    So each lot's cost becomes that of the water that it had before, at its new mean price.
    """
    for lot_id, lot in lots.items():
        if lot.volume_m3:
            lot.cost *= before[lot_id].volume_m3 / lot.volume_m3
        else:
            lot.cost = before[lot_id].cost


def _flows(problem: Problem, plan: Plan) -> list[float]:
    flows = [0.0] * problem.window_count
    for sector in problem.sectors:
        for window, minutes in minutes_by_window(plan.times[sector.id], problem.window_minutes):
            flows[window] += sector.flow * minutes / problem.window_minutes
    return [round(flow, 3) for flow in flows]
