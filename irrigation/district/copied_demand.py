"""Copy a day's demand to other days, or make it the weekly demand. Requests and computed hours stay with their day."""

import datetime as dt

from django.db import transaction
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.access.stored_language import stored_language
from irrigation.district.current import lock_district
from irrigation.district.day_demand import (
    DemandValues,
    Origin,
    demand_by_sector,
    under_typed_hours,
    weekly_by_sector,
    write_demand,
)
from irrigation.district.models import DayDemand, WeeklyDemand
from irrigation.district.operating_day import dates_between
from irrigation.district.reused_demand import as_in_the_sheet
from irrigation.district.weekly_demand import WeeklyValues, days_text, period_text, store_weekly_change, weekly_change
from irrigation.formatting.dates import date_text
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.demand_sheet import MOST_DATES
from irrigation.spreadsheets.messages import listing
from irrigation.spreadsheets.weekly_sheet import Period


def demand_to_copy(source: dt.date, with_typed_hours: bool) -> dict[int, DemandValues]:
    stored = demand_by_sector(source)
    demand = weekly_by_sector(source) | as_in_the_sheet(stored)
    if with_typed_hours:
        demand |= {sector_id: row for sector_id, row in stored.items() if row.origin == Origin.TYPED}
    return {pk: DemandValues(row.flow_m3h, row.power_kw, row.minutes, Origin.COPIED) for pk, row in demand.items()}


@transaction.atomic
def copy_demand(
    source: dt.date, period: Period, weekdays: int, with_typed_hours: bool, replaces: bool, author: str
) -> list[dt.date]:
    """The copy is each day's sheet. Return those days."""
    lock_district()
    demand = _require_demand_to_copy(source, with_typed_hours)
    dates = [date for date in _dates_in(period, weekdays) if date != source]
    if not dates:
        raise RefusalError(_("No other day between these dates falls on those days of the week."))
    with_a_sheet = DayDemand.objects.filter(DayDemand.HAS_A_SHEET, date__in=dates).order_by("date")
    if not replaces and (taken := [date_text(day.date) for day in with_a_sheet]):
        message = _("These days have a sheet already: %(dates)s. Tick “Replace what is there” to copy over it.")
        raise RefusalError(message % {"dates": listing(taken)})
    for date in dates:
        before = demand_by_sector(date)
        write_demand(date, before, under_typed_hours(before, demand), upload=None, reused_from=None, copied_from=source)
    with stored_language():
        _record_in_audit(source, author, _("copied to %(dates)s") % {"dates": ", ".join(map(date_text, dates))})
    return dates


@transaction.atomic
def repeat_every_week(
    source: dt.date, period: Period, weekdays: int, with_typed_hours: bool, replaces: bool, author: str
) -> None:
    """The other days of the week keep the weekly demand that they have."""
    lock_district()
    demand = _require_demand_to_copy(source, with_typed_hours)
    rows = [WeeklyValues(sector_id, weekdays, row.minutes, *period) for sector_id, row in demand.items()]
    change = weekly_change(WeeklyDemand.objects.all(), rows, period, weekdays)
    if change.removed and not replaces:
        raise RefusalError(_("Those days have a weekly demand already. Tick “Replace what is there” to copy over it."))
    store_weekly_change(change)
    with stored_language():
        note = _("repeated every week") + f": {days_text(weekdays)} {period_text(period)}"
        _record_in_audit(source, author, note.strip())


def _require_demand_to_copy(source: dt.date, with_typed_hours: bool) -> dict[int, DemandValues]:
    if demand := demand_to_copy(source, with_typed_hours):
        return demand
    raise RefusalError(_("This day has nothing to copy: computed hours and requests stay with their day."))


def _dates_in(period: Period, weekdays: int) -> list[dt.date]:
    day_count = (period.latest - period.earliest).days + 1
    if day_count > MOST_DATES:
        message = _("Give a last day, at most %(most)s days from the first. For longer, repeat it every week.")
        raise RefusalError(message % {"most": MOST_DATES})
    return [date for date in dates_between(period.earliest, period.latest) if weekdays >> date.weekday() & 1]


def _record_in_audit(source: dt.date, author: str, note: str) -> None:
    audit.record(author, audit.Action.CHANGED, _("demand of %(date)s") % {"date": source}, note)
