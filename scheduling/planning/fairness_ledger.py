"""The fairness ledger. It is read from the current versions of earlier days, so issuing again never counts twice."""

import datetime as dt
from dataclasses import replace

from irrigation.district.operating_day import DAY
from scheduling.models import Schedule, ServiceOrder
from scheduling.planning.day_problem import DayProblem
from scheduling.solver import fairness

LEDGER_DAYS = 90


def credits_before(date: dt.date) -> dict[int, float]:
    """By property id."""
    credits: dict[int, float] = {}
    schedules = Schedule.objects.filter(is_current=True, date__range=(date - LEDGER_DAYS * DAY, date - DAY))
    for schedule_id in schedules.order_by("date").values_list("pk", flat=True):
        orders = ServiceOrder.objects.filter(schedule=schedule_id).order_by()
        discounts = orders.values_list("property", "discount", "full_discount")
        shares = {property_id: fairness.share(got, full) for property_id, got, full in discounts}
        credits = fairness.next_credits(credits, shares)
    return credits


def with_fairness_weights(day_problem: DayProblem) -> DayProblem:
    credits = credits_before(day_problem.day.date)
    weights = {
        demand.property: fairness.weight(credits[demand.property_id])
        for demand in day_problem.demand
        if credits.get(demand.property_id)
    }
    if not weights:
        return day_problem
    return replace(day_problem, problem=replace(day_problem.problem, weights=weights))
