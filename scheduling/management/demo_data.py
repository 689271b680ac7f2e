"""Fill an empty database with a sample district and keep its days current."""

import datetime as dt
import secrets
from collections.abc import Callable

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.access.roles import Role, give_role
from irrigation.access.stored_language import stored_language
from irrigation.agronomy.typed_weather import type_weather
from irrigation.config.migrate import migrate
from irrigation.district.current import has_tables
from irrigation.district.discount_hours.placements import suggested_placements
from irrigation.district.models import DayDemand, DiscountRule, District, Event, Pump, Sector, Station, WaterRequest
from irrigation.district.models.events import EventKind
from irrigation.district.operating_day import DAY, HOUR, OperatingDay, operating_day, running_date
from irrigation.district.samples import jaiba, made_up
from irrigation.formatting.dates import date_text
from irrigation.refusal import RefusalError
from scheduling.discount_study.requests import request_study
from scheduling.discount_study.worker import study_here
from scheduling.events.recording import record_event
from scheduling.farmers.requests.answers import make_request
from scheduling.models import DiscountStudy, Run, Schedule
from scheduling.runs.worker import run_here

SAMPLES = {District.Sample.MADE_UP.value: made_up, District.Sample.JAIBA.value: jaiba}
RUN_SECONDS = 4
LEDGER_TIME_FACTOR = 2.5  # a day that follows another is priced twice, with and without its weights
WEATHER_DAYS = 31
BROKEN_DAYS = 3
USERNAME = "demo"


def prepare_demo(sample: str, say: Callable[[str], None]) -> None:
    """Issue the running day and the coming one. The day after is left for the visitor to plan."""
    _refuse_other_data(sample)
    migrate()
    district = District.objects.first() or SAMPLES[sample].create_sample(timezone.now().date())
    running = running_date(district, timezone.now())
    if sample == District.Sample.JAIBA:
        _load_missing_demand([running, running + DAY, running + 2 * DAY])
    elif district.station:
        _make_up_missing_weather(district.station, running)
        _break_a_pump(running + DAY)
    for date in (running, running + DAY):
        if Schedule.objects.current(date) is None:
            say(_("Planning %(date)s") % {"date": date_text(date)})
            _issue_in_time(operating_day(district, date))
    _make_up_requests(running + 2 * DAY)


def study_the_demo(is_served: bool, say: Callable[[str], None]) -> None:
    """Once: choose the discount hours on one issued day, and measure them on the other. A server's worker does it."""
    if DiscountStudy.objects.exclude(state=DiscountStudy.State.CANCELLED).exists():
        return
    running = running_date(District.objects.get(), timezone.now())
    placements = suggested_placements(DiscountRule())
    study = DiscountStudy(author=audit.COMMAND, first_day=running, last_day=running + DAY, placements=placements)
    try:
        if is_served:
            request_study(study)
        else:
            say(_("Studying the discount hours"))
            study_here(study)
    except RefusalError as refusal:  # a visitor may have changed the tariff, and the demo still starts
        say(str(refusal))


@transaction.atomic
def new_demo_password() -> str:
    password = secrets.token_urlsafe(9)
    user, _created = User.objects.get_or_create(username=USERNAME)
    give_role(user, Role.ADMINISTRATOR)
    user.set_password(password)
    user.save()
    return password


def _refuse_other_data(sample: str) -> None:
    """This runs before migrating, on columns that every version has, so that a real district is not even upgraded."""
    if not has_tables():
        return
    for name, stored_sample in District.objects.values_list("name", "sample"):
        if stored_sample != sample:
            raise RefusalError(
                _("This database holds “%(name)s”, so this demo will not touch it. Unset IRRIGATION_DATA_DIR.")
                % {"name": name}
            )


def _load_missing_demand(dates: list[dt.date]) -> None:
    for date in dates:
        if not DayDemand.objects.filter(date=date).exists():
            jaiba.load_demand(date)


def _make_up_missing_weather(station: Station, last_date: dt.date) -> None:
    wanted_dates = {last_date - days_back * DAY for days_back in range(WEATHER_DAYS)}
    stored_dates = set(station.readings.values_list("date", flat=True))
    for date in sorted(wanted_dates - stored_dates):
        type_weather(station, date, made_up.weather_on(date), audit.COMMAND)


def _break_a_pump(first_day: dt.date) -> None:
    """Once, before any day is issued, so that there is an event to look at and to take back."""
    pump = Pump.objects.order_by("property__key").last()
    if pump and not Schedule.objects.exists():
        days = {"first_day": first_day, "last_day": first_day + (BROKEN_DAYS - 1) * DAY}
        with stored_language():
            reason = _("The motor is being rewound")
        event = Event(kind=EventKind.PUMP_BROKEN, property=pump.property, pump=pump, reason=reason, **days)
        record_event(event, audit.COMMAND, timezone.now())


def _make_up_requests(date: dt.date) -> None:
    """One lot skips the day, and another asks for an hour more."""
    if WaterRequest.objects.filter(last_day__gte=date).exists():
        return
    sectors = Sector.objects.filter(retired=False).order_by("pk")
    first, last = sectors[0], sectors.reverse()[0]
    skip = WaterRequest(property=first.property, kind=WaterRequest.Kind.SKIP)
    extra = WaterRequest(property=last.property, sector=last, kind=WaterRequest.Kind.EXTRA, minutes=60)
    for request in skip, extra:
        request.first_day, request.last_day, request.author = date, date, audit.COMMAND
        make_request(request, timezone.now())


def _issue_in_time(day: OperatingDay) -> None:
    """Issues the day. If it has begun, the run's clock is set back to the hour before its start."""
    left_by_a_killed_demo = Run.objects.filter(date=day.date, state=Run.State.RUNNING)
    left_by_a_killed_demo.update(state=Run.State.CANCELLED)
    follows_an_issued_day = Schedule.objects.current(day.date - DAY) is not None
    seconds = RUN_SECONDS * LEDGER_TIME_FACTOR if follows_an_issued_day else RUN_SECONDS
    last_night: dt.datetime = day.starts_at - HOUR
    run_here(Run(date=day.date, author=audit.COMMAND, seconds=seconds), clock=lambda: min(timezone.now(), last_night))
