"""Reports that an order was not carried out."""

import datetime as dt
import gzip
import json
from decimal import ROUND_HALF_UP, Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.access.stored_language import stored_language
from irrigation.district.current import lock_district
from irrigation.refusal import RefusalError
from scheduling.models import MissedOrder, ServiceOrder
from scheduling.orders.hours_begun import hours_begun
from scheduling.solver import parse_problem

CENT = Decimal("0.01")


@transaction.atomic
def report_missed(order: ServiceOrder, author: str, now: dt.datetime) -> None:
    """Say that the hours which have begun were not carried out. Later ones count, unless it is said again."""
    lock_district()
    day = order.schedule.day
    lines = list(order.lines.all())
    hours = hours_begun(lines, day, now)
    if not hours:
        raise RefusalError(
            _("No hour of this order has begun. To take its water away, suspend the lot and plan again.")
        )
    if MissedOrder.objects.filter(date=day.date, property=order.property_id, hours=hours).exists():
        return
    report = {
        "author": author,
        "reported_at": now,
        "hours": hours,
        "minutes": 60 * hours,
        "volume_m3": sum(line.flow_m3h * hours_begun([line], day, now) for line in lines),
        "cost": _cost_before(order, day.windows_begun(now)),
    }
    MissedOrder.objects.update_or_create(date=day.date, property_id=order.property_id, defaults=report)
    with stored_language():
        _record_in_audit(order, author, _("not carried out") + f": {hours} h")


@transaction.atomic
def withdraw_missed(order: ServiceOrder, author: str) -> None:
    lock_district()
    reports = MissedOrder.objects.filter(date=order.schedule.date, property=order.property_id)
    deleted_count, _count_by_model = reports.delete()
    if deleted_count:
        with stored_language():
            _record_in_audit(order, author, _("carried out"))


def _cost_before(order: ServiceOrder, end_window: int) -> Decimal:
    """Return the cost of the order's hours before this window, at the prices that it was planned with."""
    solved = order.schedule.solved
    problem_file = json.loads(gzip.decompress(solved.problem))
    plan_file = json.loads(gzip.decompress(solved.plan))
    order_sectors = [sector for sector in problem_file["sectors"] if sector["property"] == order.property_name]
    problem = parse_problem(problem_file | {"sectors": order_sectors})
    hour_costs: list[float] = []
    for sector in problem.sectors:
        cost_by_window = problem.hour_costs(sector)
        windows = plan_file["windows"].get(sector.id, ())
        hour_costs += [cost_by_window[window] for window in windows if window < end_window]
    return Decimal(f"{sum(hour_costs):.6f}").quantize(CENT, ROUND_HALF_UP)


def _record_in_audit(order: ServiceOrder, author: str, note: str) -> None:
    audit.record(author, audit.Action.CHANGED, f"{order.property_name}, {order.schedule.date}", note)
