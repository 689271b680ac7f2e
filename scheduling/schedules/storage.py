"""The last step of storing a plan: write its schedule, its service orders and their lines."""

import datetime as dt
import hashlib
import json
from functools import lru_cache
from typing import NamedTuple

from django.db.models import Q, QuerySet

from irrigation.agronomy.root_zone import net_mm_a_m3
from irrigation.district.bulk import analyze_after_write, insert_copies
from irrigation.district.models import Property, Sector
from irrigation.district.operating_day import OperatingDay
from scheduling.models import OrderLine, Schedule, ServiceOrder, SolvedProblem
from scheduling.models.stored_lists import Cause
from scheduling.planning.candidate import Candidate
from scheduling.schedules.effort import Effort
from scheduling.schedules.explanation import ExplainedPlan, SectorLine
from scheduling.schedules.totals import DayTotals, total_lines
from scheduling.solver import dump_problem
from scheduling.solver.times import HOUR, hours_rounded_up

ROWS_A_BATCH = 2000
SOLVER_NOTES = ("seed", "iterations", "seconds", "window_prices", "fairness_cost", "search_gap")
METHODS_THAT_BOUND_THE_COST = ("m1", "m3")  # and so not the objective


class CheckedPlan(NamedTuple):
    """All that is to be written."""

    candidate: Candidate
    explained: ExplainedPlan
    day_totals: DayTotals
    current: Schedule | None  # the version that it is compared with
    currency: str
    made_at: dt.datetime


class _EarlierOrder(NamedTuple):
    """A property's order in the current version."""

    property_id: int
    farmer_id: int | None
    farmer_name: str
    signature: int
    since_version: int
    is_replacement: bool
    minutes: int


def new_schedule(checked: CheckedPlan, author: str, reason: str) -> Schedule:
    """A draft, not saved yet."""
    candidate, day_totals = checked.candidate, checked.day_totals
    day, plan = candidate.day_problem.day, candidate.plan
    return Schedule(
        date=day.date,
        starts_at=day.starts_at,
        time_zone=day.zone.key,
        window_minutes=day.window_minutes,
        author=author,
        reason=reason,
        made_at=checked.made_at,
        currency=checked.currency,
        edits=candidate.edits,
        inputs=candidate.inputs,
        reused_from=candidate.reused_from,
        changed_orders=0,
        method=plan.method,
        objective=plan.objective or 0,
        lower_bound=None if plan.method in METHODS_THAT_BOUND_THE_COST else plan.lower_bound,
        solver_notes={name: getattr(plan, name) for name in SOLVER_NOTES},
        sector_count=day_totals.sector_count,
        baseline_cost=day_totals.baseline_cost,
        permitted_m3=day_totals.permitted_m3,
        shortages=[list(shortage) for shortage in day_totals.shortages],
        restrictions=[restriction._asdict() for restriction in day_totals.restrictions],
        canals=[canal._asdict() for canal in day_totals.canals],
        energy_prices=day_totals.energy_prices,
        flow_limits=day_totals.flow_limits,
        flows=day_totals.flows,
        **day_totals.totals.as_fields(),
    )


def write_problem_and_plan(schedule: Schedule, candidate: Candidate) -> None:
    problem = SolvedProblem.compressed(dump_problem(candidate.problem))
    plan = SolvedProblem.compressed(vars(candidate.plan))
    SolvedProblem.objects.create(schedule=schedule, problem=problem, plan=plan)


def write_orders(schedule: Schedule, checked: CheckedPlan) -> None:
    """Every property gets one, if only to say that it has no water. They are numbered by canal."""
    earlier = _earlier_orders(checked.current, Q())
    retired = Property.objects.filter(retired=True).values_list("pk", flat=True)
    to_be_told = [pk for pk in retired if _has_hours(checked, pk) or (pk in earlier and earlier[pk].minutes)]
    properties = Property.objects.filter(Q(retired=False) | Q(pk__in=to_be_told)).select_related("farmer", "canal")
    orders = [
        _new_order(schedule, checked, property, number, earlier.get(property.pk))
        for number, property in enumerate(sorted(properties, key=_delivery_order), 1)
    ]
    _insert(schedule, checked, orders, Sector.objects.all())


def rewrite_order(draft: Schedule, checked: CheckedPlan, property_id: int) -> None:
    """For a draft in which nothing but this property has changed."""
    old_order = draft.orders.get(property=property_id)
    old_order.delete()
    earlier = _earlier_orders(checked.current, Q(property=property_id)).get(property_id)
    order = _new_order(draft, checked, old_order.property, old_order.number, earlier)
    _insert(draft, checked, [order], Sector.objects.filter(property=property_id))


def delete_draft(draft: Schedule) -> None:
    draft.rows_in_table().delete()
    draft.delete()


def _earlier_orders(current: Schedule | None, which: Q) -> dict[int, _EarlierOrder]:
    rows = current.orders.filter(which).values_list(*_EarlierOrder._fields) if current else []
    return {order.property_id: order for order in map(_EarlierOrder._make, rows)}


def _has_hours(checked: CheckedPlan, property_id: int) -> bool:
    return any(line.mask for line in checked.explained.lines.get(property_id, ()))


def _delivery_order(property: Property) -> tuple[str, int]:
    return (property.canal.key, property.canal.pk) if property.canal else ("", 0)


def _next_version(checked: CheckedPlan) -> int:
    return (checked.current.version or 0) + 1 if checked.current else 1


def _new_order(
    schedule: Schedule, checked: CheckedPlan, property: Property, number: int, earlier: _EarlierOrder | None
) -> ServiceOrder:
    lines = checked.explained.lines.get(property.pk, [])
    totals = checked.day_totals.by_property.get(property.pk) or total_lines([])
    day = checked.candidate.day_problem.day
    farmer_id, farmer_name = property.holder_id_on(day.date), str(property.holder_on(day.date) or "")
    if earlier and earlier.farmer_id not in (None, farmer_id) and _all_have_begun(lines, checked):
        farmer_id, farmer_name = earlier.farmer_id, earlier.farmer_name  # the water went to the seller
    order = ServiceOrder(
        schedule_id=schedule.pk,
        number=number,
        property_id=property.pk,
        property_name=property.name,
        farmer_id=farmer_id,
        farmer_name=farmer_name,
        canal_key=property.canal_id,
        canal_name=str(property.canal or ""),
        signature=_signature(farmer_id, lines, day),
        since_version=_next_version(checked),
        discount=checked.explained.discounts.get(property.pk, 0),
        full_discount=checked.candidate.full_discounts.get(property.pk, 0),
        routine=_routine(farmer_id, lines, day),
        **totals.as_fields(),
        **checked.day_totals.efforts.get(property.pk, Effort(0, 0, 0))._asdict(),
    )
    if _was_interrupted(checked, property):
        order.discount = order.full_discount = 0
    if earlier:
        has_same_times = earlier.signature == _signature(earlier.farmer_id, lines, day)
        order.is_replacement = earlier.is_replacement or not has_same_times
        if earlier.signature == order.signature:
            order.since_version = earlier.since_version
    return order


def _was_interrupted(checked: CheckedPlan, property: Property) -> bool:
    """Then the day is left out of its fairness ledger: cheap hours that were called off went to nobody else."""
    restrictions = checked.day_totals.restrictions
    return any(
        stored.interrupts_the_day and stored.holds_for(property.canal_id, property.pk) for stored in restrictions
    )


def _all_have_begun(lines: list[SectorLine], checked: CheckedPlan) -> bool:
    begun = checked.candidate.day_problem.begun
    return any(line.mask for line in lines) and not any(line.mask >> begun for line in lines)


def _signature(farmer_id: int | None, lines: list[SectorLine], day: OperatingDay) -> int:
    """Stored signatures are compared with new ones, so those of whole hours keep the form of the first release."""
    lines = [line for line in lines if line.mask or line.causes]
    if day.is_by_the_minute:
        return _digest(farmer_id, sorted((line.demand.sector_id, line.blocks, line.unserved_minutes) for line in lines))
    return _digest(
        farmer_id, sorted((line.demand.sector_id, line.mask, line.unserved_minutes // HOUR) for line in lines)
    )


def _routine(farmer_id: int | None, lines: list[SectorLine], day: OperatingDay) -> int:
    clock_times = [
        (line.demand.sector_id, _clock_text(day, on), _clock_text(day, off))
        for line in lines
        for on, off in line.blocks
    ]
    return _digest(farmer_id, sorted(clock_times))


@lru_cache(maxsize=4096)
def _clock_text(day: OperatingDay, minute: int) -> str:
    return f"{day.clock_at(minute):%H:%M}"


def _digest(*values: object) -> int:
    return int.from_bytes(hashlib.sha256(repr(values).encode()).digest()[:7])


def _insert(schedule: Schedule, checked: CheckedPlan, orders: list[ServiceOrder], sectors: QuerySet[Sector]) -> None:
    areas = sectors.exclude(area_ha=None).values_list("pk", "area_ha", "efficiency")
    mm_a_m3 = {pk: net_mm_a_m3(area_ha, efficiency) for pk, area_ha, efficiency in areas if area_ha}
    ServiceOrder.objects.bulk_create(orders, batch_size=ROWS_A_BATCH)
    lines = [
        _new_line(order, line, mm_a_m3.get(line.demand.sector_id), schedule.day)
        for order in orders
        for line in checked.explained.lines.get(order.property_id, ())
    ]
    insert_copies(OrderLine(), lines)
    analyze_after_write(len(lines), Schedule, ServiceOrder, OrderLine)
    schedule.changed_orders = schedule.orders.filter(since_version__gte=_next_version(checked)).count()
    schedule.save(update_fields=["changed_orders"])


def _new_line(order: ServiceOrder, line: SectorLine, mm_a_m3: float | None, day: OperatingDay) -> dict[str, object]:
    """An `OrderLine`'s columns."""
    demand = line.demand
    causes = [Cause(cause.rule, cause.name, hours_rounded_up(lost), lost) for cause, lost in line.causes.items()]
    return {
        "order_id": order.pk,
        "sector_id": demand.sector_id,
        "sector_name": demand.sector,
        "flow_m3h": demand.flow_m3h,
        "power_kw": demand.power_kw,
        "windows": line.mask,
        "exact_times": json.dumps(line.blocks) if day.is_by_the_minute else None,
        "pump_name": line.pump_name,
        "unserved_minutes": line.unserved_minutes,
        "unserved_hours": hours_rounded_up(line.unserved_minutes),
        "causes": json.dumps([cause.stored() for cause in causes]) if causes else None,
        "depth_mm": round(float(demand.flow_m3h) * (line.minutes / HOUR) * mm_a_m3, 2) if mm_a_m3 else None,
        "is_suspended": line.is_suspended,
        "is_pinned": line.is_pinned,
    }
