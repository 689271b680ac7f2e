"""Reports that an order was not carried out."""

import datetime as dt
from decimal import ROUND_HALF_UP, Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.access.stored_language import stored_language
from irrigation.district.current import lock_district
from irrigation.district.operating_day import OperatingDay
from irrigation.formatting.durations import duration
from irrigation.refusal import RefusalError
from scheduling.models import MissedOrder, OrderLine, ServiceOrder
from scheduling.models.schedules import THOUSANDTH
from scheduling.orders.minutes_begun import minutes_begun
from scheduling.solver import parse_problem
from scheduling.solver.times import HOUR, before, hours_rounded_up, minutes_by_window, times_of_hours

CENT = Decimal("0.01")


@transaction.atomic
def report_missed(order: ServiceOrder, author: str, now: dt.datetime) -> None:
    """Say that the hours which have begun were not carried out. Later ones count, unless it is said again."""
    lock_district()
    day = order.schedule.day
    lines = list(order.schedule.lines.filter(order=order))
    minutes = minutes_begun(lines, day, now)
    if not minutes:
        raise RefusalError(
            _("No hour of this order has begun. To take its water away, suspend the lot and plan again.")
        )
    if MissedOrder.objects.filter(date=day.date, property=order.property_id, minutes=minutes).exists():
        return
    report = {
        "author": author,
        "reported_at": now,
        "hours": hours_rounded_up(minutes),
        "minutes": minutes,
        "volume_m3": _volume_begun(lines, day, now),
        "cost": _cost_before(order, day.minutes_begun(now)),
    }
    MissedOrder.objects.update_or_create(date=day.date, property_id=order.property_id, defaults=report)
    with stored_language():
        _record_in_audit(order, author, _("not carried out") + f": {duration(minutes)}")


@transaction.atomic
def withdraw_missed(order: ServiceOrder, author: str) -> None:
    lock_district()
    reports = MissedOrder.objects.filter(date=order.schedule.date, property=order.property_id)
    deleted_count, _count_by_model = reports.delete()
    if deleted_count:
        with stored_language():
            _record_in_audit(order, author, _("carried out"))


def _volume_begun(lines: list[OrderLine], day: OperatingDay, now: dt.datetime) -> Decimal:
    """It is rounded once, as the order's own volume is."""
    flow_minutes = sum((line.flow_m3h * minutes_begun([line], day, now) for line in lines), Decimal(0))
    return (flow_minutes / HOUR).quantize(THOUSANDTH)


def _cost_before(order: ServiceOrder, end_minute: int) -> Decimal:
    """Return the cost of the order's time before this minute, at the prices that it was planned with."""
    solved = order.schedule.solved
    problem_file = solved.problem_file()
    plan_file = solved.plan_file()
    order_sectors = [sector for sector in problem_file["sectors"] if sector["property"] == order.property_name]
    problem = parse_problem(problem_file | {"sectors": order_sectors, "pumps": []})
    times = plan_file["times"] if order.schedule.day.is_by_the_minute else times_of_hours(plan_file["windows"])
    costs: list[float] = []
    for sector in problem.sectors:
        hour_costs = problem.hour_costs(sector)
        spans = minutes_by_window(before(times.get(sector.id, ()), end_minute), problem.window_minutes)
        costs += [hour_costs[window] * minutes / HOUR for window, minutes in spans]
    return Decimal(f"{sum(costs):.6f}").quantize(CENT, ROUND_HALF_UP)


def _record_in_audit(order: ServiceOrder, author: str, note: str) -> None:
    audit.record(author, audit.Action.CHANGED, f"{order.property_name}, {order.schedule.date}", note)
