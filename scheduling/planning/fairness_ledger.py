"""The fairness ledger. It is read from the current versions of earlier days, so issuing again never counts twice."""

import datetime as dt

from irrigation.district.operating_day import DAY
from scheduling.models import Schedule, ServiceOrder
from scheduling.solver import fairness

DAYS = 90


def credits_before(date: dt.date) -> dict[int, float]:
    """By property id."""
    credits: dict[int, float] = {}
    days = Schedule.objects.filter(is_current=True, date__range=(date - DAYS * DAY, date - DAY)).order_by("date")
    for schedule in days.values_list("pk", flat=True):
        rows = (
            ServiceOrder.objects.filter(schedule=schedule)
            .order_by()
            .values_list("property", "discount", "full_discount")
        )
        credits = fairness.next_credits(credits, {lot: fairness.share(got, full) for lot, got, full in rows})
    return credits
