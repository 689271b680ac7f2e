"""Who was cut most on the days before, and so is cut least now. It is read from those days' current versions."""

import datetime as dt
from collections.abc import Iterator, Set
from dataclasses import replace

from irrigation.district.models import Sector
from irrigation.district.operating_day import DAY
from scheduling.models import Schedule, ServiceOrder
from scheduling.models.stored_lists import Cause, stored_times
from scheduling.planning.day_problem import DayProblem
from scheduling.solver.arrears import DAYS_COUNTED, Arrears, Cut
from scheduling.solver.times import minutes_of

SHORTAGE_RULES = frozenset({"full", "volume", "pace", "power-cut"})
RESTRICTION_RULES = frozenset({"closed", "too-small"})  # on a day with no restriction, these are the standing limits


def arrears_before(date: dt.date) -> Arrears[int]:
    """By the ids of properties and sectors."""
    days = Schedule.objects.filter(is_current=True, date__range=(date - DAYS_COUNTED * DAY, date - DAY))
    arrears = Arrears[int]()
    for schedule in days.filter(unserved_minutes__gt=0).order_by("date"):
        with_priority = set(Sector.objects.filter(priority=True).values_list("pk", flat=True))
        arrears.add_day(list(_cuts(schedule, with_priority)), days_ago=(date - schedule.date).days)
    return arrears


def with_arrears(day_problem: DayProblem, arrears: Arrears[int]) -> DayProblem:
    if not arrears:
        return day_problem
    sectors = [
        replace(sector, arrears=arrears.of(demand.property_id, demand.sector_id, sector.priority))
        for demand, sector in day_problem.pairs()
    ]
    return replace(day_problem, problem=replace(day_problem.problem, sectors=sectors))


def _cuts(schedule: Schedule, with_priority: Set[int]) -> Iterator[Cut[int]]:
    """What was called off, barred by a sector's own rules or quota, or left out by hand is no cut."""
    is_restricted = any(stored.limits_the_water for stored in schedule.stored_restrictions)
    rules = SHORTAGE_RULES | RESTRICTION_RULES if is_restricted else SHORTAGE_RULES
    property_ids = dict(ServiceOrder.objects.filter(schedule=schedule).values_list("pk", "property"))
    rows = schedule.row_values("sector_id", "order_id", "flow_m3h", "windows", "exact_times", "causes")
    for sector_id, order_id, flow, mask, exact_times, causes in rows:
        served = minutes_of(stored_times(mask, exact_times))
        lost = sum(cause.minutes for cause in map(Cause.read, causes or ()) if cause.rule in rules)
        has_priority = sector_id in with_priority
        yield Cut(property_ids[order_id], sector_id, has_priority, float(flow) * served, float(flow) * lost)
