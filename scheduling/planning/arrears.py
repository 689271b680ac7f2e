"""Who was cut most on the days before, and so is cut least now. It is read from those days' current versions."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Set
from dataclasses import replace
from typing import Any

from irrigation.district.models import Sector
from irrigation.district.operating_day import DAY
from scheduling.models import Schedule, ServiceOrder
from scheduling.models.stored_lists import Cause, stored_times
from scheduling.planning.day_problem import DayProblem
from scheduling.solver.arrears import DAYS_COUNTED, Arrears, Cut
from scheduling.solver.times import minutes_of

SHORTAGE_RULES = frozenset({"full", "volume", "pace", "power-cut"})
RESTRICTION_RULES = frozenset({"closed", "too-small"})  # on a day with no restriction, these are the standing limits
TOO_LATE_RULES = frozenset({"begun", "order", "starts", "blocks", "quiet"})  # what has run can bring these about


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
    """What was called off, barred by a sector's own rules or quota, or left out by hand is no cut.

    What an earlier version cut stays a cut when a replan finds it too late to make good.
    """
    rules = _cutting_rules(schedule)
    property_ids = dict(ServiceOrder.objects.filter(schedule=schedule).values_list("pk", "property"))
    rows = schedule.row_values("sector_id", "order_id", "flow_m3h", "windows", "exact_times", "causes")
    too_late = {row[0]: minutes for row in rows if (minutes := _minutes_lost(row[-1], TOO_LATE_RULES))}
    cut_earlier = _most_cut_in_earlier_versions(schedule, too_late.keys())
    for sector_id, order_id, flow, mask, exact_times, causes in rows:
        served = minutes_of(stored_times(mask, exact_times))
        lost = _minutes_lost(causes, rules)
        if sector_id in too_late:
            lost = max(lost, min(lost + too_late[sector_id], cut_earlier[sector_id]))
        has_priority = sector_id in with_priority
        yield Cut(property_ids[order_id], sector_id, has_priority, float(flow) * served, float(flow) * lost)


def _most_cut_in_earlier_versions(schedule: Schedule, sector_ids: Set[int]) -> Counter[int]:
    """In minutes, by sector id."""
    most = Counter[int]()
    if not sector_ids:
        return most
    for earlier in Schedule.objects.filter(date=schedule.date, version__lt=schedule.version):
        rules = _cutting_rules(earlier)
        if any(shortage.rule in rules for shortage in earlier.stored_shortages):
            for sector_id, causes in earlier.row_values("sector_id", "causes"):
                if sector_id in sector_ids:
                    most[sector_id] = max(most[sector_id], _minutes_lost(causes, rules))
    return most


def _cutting_rules(schedule: Schedule) -> Set[str]:
    is_restricted = any(stored.limits_the_water for stored in schedule.stored_restrictions)
    return SHORTAGE_RULES | RESTRICTION_RULES if is_restricted else SHORTAGE_RULES


def _minutes_lost(stored_causes: list[Any] | None, rules: Set[str]) -> int:
    return sum(cause.minutes for cause in map(Cause.read, stored_causes or ()) if cause.rule in rules)
