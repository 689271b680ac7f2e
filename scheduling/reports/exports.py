"""A day's data as JSON values or as tables, in the forms of docs/formats.md."""

import datetime as dt
import gzip
import json
from decimal import Decimal
from typing import Any, NamedTuple

from irrigation.district.day_demand import demand_rows, require_demand
from irrigation.district.models import District
from irrigation.district.rules.day_rules import day_rules
from irrigation.spreadsheets.writers import Table
from scheduling.models import OrderLine, Schedule
from scheduling.planning.day_problem import build_day_problem
from scheduling.planning.planned_day import day_of
from scheduling.schedules.versions import require_current
from scheduling.solver import dump_problem
from scheduling.solver.window_masks import blocks_in

DEMAND_KEYS = ("property", "sector", "flow_m3h", "power_kw", "minutes")


class BlockRow(NamedTuple):
    """A row of the exported schedule. These names are the titles of its columns."""

    date: dt.date
    version: int | None
    order: int
    property: str
    sector: str
    start: dt.datetime
    end: dt.datetime
    hours: int
    flow_m3h: Decimal
    volume_m3: Decimal


def export_demand(date: dt.date) -> list[dict[str, Any]]:
    rows = demand_rows(require_demand(date))
    return [{key: getattr(row, key) for key in DEMAND_KEYS} | {"hours": row.minutes // 60} for row in rows]


def export_problem(date: dt.date) -> Any:
    """Return the problem that the current schedule solved, which goes with its plan, or else the day as it stands."""
    if schedule := Schedule.objects.current(date):
        return json.loads(gzip.decompress(schedule.solved.problem))
    district = District.objects.get()
    demand = demand_rows(require_demand(date))
    rules = day_rules(district, day_of(district, date))
    return dump_problem(build_day_problem(district, rules, demand).problem)


def export_plan(date: dt.date) -> Any:
    return json.loads(gzip.decompress(require_current(date).solved.plan))


def schedule_table(date: dt.date) -> Table:
    """Return the current schedule, with a row a block."""
    schedule = require_current(date)
    edge_clocks = [schedule.day.clock(edge) for edge in range(schedule.day.window_count + 1)]
    lines = OrderLine.objects.filter(order__schedule=schedule).order_by("order__number", "pk")
    line_values = lines.values_list("order__number", "order__property_name", "sector_name", "flow_m3h", "windows")
    rows = []
    for order_number, property_name, sector_name, flow_m3h, window_mask in line_values:
        for block in blocks_in(window_mask):
            row = BlockRow(
                date=date,
                version=schedule.version,
                order=order_number,
                property=property_name,
                sector=sector_name,
                start=edge_clocks[block.start],
                end=edge_clocks[block.stop],
                hours=len(block),
                flow_m3h=flow_m3h,
                volume_m3=flow_m3h * len(block),
            )
            rows.append(row)
    return Table(BlockRow._fields, rows)


def as_objects(table: Table) -> list[dict[str, Any]]:
    return [dict(zip(table.titles, row, strict=True)) for row in table.rows]


def as_json_value(value: Decimal | dt.date) -> float | str:
    return float(value) if isinstance(value, Decimal) else value.isoformat()
