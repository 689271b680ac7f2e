"""A day's data as JSON values or as tables, in the forms of docs/formats.md."""

import datetime as dt
import gzip
import json
from decimal import Decimal
from typing import Any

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

BLOCK_KEYS = ("date", "version", "order", "property", "sector", "start", "end", "hours", "flow_m3h", "volume_m3")


def export_demand(date: dt.date) -> list[dict[str, Any]]:
    keys = ("property", "sector", "flow_m3h", "power_kw", "hours")
    return [{key: getattr(row, key) for key in keys} for row in demand_rows(require_demand(date))]


def export_problem(date: dt.date) -> Any:
    """The problem that the current schedule solved, which goes with the plan; failing one, the day as it stands."""
    if schedule := Schedule.objects.current(date):
        return json.loads(gzip.decompress(schedule.solved.problem))
    district, demand = District.objects.get(), demand_rows(require_demand(date))
    return dump_problem(build_day_problem(district, day_rules(district, day_of(district, date)), demand).problem)


def export_plan(date: dt.date) -> Any:
    return json.loads(gzip.decompress(require_current(date).solved.plan))


def schedule_table(date: dt.date) -> Table:
    """A row a block."""
    schedule = require_current(date)
    clocks = [schedule.day.clock(edge) for edge in range(schedule.day.window_count + 1)]
    lines = OrderLine.objects.filter(order__schedule=schedule).order_by("order__number", "pk")
    columns = lines.values_list("order__number", "order__property_name", "sector_name", "flow_m3h", "windows")
    rows = [
        (date, schedule.version, number, lot, sector, clocks[on.start], clocks[on.stop], len(on), flow, flow * len(on))
        for number, lot, sector, flow, mask in columns
        for on in blocks_in(mask)
    ]
    return Table(BLOCK_KEYS, rows)


def as_objects(table: Table) -> list[dict[str, Any]]:
    return [dict(zip(table.titles, row, strict=True)) for row in table.rows]


def as_json_value(value: Decimal | dt.date) -> float | str:
    return float(value) if isinstance(value, Decimal) else value.isoformat()
