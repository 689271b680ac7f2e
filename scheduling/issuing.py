"""Make a checked plan the day's current schedule, with a service order for every property."""

import datetime as dt
import gzip
import json
from collections import defaultdict
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal
from typing import Any, NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from irrigation.district.current import lock_district
from irrigation.district.days import OperatingDay
from irrigation.district.demand import StoredDemand, name_order
from irrigation.district.models import Property
from irrigation.district.prices import Prices
from irrigation.refusal import RefusalError
from irrigation.tables.headers import fold
from scheduling.day_problem import DayProblem
from scheduling.models import OrderLine, Run, Schedule, ServiceOrder, SolvedProblem
from scheduling.solver import Plan, check_plan, dump_problem

BATCH = 2000


class HourBeganError(Exception):
    """A window that the plan uses began while the plan was being made."""


class Placed(NamedTuple):
    demand: StoredDemand
    windows: list[int]
    unserved_hours: int


def current_schedule(date: dt.date) -> Schedule | None:
    return Schedule.objects.filter(date=date, is_current=True).first()


def refuse_if_too_late(day: OperatingDay, now: dt.datetime) -> None:
    if day.begun(now) == day.window_count:
        raise RefusalError(_("The day %(date)s has no hour left to plan.") % {"date": day.date})
    if day.begun(now) and current_schedule(day.date):
        raise RefusalError(
            _("The day %(date)s has begun and its orders are out. A new schedule would give the same water twice.")
            % {"date": day.date}
        )


def issue(run: Run, task: DayProblem, plan: Plan, now: dt.datetime) -> Schedule:
    """The only way by which a plan is stored, so it checks for itself."""
    check_plan(task.problem, plan)
    placed = [
        Placed(row, plan.windows.get(sector.id, []), plan.unserved_hours.get(sector.id, 0))
        for row, sector in zip(task.demand, task.problem.sectors, strict=True)
    ]
    flows = [Decimal(0)] * task.day.window_count
    for each in placed:
        for window in each.windows:
            flows[window] += each.demand.flow_m3h
    files = {"problem": _packed(dump_problem(task.problem)), "plan": _packed(vars(plan))}
    assert plan.objective is not None

    with transaction.atomic():
        district = lock_district()
        refuse_if_too_late(task.day, now)
        if any(flows[: task.day.begun(now)]):
            raise HourBeganError
        versions = Schedule.objects.filter(date=task.day.date)
        versions.filter(is_current=True).update(is_current=False)
        schedule = Schedule.objects.create(
            date=task.day.date,
            version=versions.count() + 1,
            issued_at=now,
            run=run,
            demand_digest=task.demand_digest,
            starts_at=task.day.starts_at,
            time_zone=task.day.zone.key,
            currency=district.currency,
            sector_count=len(placed),
            objective=plan.objective,
            lower_bound=plan.lower_bound,
            energy_prices=list(task.problem.energy_price),
            flow_limits=list(task.problem.flow_limit),
            flows=[float(flow) for flow in flows],
            **_totals(placed, task.prices),
        )
        SolvedProblem.objects.create(schedule=schedule, **files)
        _write_orders(schedule, placed, task.prices)
    return schedule


def _write_orders(schedule: Schedule, placed: list[Placed], prices: list[Prices]) -> None:
    """A property with no demand gets an order too, which says so."""
    by_property = defaultdict(list)
    for each in placed:
        by_property[each.demand.property_id].append(each)
    orders: list[ServiceOrder] = []
    for lot in sorted(Property.objects.select_related("farmer"), key=lambda lot: name_order(lot.name)):
        own = by_property[lot.pk]
        farmer_name = lot.farmer.name if lot.farmer else ""
        orders.append(
            ServiceOrder(
                schedule=schedule,
                number=len(orders) + 1,
                property=lot,
                property_name=lot.name,
                farmer=lot.farmer,
                farmer_name=farmer_name,
                search_text="\n".join(map(fold, [lot.name, farmer_name, *(each.demand.sector for each in own)])),
                **_totals(own, prices),
            )
        )
    ServiceOrder.objects.bulk_create(orders, batch_size=BATCH)
    lines = (
        OrderLine(
            order=order,
            sector_id=demand.sector_id,
            sector_name=demand.sector,
            flow_m3h=demand.flow_m3h,
            power_kw=demand.power_kw,
            windows=sum(1 << window for window in windows),
            unserved_hours=unserved_hours,
        )
        for order in orders
        for demand, windows, unserved_hours in by_property[order.property_id]
    )
    OrderLine.objects.bulk_create(lines, batch_size=BATCH)


def _totals(placed: Sequence[Placed], prices: list[Prices]) -> dict[str, Any]:
    hours = [(each.demand, prices[window]) for each in placed for window in each.windows]
    cost = sum(row.flow_m3h * price.water + row.power_kw * price.energy for row, price in hours)
    return {
        "volume_m3": sum(row.flow_m3h for row, _price in hours),
        "energy_kwh": sum(row.power_kw for row, _price in hours),
        "cost": Decimal(cost).quantize(Decimal("0.01"), ROUND_HALF_UP),
        "hours": len(hours),
        "unserved_hours": sum(each.unserved_hours for each in placed),
    }


def _packed(data: object) -> bytes:
    return gzip.compress(json.dumps(data, separators=(",", ":")).encode(), compresslevel=6)
