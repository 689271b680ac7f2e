"""Let an earlier day's demand stand in for a sheet that has not come."""

import datetime as dt

from django.db import transaction

from irrigation.district.current import lock_district
from irrigation.district.day_demand import DemandValues, Origin, demand_by_sector, under_typed_hours, write_demand
from irrigation.district.models import DayDemand, WeeklyDemand
from irrigation.district.usual_demand import is_a_few_typed_rows


def latest_reusable_demand(date: dt.date, within_days: int) -> DayDemand | None:
    """Return the last day before this one that had a sheet or, failing that, was typed whole."""
    earliest = date - dt.timedelta(days=within_days)
    days = DayDemand.objects.filter(date__lt=date, date__gte=earliest).order_by("-date")
    if with_a_sheet := days.filter(DayDemand.HAS_A_SHEET).first():
        return with_a_sheet
    return next((day for day in days if _is_typed_whole(day)), None)


def _is_typed_whole(day: DayDemand) -> bool:
    """What is typed over a weekly or a reused demand is a change for that day alone."""
    if day.reused_from or WeeklyDemand.objects.valid_on(day.date).exists():
        return False
    return day.rows.filter(origin=Origin.TYPED, minutes__gt=0).exists() and not is_a_few_typed_rows(day)


def as_in_the_sheet(demand: dict[int, DemandValues]) -> dict[int, DemandValues]:
    """Without what was computed for the day, or typed over its sheet."""
    rows = {}
    for sector_id, row in demand.items():
        minutes = row.sheet_minutes if row.origin == Origin.TYPED else row.minutes
        if minutes is not None and row.origin != Origin.COMPUTED:
            rows[sector_id] = DemandValues(row.flow_m3h, row.power_kw, minutes, row.origin)
    return rows


@transaction.atomic
def reuse_demand(date: dt.date, source: DayDemand) -> None:
    """Repeat another day's sheet, for the sectors that have no weekly demand. What was typed for this date stays."""
    lock_district()
    before = demand_by_sector(date)
    rows = demand_by_sector(source.date)
    if source.has_a_sheet:
        rows = as_in_the_sheet(rows)
    weekly_ids = set(WeeklyDemand.objects.valid_on(date).values_list("sector", flat=True))
    reused = {
        sector_id: row._replace(origin=Origin.REUSED)
        for sector_id, row in rows.items()
        if row.origin != Origin.COMPUTED and sector_id not in weekly_ids
    }
    write_demand(date, before, under_typed_hours(before, reused), reused_from=source.date)
