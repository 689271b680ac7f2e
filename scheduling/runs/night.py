"""At each tick: find a day that should be issued by now and is not, and start its run or say why not."""

import datetime as dt

from django.db import transaction
from django.utils import translation
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.agronomy.computed_demand import has_fresh_weather
from irrigation.agronomy.planted_sectors import computable_sectors
from irrigation.district.current import lock_district
from irrigation.district.day_demand import Origin
from irrigation.district.models import DayDemand, District, WeeklyDemand
from irrigation.district.operating_day import DAY, coming_date, operating_day
from irrigation.district.reused_demand import latest_reusable_demand, reuse_demand
from irrigation.district.rules.night_hours import night_of
from irrigation.district.rules.prices import tariff_warnings
from irrigation.district.usual_demand import FAR_BELOW
from irrigation.refusal import RefusalError
from scheduling.messages.outbox import tell_operators
from scheduling.models import Run, Schedule
from scheduling.runs.low_demand import has_only_a_few_typed_rows, tell_of_low_demand
from scheduling.runs.run_requests import request_run

RETRY_AFTER = dt.timedelta(minutes=5)
LAST_MINUTES = dt.timedelta(minutes=5)  # of a day's last window to come, in which it is no longer planned


def attend_the_night(now: dt.datetime) -> None:
    """The running day is looked at too: if it was missed, the windows that remain are planned."""
    district = District.objects.first()
    if district is None:
        return
    coming = coming_date(district, now)
    for date in coming - DAY, coming:
        day = operating_day(district, date)
        is_open = night_of(district, date).opens_at <= now and day.windows_begun(now + LAST_MINUTES) < day.window_count
        if is_open and not _is_issued(date):
            with transaction.atomic(), translation.override(district.language):
                _attend(lock_district(), date, now)


def _is_issued(date: dt.date) -> bool:
    return Schedule.objects.filter(date=date, is_current=True).exists()


def _attend(district: District, date: dt.date, now: dt.datetime) -> None:
    last_run = Run.objects.of_day(date).last()
    if _is_issued(date) or (last_run and last_run.is_active):
        return
    if not district.issues_by_itself and Schedule.objects.draft(date):
        tell_operators(date, "approval", _("The draft is ready, and waits for an operator to issue it."))
        return
    if last_run and last_run.author == audit.NIGHT and last_run.finished_at:
        if last_run.state == Run.State.FAILED:
            text = _("The night's run failed, and will be tried again: %(error)s")
            tell_operators(date, "failed", text % {"error": last_run.error})
        if abs(now - last_run.finished_at) < RETRY_AFTER:  # the clock may have been set back since
            return
    if _demand_is_in(district, date, now):
        _request_the_nights_run(district, date, now)


def _request_the_nights_run(district: District, date: dt.date, now: dt.datetime) -> None:
    purpose = Run.Purpose.ISSUE if district.issues_by_itself else Run.Purpose.DRAFT
    try:
        request_run(Run(date=date, author=audit.NIGHT, purpose=purpose, seconds=district.night_seconds), now)
    except RefusalError as refusal:
        tell_operators(date, "refused", str(refusal))
    if warnings := tariff_warnings(date):
        tell_operators(date, "tariff", "\n".join(warnings))


def lacks_its_sheet(district: District, date: dt.date) -> bool:
    """Whether a sheet usually comes and has not, or there is next to nothing to plan from."""
    demand = DayDemand.objects.filter(date=date).first()
    if demand and (demand.has_a_sheet or demand.reused_from):
        return False
    if _weekly_demand_will_do(district, date):
        return False
    if demand and has_only_a_few_typed_rows(demand):
        return True
    latest = latest_reusable_demand(date, district.reuse_days)
    usually_comes = bool(latest and latest.has_a_sheet)
    return usually_comes or not (demand or computable_sectors().exists())


def _weekly_demand_will_do(district: District, date: dt.date) -> bool:
    """One that is only of a few sectors does not stand in for a sheet of the whole district."""
    weekly_count = WeeklyDemand.objects.valid_on(date).values("sector").distinct().count()
    if not weekly_count:
        return False
    latest = latest_reusable_demand(date, district.reuse_days)
    return latest is None or weekly_count >= FAR_BELOW * latest.rows.exclude(origin=Origin.COMPUTED).count()


def _may_yet_get_a_sheet(date: dt.date) -> bool:
    """Whether it has none, and each of the two days before had a file of its own."""
    days = DayDemand.objects.filter(date__range=(date - 2 * DAY, date))
    if days.filter(DayDemand.HAS_A_SHEET, date=date).exists():
        return False
    return days.exclude(upload=None).values("upload").distinct().count() == 2


def _demand_is_in(district: District, date: dt.date, now: dt.datetime) -> bool:
    """Until the cut-off it waits for a sheet, if one usually comes, and for the weather, if demand is computed."""
    is_late = now >= night_of(district, date).cutoff_at
    if lacks_its_sheet(district, date):
        return is_late and _do_without_the_sheet(district, date)
    if not is_late and _may_yet_get_a_sheet(date) and WeeklyDemand.objects.valid_on(date).exists():
        return False
    if not computable_sectors().exists() or has_fresh_weather(district, date, now):
        return True
    if is_late:
        tell_operators(date, "weather", _("The weather had not come by the cut-off, so the day is planned without it."))
    return is_late


def _do_without_the_sheet(district: District, date: dt.date) -> bool:
    latest = latest_reusable_demand(date, district.reuse_days)
    if latest and district.at_cutoff == District.AtCutoff.REUSE:
        reuse_demand(date, latest)
        text = _("No demand had come by the cut-off, so that of %(date)s is being used. Every order says so.")
        tell_operators(date, "reused", text % {"date": date_format(latest.date, "SHORT_DATE_FORMAT")})
        return True
    tell_of_low_demand(date)
    if DayDemand.objects.filter(date__lt=date).exists():  # else the district has not started yet
        tell_operators(
            date,
            "no-demand",
            _("No demand had come by the cut-off, so nothing is issued. The day is planned as soon as it comes."),
        )
    return False
