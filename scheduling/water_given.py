"""What the schedules gave each sector, for the water balance, and the reports that an order was not carried out."""

import datetime as dt
import gzip
import json
from collections import defaultdict
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.district.current import lock_district
from irrigation.district.days import OperatingDay
from irrigation.refusal import RefusalError
from scheduling.models import MissedOrder, OrderLine, Schedule, ServiceOrder
from scheduling.solver import parse_problem
from scheduling.versions import current_schedule


class Scheduled:
    """A day counts whole, with the hours that are still to run while the next one is planned."""

    def stamps(self, first: dt.date, last: dt.date) -> dict[dt.date, list[object]]:
        found: dict[dt.date, list[object]] = defaultdict(list)
        for date, pk in Schedule.objects.filter(is_current=True, date__range=(first, last)).values_list("date", "pk"):
            found[date].append(pk)
        reports = MissedOrder.objects.filter(date__range=(first, last)).order_by("property_id")
        for date, lot, hours in reports.values_list("date", "property", "hours"):
            found[date].append((lot, hours))
        return found

    def volumes_m3(self, date: dt.date) -> dict[int, float]:
        schedule = current_schedule(date)
        if schedule is None:
            return {}
        reports = MissedOrder.objects.filter(date=date).values_list("property", "reported_at")
        missed_windows = {lot: schedule.day.begun(reported_at) for lot, reported_at in reports}
        lines = OrderLine.objects.filter(order__schedule=schedule, windows__gt=0).order_by()
        return {
            sector: float(flow) * hours
            for sector, lot, flow, mask in lines.values_list("sector", "order__property", "flow_m3h", "windows")
            if (hours := (mask >> missed_windows.get(lot, 0)).bit_count())
        }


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
