"""The fairness ledger. It is read from the current versions of earlier days, so issuing again never counts twice."""

import datetime as dt
from dataclasses import replace

from irrigation.district.operating_day import DAY
from scheduling.models import Schedule, ServiceOrder
from scheduling.planning.day_problem import DayProblem
from scheduling.solver import fairness

LEDGER_DAYS = 90
DAYS_A_TURN = 7


def credits_before(date: dt.date) -> dict[int, float]:
    """By property id."""
    return _ledger_by_morning(date)[date]


def credits_of_the_last_turn(date: dt.date) -> dict[int, float]:
    """Each property's credit as it was on its own day of the week, so that its times are moved on that day alone."""
    ledger = _ledger_by_morning(date)
    return {
        property_id: ledger[date - (date.toordinal() + property_id) % DAYS_A_TURN * DAY].get(property_id, 0)
        for property_id in ledger[date]
    }


def _ledger_by_morning(date: dt.date) -> dict[dt.date, dict[int, float]]:
    """The credits with which each day began, up to this one."""
    first = date - LEDGER_DAYS * DAY
    schedules = Schedule.objects.filter(is_current=True, date__range=(first, date - DAY))
    schedule_ids = dict(schedules.values_list("date", "pk"))
    credits: dict[int, float] = {}
    ledger = {}
    for morning in (first + days * DAY for days in range(LEDGER_DAYS + 1)):
        ledger[morning] = credits
        if morning in schedule_ids:
            orders = ServiceOrder.objects.filter(schedule=schedule_ids[morning]).order_by()
            discounts = orders.values_list("property", "discount", "full_discount")
            shares = {property_id: fairness.share(got, full) for property_id, got, full in discounts}
            credits = fairness.next_credits(credits, shares)
    return ledger


def with_fairness_weights(day_problem: DayProblem) -> DayProblem:
    date = day_problem.day.date
    if day_problem.problem.is_timed:
        credits, weight = credits_of_the_last_turn(date), fairness.weekly_weight
    else:
        credits, weight = credits_before(date), fairness.weight
    weights = {
        demand.property: weight(credits[demand.property_id])
        for demand in day_problem.demand
        if credits.get(demand.property_id)
    }
    if not weights:
        return day_problem
    return replace(day_problem, problem=replace(day_problem.problem, weights=weights))
