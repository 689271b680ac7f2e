"""Is a day out, and what about it needs attention?"""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from django.urls import reverse
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from irrigation.agronomy.planted_sectors import computable_sectors
from irrigation.district.models import DayDemand, District, Outorga, Tariff
from irrigation.district.operating_day import DAY, OperatingDay, coming_date, running_date
from irrigation.district.rules.day_rules import day_rules
from irrigation.district.rules.night_hours import night_of
from irrigation.district.rules.prices import tariff_warnings
from irrigation.formatting.figures import figure
from irrigation.refusal import RefusalError
from scheduling.messages.email.undelivered import mail_warnings
from scheduling.models import Run, Schedule
from scheduling.orders.causes import cause_in_words
from scheduling.orders.restrictions import restriction_notes
from scheduling.planning.input_digests import Inputs, day_inputs
from scheduling.planning.planned_day import day_of
from scheduling.runs.liveness import CLOCK, WORKER, alive
from scheduling.runs.low_demand import low_demand_warning
from scheduling.runs.night import lacks_its_sheet
from scheduling.schedules.outdated import changes_since
from scheduling.schedules.versions import day_stamp
from scheduling.solver.first_fit import FIRST_FIT


class Notice(NamedTuple):
    level: str  # error, warning or info
    title: str
    text: str = ""
    url: str = ""
    action: str = ""


@dataclass
class Overview:
    day: OperatingDay
    demand: DayDemand | None
    computes: bool
    current: Schedule | None
    draft: Schedule | None
    last_run: Run | None
    stamp: str
    begun: int
    inputs: Inputs | None = None  # None where the day has no outorga or tariff, or is over
    notices: list[Notice] = field(default_factory=list)

    @property
    def is_over(self) -> bool:
        return self.begun == self.day.window_count

    @property
    def is_idle(self) -> bool:
        return not self.is_over and not (self.last_run and self.last_run.is_active)

    @property
    def can_plan(self) -> bool:
        return bool(self.is_idle and self.inputs and (self.demand or self.computes))


def overview(district: District, date: dt.date, now: dt.datetime) -> Overview:
    # The run is read first: if it ends in between, the page shows it as active and asks again.
    last_run, stamp, day = Run.objects.of_day(date).last(), day_stamp(date), day_of(district, date)
    demand = DayDemand.objects.filter(date=date).select_related("upload").defer("upload__packed").first()
    schedules = Schedule.objects.current(date), Schedule.objects.draft(date)
    state = Overview(day, demand, computable_sectors().exists(), *schedules, last_run, stamp, day.begun(now))
    if not state.is_over:
        try:
            state.inputs = day_inputs(district, day_rules(district, day))
        except RefusalError as refusal:
            state.notices += _missing_rules(str(refusal))
        state.notices += tariff_notices(date)
        state.notices += _about_the_night(district, state, now)
        state.notices += _about_the_next_day(date + DAY)
        if state.computes and demand and any(schedules):
            state.notices += _about_sectors_left_out(demand)
    if demand and (warning := low_demand_warning(date)):
        state.notices.append(
            Notice("warning", _("Check the demand."), warning, reverse("demand", args=[date]), _("Demand"))
        )
    for trouble in mail_warnings(date, now):
        state.notices.append(Notice("warning", trouble.title, trouble.text, reverse("outbox"), _("E-mail")))
    if demand and demand.upload:
        state.notices += [Notice("warning", _("Check the demand file."), each) for each in demand.upload.doubts]
    if demand and demand.weather_until:
        text = _("The last day with ET0 is %(date)s. Later days were taken to be like that week, with no rain.")
        values = {"date": date_format(demand.weather_until, "SHORT_DATE_FORMAT")}
        state.notices.append(Notice("warning", _("No fresh weather."), text % values, reverse("weather"), _("Weather")))
    return state


def _missing_rules(why: str) -> Iterator[Notice]:
    if not Outorga.objects.exists():
        yield Notice("info", _("Next, the outorga."), "", reverse("outorgas-new") + "?first", _("Enter the outorga"))
    elif not Tariff.objects.exists():
        yield Notice("info", _("Next, the tariff."), "", reverse("tariffs-new") + "?first", _("Enter the tariff"))
    else:
        yield Notice("error", _("This day cannot be planned."), why, reverse("outorgas"), _("Rules"))


def tariff_notices(date: dt.date) -> Iterator[Notice]:
    for warning in tariff_warnings(date):
        yield Notice("warning", _("A tariff has no prices for this day."), warning, reverse("tariffs"), _("Tariffs"))


def _about_the_next_day(date: dt.date) -> Iterator[Notice]:
    """Where the night comes before midnight, nobody is looking at the day that it plans."""
    if Schedule.objects.filter(date=date, is_current=True).exclude(reused_from=None).exists():
        title = _("The next day was issued with an earlier day's demand.")
        yield Notice("warning", title, "", reverse("day", args=[date]), _("Day after"))


def _about_sectors_left_out(demand: DayDemand) -> Iterator[Notice]:
    if count := computable_sectors().exclude(pk__in=demand.rows.values("sector")).count():
        title = _("Planted sectors with no hours computed: %(count)s.") % {"count": figure(count)}
        text = _("Their station has no day with ET0, or they were added after the day was planned.")
        yield Notice("warning", title, text, reverse("weather"), _("Weather"))


def _about_the_night(district: District, state: Overview, now: dt.datetime) -> Iterator[Notice]:
    run, date = state.last_run, state.day.date
    if run and run.state == Run.State.FAILED:
        yield Notice("error", _("The last run failed."), run.error)
    is_late = now >= night_of(district, date).cutoff_at and not state.current
    if is_late and DayDemand.objects.filter(date__lt=date).exists() and lacks_its_sheet(district, date):
        yield Notice(
            "error",
            _("No demand came by the cut-off, so nothing is issued."),
            _("The day is planned as soon as it comes."),
        )
    living = alive(now)
    if not (living[CLOCK] and living[WORKER]):
        title = _("No worker is answering.") if living[CLOCK] else _("The nightly clock is not running.")
        yield Notice("warning", title, _("Until it is back, no day is planned by itself."))


def schedule_notices(schedule: Schedule, inputs: Inputs | None) -> Iterator[Notice]:
    names = {
        "demand": _("the demand"),
        "prices": _("the tariffs"),
        "limits": _("the limits"),
        "register": _("the register"),
        "farmers": _("who holds a lot"),
    }
    changed = changes_since(schedule, inputs) if inputs else []
    changed = [kind for kind in changed if kind != "register" or "demand" not in changed]
    if changed and (schedule.is_current or schedule.version is None):
        text = _("Changed since it was planned: %(names)s. The orders stay as they are until you plan again.")
        yield Notice(
            "warning", _("This schedule is outdated."), text % {"names": ", ".join(names[each] for each in changed)}
        )
    if schedule.reused_from:
        text = _("It repeats the hours of %(date)s, and every order says so.")
        values = {"date": date_format(schedule.reused_from, "SHORT_DATE_FORMAT")}
        yield Notice("warning", _("The demand did not come in time."), text % values)
    if schedule.method == FIRST_FIT:
        yield Notice(
            "warning", _("The usual method failed."), _("A simple one was used: every rule is kept, at a higher cost.")
        )
    if restrictions := restriction_notes(schedule):
        yield Notice("info", _("Restrictions") + ":", " ".join(restrictions))
    if schedule.unserved_hours:
        parts = [
            ngettext(
                "%(hours)s h in %(sectors)s sector: %(cause)s.",
                "%(hours)s h in %(sectors)s sectors: %(cause)s.",
                sectors,
            )
            % {"hours": figure(hours), "sectors": figure(sectors), "cause": cause_in_words(rule, name)}
            for rule, name, hours, sectors in schedule.shortages[:6]
        ]
        title = ngettext(
            "%(hours)s h could not be served.", "%(hours)s h could not be served.", schedule.unserved_hours
        )
        title %= {"hours": figure(schedule.unserved_hours)}
        yield Notice("warning", title, " ".join(parts), f"?only=short&v={schedule.version or ''}", _("Show them"))


def date_to_show(district: District, now: dt.datetime, may_skip: bool = True) -> dt.date:
    """The running day or, in the night before it, the one about to start. If that has no demand, the next that has."""
    date, coming = running_date(district, now), coming_date(district, now)
    if night_of(district, coming).opens_at <= now and coming == now.astimezone(district.zone).date():
        return coming
    if not may_skip:
        return date
    found = DayDemand.objects.filter(date__gte=date).order_by("date").values_list("date", flat=True).first()
    if found and found > coming and DayDemand.objects.filter(date__lt=date).exists():
        return date
    return found or (date if DayDemand.objects.exists() else coming)
