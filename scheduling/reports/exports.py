"""A day's data as JSON values or as tables, in the forms of docs/formats.md."""

import datetime as dt
from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

from irrigation.district.call_offs import after_call_offs
from irrigation.district.models import District
from irrigation.district.planned_demand import demand_rows
from irrigation.district.rules.day_rules import day_rules
from irrigation.spreadsheets.writers import Table
from scheduling.models import Schedule
from scheduling.models.schedules import over_minutes
from scheduling.models.stored_lists import stored_times
from scheduling.planning.arrears import arrears_before, with_arrears
from scheduling.planning.day_problem import build_day_problem
from scheduling.planning.planned_day import day_of
from scheduling.schedules.versions import require_current
from scheduling.solver import dump_problem
from scheduling.solver.times import HOUR

DEMAND_KEYS = ("property", "sector", "flow_m3h", "power_kw")


class BlockRow(NamedTuple):
    """A row of the exported schedule. These names are the titles of its columns."""

    date: dt.date
    version: int | None
    order: int
    property: str
    sector: str
    start: dt.datetime
    end: dt.datetime
    hours: float
    flow_m3h: Decimal
    volume_m3: Decimal
    minutes: int


def exact_hours(minutes: int) -> float:
    """A whole number stays an integer."""
    return minutes / HOUR if minutes % HOUR else minutes // HOUR


def export_demand(date: dt.date) -> list[dict[str, Any]]:
    """A district that plans by whole hours rounds each sector's time up."""
    district = District.objects.get()
    objects = []
    for row in demand_rows(date):
        minutes = district.planned_minutes(row.minutes)
        values = {key: getattr(row, key) for key in DEMAND_KEYS}
        objects.append(values | {"hours": exact_hours(minutes), "minutes": minutes})
    return objects


def export_problem(date: dt.date) -> Any:
    """Return the problem that the current schedule solved, which goes with its plan, or else the day as it stands."""
    if schedule := Schedule.objects.current(date):
        return schedule.solved.problem_file()
    district = District.objects.get()
    day = day_of(district, date)
    demand = after_call_offs(day, demand_rows(date))
    rules = day_rules(district, day)
    return dump_problem(with_arrears(build_day_problem(district, rules, demand), arrears_before(date)).problem)


def export_plan(date: dt.date) -> Any:
    return require_current(date).solved.plan_file()


def schedule_table(date: dt.date) -> Table:
    """Return the current schedule, with a row a block."""
    schedule = require_current(date)
    clock_at = cache(schedule.day.clock_at)
    lines = schedule.lines.order_by("order__number", "pk")
    line_values = lines.values_list(
        "order__number", "order__property_name", "sector_name", "flow_m3h", "windows", "exact_times"
    )
    rows = []
    for order_number, property_name, sector_name, flow_m3h, window_mask, exact_times in line_values:
        for block in stored_times(window_mask, exact_times):
            row = BlockRow(
                date=date,
                version=schedule.version,
                order=order_number,
                property=property_name,
                sector=sector_name,
                start=clock_at(block.on),
                end=clock_at(block.off),
                hours=exact_hours(block.minutes),
                flow_m3h=flow_m3h,
                volume_m3=over_minutes(flow_m3h, block.minutes),
                minutes=block.minutes,
            )
            rows.append(row)
    return Table(BlockRow._fields, rows)


def as_objects(table: Table) -> list[dict[str, Any]]:
    return [dict(zip(table.titles, row, strict=True)) for row in table.rows]


def as_json_value(value: Decimal | dt.date) -> float | str:
    return float(value) if isinstance(value, Decimal) else value.isoformat()
