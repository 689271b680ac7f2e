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
from irrigation.agronomy.typed_weather import type_weather
from irrigation.config.migrate import migrate
from irrigation.district.current import has_tables
from irrigation.district.models import DayDemand, District
from irrigation.district.operating_day import DAY, HOUR, OperatingDay, operating_day, running_date
from irrigation.district.samples import jaiba, made_up
from irrigation.formatting.figures import date_text
from irrigation.refusal import RefusalError
from scheduling.models import Run, Schedule
from scheduling.runs.worker import run_here

SAMPLES = {District.Sample.MADE_UP.value: made_up, District.Sample.JAIBA.value: jaiba}
SECONDS = 4
WITH_A_LEDGER = 2.5  # times as long: a day that follows another is priced twice, with and without its weights
WEATHER_DAYS = 31
USERNAME = "demo"


def prepare_demo(sample: str, say: Callable[[str], None]) -> None:
    """Issue the running day and the coming one. The day after is left for the visitor to plan."""
    _refuse_other_data(sample)
    migrate()
    district = District.objects.first() or SAMPLES[sample].found(timezone.now().date())
    running = running_date(district, timezone.now())
    if sample == District.Sample.JAIBA:
        for date in (running, running + DAY, running + 2 * DAY):
            if not DayDemand.objects.filter(date=date).exists():
                jaiba.load_demand(date)
    elif station := district.station:
        known = set(station.readings.values_list("date", flat=True))
        for date in sorted({running - back * DAY for back in range(WEATHER_DAYS)} - known):
            type_weather(station, date, made_up.weather_on(date), audit.COMMAND)
    for date in (running, running + DAY):
        if Schedule.objects.current(date) is None:
            say(_("Planning %(date)s") % {"date": date_text(date)})
            _issue_in_time(operating_day(district, date))


@transaction.atomic
def new_demo_password() -> str:
    password = secrets.token_urlsafe(9)
    user, _created = User.objects.get_or_create(username=USERNAME)
    give_role(user, Role.ADMINISTRATOR)
    user.set_password(password)
    user.save()
    return password


def _refuse_other_data(sample: str) -> None:
    """Asked before migrating, and of columns that every version has, so that a real district is not even upgraded."""
    for name, held in District.objects.values_list("name", "sample") if has_tables() else ():
        if held != sample:
            raise RefusalError(
                _("This database holds “%(name)s”, so this demo will not touch it. Unset IRRIGATION_DATA_DIR.")
                % {"name": name}
            )


def _issue_in_time(day: OperatingDay) -> None:
    """As if last night, when the day has begun."""
    Run.objects.filter(date=day.date, state=Run.State.RUNNING).update(state=Run.State.CANCELLED)  # a killed demo's
    last_night: dt.datetime = day.starts_at - HOUR
    seconds = SECONDS * WITH_A_LEDGER if Schedule.objects.current(day.date - DAY) else SECONDS
    run_here(Run(date=day.date, author=audit.COMMAND, seconds=seconds), clock=lambda: min(timezone.now(), last_night))
