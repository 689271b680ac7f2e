"""What needs an operator's attention, about a day or about one of its schedules."""

import datetime as dt
from collections.abc import Iterator
from typing import Literal, NamedTuple

from django.urls import reverse
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from irrigation.agronomy.planted_sectors import computable_sectors
from irrigation.district.models import DayDemand, District, Event, Outorga, Tariff, WaterRequest
from irrigation.district.operating_day import DAY
from irrigation.district.planned_demand import promised_sector_ids
from irrigation.district.rules.night_hours import night_of
from irrigation.district.rules.prices import tariff_warnings
from irrigation.formatting.durations import duration
from irrigation.formatting.figures import figure
from irrigation.spreadsheets.messages import listing
from scheduling.events.words import event_in_words
from scheduling.messages.email.undelivered import mail_warnings
from scheduling.models import Run, Schedule
from scheduling.orders.causes import cause_in_words
from scheduling.orders.restrictions import restriction_in_words, restrictions_as_they_held
from scheduling.planning.input_digests import Inputs
from scheduling.reports.day_status import DayStatus
from scheduling.runs.lapsed_pins import properties_with_lapsed_pins
from scheduling.runs.liveness import CLOCK, WORKER, alive
from scheduling.runs.low_demand import low_demand_warning
from scheduling.runs.night import lacks_its_sheet
from scheduling.schedules.outdated import changes_since
from scheduling.solver.first_fit import FIRST_FIT

MOST_SHORTAGES_NAMED = 6


class Notice(NamedTuple):
    level: Literal["error", "warning", "info"]
    title: str
    text: str = ""
    url: str = ""
    action: str = ""  # the words of the link to `url`


def day_notices(district: District, status: DayStatus, now: dt.datetime) -> Iterator[Notice]:
    date = status.day.date
    if not status.is_over:
        yield from _about_missing_rules(status)
        yield from tariff_notices(date)
        yield from _about_the_last_run(status.last_run)
        yield from _about_the_cutoff(district, status, now)
        yield from _about_the_clock_and_worker(now)
        yield from _about_waiting_requests()
        yield from _about_the_next_day(date + DAY)
        yield from _about_sectors_left_out(status)
        yield from _about_events_to_plan_with(district, status)
    if status.demand:
        yield from _about_low_demand(date)
    yield from _about_mail(date, now)
    if status.demand:
        yield from _about_the_demand_source(status.demand)


def schedule_notices(schedule: Schedule, inputs: Inputs | None) -> Iterator[Notice]:
    """`inputs` are the day's as they stand now. With None, nothing is said of changes since it was planned."""
    if inputs and (schedule.is_current or schedule.version is None):
        yield from _about_changed_inputs(schedule, inputs)
    if schedule.reused_from:
        text = _("It repeats the hours of %(date)s, and every order says so.")
        date = date_format(schedule.reused_from, "SHORT_DATE_FORMAT")
        yield Notice("warning", _("The demand did not come in time."), text % {"date": date})
    if schedule.method == FIRST_FIT:
        text = _("A simple one was used: every rule is kept, at a higher cost.")
        yield Notice("warning", _("The usual method failed."), text)
    if names := properties_with_lapsed_pins(schedule):
        text = _("The demand or a rule changed, or the day ran otherwise, so these were planned afresh: %(names)s.")
        yield Notice("warning", _("Some pins no longer hold."), text % {"names": ", ".join(names)})
    yield from _about_restrictions_and_events(schedule)
    if schedule.unserved_minutes:
        yield from _about_broken_promises(schedule)
        yield _unserved_time_notice(schedule)


def tariff_notices(date: dt.date) -> Iterator[Notice]:
    for warning in tariff_warnings(date):
        title = _("A tariff has no prices for this day.")
        yield Notice("warning", title, warning, url=reverse("tariffs"), action=_("Tariffs"))


def _about_missing_rules(status: DayStatus) -> Iterator[Notice]:
    if status.missing_rules is None:
        return
    if not Outorga.objects.exists():
        url = reverse("outorgas-new") + "?first"
        yield Notice("info", _("Next, the outorga."), url=url, action=_("Enter the outorga"))
    elif not Tariff.objects.exists():
        url = reverse("tariffs-new") + "?first"
        yield Notice("info", _("Next, the tariff."), url=url, action=_("Enter the tariff"))
    else:
        title = _("This day cannot be planned.")
        yield Notice("error", title, status.missing_rules, url=reverse("outorgas"), action=_("Rules"))


def _about_the_last_run(run: Run | None) -> Iterator[Notice]:
    if run and run.state == Run.State.FAILED:
        yield Notice("error", _("The last run failed."), run.error)


def _about_the_cutoff(district: District, status: DayStatus, now: dt.datetime) -> Iterator[Notice]:
    date = status.day.date
    if status.current or now < night_of(district, date).cutoff_at:
        return
    has_earlier_demand = DayDemand.objects.filter(date__lt=date).exists()
    if has_earlier_demand and lacks_its_sheet(district, date):
        title = _("No demand came by the cut-off, so nothing is issued.")
        yield Notice("error", title, _("The day is planned as soon as it comes."))


def _about_the_clock_and_worker(now: dt.datetime) -> Iterator[Notice]:
    is_alive = alive(now)
    text = _("Until it is back, no day is planned by itself.")
    if not is_alive[CLOCK]:
        yield Notice("warning", _("The nightly clock is not running."), text)
    elif not is_alive[WORKER]:
        yield Notice("warning", _("No worker is answering."), text)


def _about_waiting_requests() -> Iterator[Notice]:
    if count := WaterRequest.objects.filter(state=WaterRequest.State.PENDING).count():
        title = ngettext("%(count)s request is waiting for you.", "%(count)s requests are waiting for you.", count)
        yield Notice("warning", title % {"count": figure(count)}, url=reverse("requests"), action=_("Requests"))


def _about_the_next_day(date: dt.date) -> Iterator[Notice]:
    """Where the night comes before midnight, nobody is looking at the day that it plans."""
    if Schedule.objects.filter(date=date, is_current=True).exclude(reused_from=None).exists():
        title = _("The next day was issued with an earlier day's demand.")
        yield Notice("warning", title, url=reverse("day", args=[date]), action=_("Day after"))


def _about_sectors_left_out(status: DayStatus) -> Iterator[Notice]:
    if not (status.can_compute_demand and status.demand and status.latest):
        return
    left_out = computable_sectors().exclude(pk__in=status.demand.rows.values("sector"))
    if count := left_out.count():
        title = _("Planted sectors with no hours computed: %(count)s.") % {"count": figure(count)}
        text = _("Their station has no day with ET0, or they were added after the day was planned.")
        yield Notice("warning", title, text, url=reverse("weather"), action=_("Weather"))


def _about_events_to_plan_with(district: District, status: DayStatus) -> Iterator[Notice]:
    """Those that the day's schedule, if it has one, does not tell of."""
    told = status.latest.stored_restrictions if status.latest else []
    events = Event.objects.on(status.day.date).exclude(pk__in=[stored.event_id for stored in told if stored.event_id])
    untold = events.select_related("canal", "property", "pump", "sector")
    if sentences := [f"{event_in_words(district, event)}." for event in untold]:
        yield _events_notice(_("To be planned with:"), sentences, status.day.date)


def _about_restrictions_and_events(schedule: Schedule) -> Iterator[Notice]:
    held = restrictions_as_they_held(schedule)
    if sentences := [restriction_in_words(schedule.day, stored) for stored in held if not stored.event_id]:
        yield Notice("info", _("Restrictions") + ":", " ".join(sentences))
    if sentences := [restriction_in_words(schedule.day, stored) for stored in held if stored.event_id]:
        yield _events_notice(_("What happened") + ":", sentences, schedule.date)


def _events_notice(title: str, sentences: list[str], date: dt.date) -> Notice:
    return Notice("info", title, " ".join(sentences), url=reverse("events", args=[date]), action=_("Events"))


def _about_low_demand(date: dt.date) -> Iterator[Notice]:
    if warning := low_demand_warning(date):
        yield Notice("warning", _("Check the demand."), warning, url=reverse("demand", args=[date]), action=_("Demand"))


def _about_mail(date: dt.date, now: dt.datetime) -> Iterator[Notice]:
    for warning in mail_warnings(date, now):
        yield Notice("warning", warning.title, warning.text, url=reverse("outbox"), action=_("E-mail"))


def _about_the_demand_source(demand: DayDemand) -> Iterator[Notice]:
    if demand.upload:
        for doubt in demand.upload.doubts:
            yield Notice("warning", _("Check the demand file."), doubt)
    if demand.weather_until:
        text = _("The last day with ET0 is %(date)s. Later days were taken to be like that week, with no rain.")
        text %= {"date": date_format(demand.weather_until, "SHORT_DATE_FORMAT")}
        yield Notice("warning", _("No fresh weather."), text, url=reverse("weather"), action=_("Weather"))


def _about_changed_inputs(schedule: Schedule, inputs: Inputs) -> Iterator[Notice]:
    name_of_kind = {
        "demand": _("the demand"),
        "prices": _("the tariffs"),
        "limits": _("the limits"),
        "register": _("the register"),
        "events": _("the events"),
        "farmers": _("who holds a lot"),
    }
    changed_kinds = changes_since(schedule, inputs)
    if "demand" in changed_kinds:
        changed_kinds = [kind for kind in changed_kinds if kind != "register"]
    if changed_kinds:
        text = _("Changed since it was planned: %(names)s. The orders stay as they are until you plan again.")
        names = ", ".join(name_of_kind[kind] for kind in changed_kinds)
        yield Notice("warning", _("This schedule is outdated."), text % {"names": names})


def _about_broken_promises(schedule: Schedule) -> Iterator[Notice]:
    short = schedule.lines.filter(sector__in=promised_sector_ids(schedule.date), unserved_minutes__gt=0)
    if names := [f"{lot} / {sector}" for lot, sector in short.values_list("order__property_name", "sector_name")]:
        title = _("Accepted requests are not served in full: %(names)s.") % {"names": listing(names)}
        yield Notice("error", title, url=reverse("requests"), action=_("Requests"))


def _unserved_time_notice(schedule: Schedule) -> Notice:
    sentences = []
    for shortage in schedule.stored_shortages[:MOST_SHORTAGES_NAMED]:
        sectors = shortage.sector_count
        sentence = ngettext(
            "%(duration)s in %(sectors)s sector: %(cause)s.", "%(duration)s in %(sectors)s sectors: %(cause)s.", sectors
        )
        cause = cause_in_words(shortage.rule, shortage.canal_name)
        values = {"duration": duration(shortage.minutes), "sectors": figure(sectors), "cause": cause}
        sentences.append(sentence % values)
    title = _("%(duration)s could not be served.") % {"duration": duration(schedule.unserved_minutes)}
    url = f"?only=short&v={schedule.version or ''}"
    return Notice("warning", title, " ".join(sentences), url=url, action=_("Show them"))
