"""Reports that an order was not carried out."""

import datetime as dt
import gzip
import json
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.district.current import lock_district
from irrigation.district.operating_day import OperatingDay
from irrigation.refusal import RefusalError
from scheduling.models import MissedOrder, OrderLine, ServiceOrder
from scheduling.solver import parse_problem


def hours_begun(lines: Iterable[OrderLine], day: OperatingDay, now: dt.datetime) -> int:
    return sum((line.windows % (1 << day.begun(now))).bit_count() for line in lines)


@transaction.atomic
def report_missed(order: ServiceOrder, author: str, now: dt.datetime) -> None:
    """Say that the hours which have begun were not carried out. Later ones count, unless it is said again."""
    lock_district()
    lines, day = list(order.lines.all()), order.schedule.day
    hours = hours_begun(lines, day, now)
    if not hours:
        raise RefusalError(
            _("No hour of this order has begun. To take its water away, suspend the lot and plan again.")
        )
    which: dict[str, Any] = {"date": day.date, "property_id": order.property_id}
    if MissedOrder.objects.filter(hours=hours, **which).exists():
        return
    volume_m3 = sum(line.flow_m3h * hours_begun([line], day, now) for line in lines)
    figures = {"hours": hours, "volume_m3": volume_m3, "cost": _cost_before(order, day.begun(now))}
    MissedOrder.objects.update_or_create(defaults={"author": author, "reported_at": now, **figures}, **which)
    _record(order, author, _("not carried out") + f": {hours} h")


@transaction.atomic
def withdraw_missed(order: ServiceOrder, author: str) -> None:
    lock_district()
    deleted, _by_model = MissedOrder.objects.filter(date=order.schedule.date, property=order.property_id).delete()
    if deleted:
        _record(order, author, _("carried out"))


def _cost_before(order: ServiceOrder, end_window: int) -> Decimal:
    """At the prices that the order was planned with."""
    solved = order.schedule.solved
    data, plan = (json.loads(gzip.decompress(packed)) for packed in (solved.problem, solved.plan))
    sectors = [sector for sector in data["sectors"] if sector["property"] == order.property_name]
    problem = parse_problem(data | {"sectors": sectors})
    cost = sum(
        problem.hour_costs(sector)[window]
        for sector in problem.sectors
        for window in plan["windows"].get(sector.id, ())
        if window < end_window
    )
    return Decimal(f"{cost:.6f}").quantize(Decimal("0.01"), ROUND_HALF_UP)


def _record(order: ServiceOrder, author: str, note: str) -> None:
    audit.record(author, audit.Action.CHANGED, f"{order.property_name}, {order.schedule.date}", note)
