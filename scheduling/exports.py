"""A day's data as JSON values, in the forms of docs/formats.md."""

import datetime as dt
import gzip
import json
from collections.abc import Callable

from django.utils.translation import gettext as _

from irrigation.district.demand import demand_rows, require_demand
from irrigation.district.models import District
from irrigation.refusal import RefusalError
from scheduling.day_problem import build_day_problem
from scheduling.issuing import current_schedule
from scheduling.solver import dump_problem


def export_demand(date: dt.date) -> object:
    return [
        {
            "property": row.property,
            "sector": row.sector,
            "flow_m3h": float(row.flow_m3h),
            "power_kw": float(row.power_kw),
            "hours": row.hours,
        }
        for row in demand_rows(require_demand(date))
    ]


def export_problem(date: dt.date) -> object:
    """The problem that the current schedule solved, which goes with the plan; failing one, the day as it stands."""
    if schedule := current_schedule(date):
        return json.loads(gzip.decompress(schedule.solved.problem))
    return dump_problem(build_day_problem(District.objects.get(), date).problem)


def export_plan(date: dt.date) -> object:
    if schedule := current_schedule(date):
        return json.loads(gzip.decompress(schedule.solved.plan))
    raise RefusalError(
        _("No schedule is issued for %(date)s. Issue one with: issue_schedule --date %(date)s") % {"date": date}
    )


EXPORTS: dict[str, Callable[[dt.date], object]] = {
    "demand": export_demand,
    "problem": export_problem,
    "plan": export_plan,
}
