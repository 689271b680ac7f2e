import datetime as dt
import uuid
import zoneinfo

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from irrigation.district.models.crops_and_stations import Station
from irrigation.district.models.records import Record, within
from irrigation.district.rules.holidays import tariff_holidays
from irrigation.formatting.durations import whole_hours
from irrigation.spreadsheets.records import MAX_NAME


class District(Record):
    """An install serves one district."""

    class Sample(models.TextChoices):
        MADE_UP = "made-up", "made-up"
        JAIBA = "jaiba", "jaiba"

    class Timing(models.TextChoices):
        HOURS = "hours", _("Whole hours")
        MINUTES = "minutes", _("To the minute")

    class AtCutoff(models.TextChoices):
        REUSE = "reuse", _("Reuse the latest demand, and say so on every order")
        NOTHING = "nothing", _("Issue nothing")

    class Refill(models.TextChoices):
        DAILY = "daily", _("Every day")
        WHEN_SPENT = "when-spent", _("When the readily available water is spent")

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    name = models.CharField(_("name"), max_length=MAX_NAME)
    time_zone = models.CharField(_("time zone"), max_length=64, default="America/Sao_Paulo")
    day_start_hour = models.PositiveSmallIntegerField(
        _("the day starts at (hour)"), default=6, validators=within(0, 23)
    )
    currency = models.CharField(_("currency"), max_length=8, blank=True, help_text=_("Such as R$."))
    language = models.CharField(
        _("language of messages and records"), max_length=8, choices=settings.LANGUAGES, default="pt-br"
    )
    holiday_region = models.CharField(
        _("public holidays of"),
        max_length=16,
        default="BR",
        help_text=_("A country's code. BR takes ANEEL's off-peak holidays, which are the same in every state."),
    )
    max_blocks = models.PositiveSmallIntegerField(
        _("most blocks a sector"),
        default=2,
        null=True,
        blank=True,
        validators=within(1, 24),
        help_text=_("How many times a sector may be turned on in a day. Blank means no limit."),
    )
    timing = models.CharField(_("plan by"), max_length=8, choices=Timing, default=Timing.HOURS)
    pumps_in_order = models.BooleanField(
        _("a pump's sectors run in order"), default=False, help_text=_("For pumps that say nothing.")
    )
    max_starts = models.PositiveSmallIntegerField(
        _("most starts a pump"),
        null=True,
        blank=True,
        validators=within(1, 24),
        help_text=_("In a day, for pumps that say nothing. Blank means no limit."),
    )
    is_fair = models.BooleanField(_("share the cheap hours out across days"), default=True)
    issues_by_itself = models.BooleanField(_("the night issues without waiting for approval"), default=True)
    night_seconds = models.PositiveSmallIntegerField(
        _("seconds for the night's run"), default=10, validators=within(1, 1800)
    )
    cutoff = models.TimeField(_("the night waits for the demand until"), default=dt.time(4, 30))
    at_cutoff = models.CharField(
        _("if it has not come by then"), max_length=16, choices=AtCutoff, default=AtCutoff.REUSE
    )
    reuse_days = models.PositiveSmallIntegerField(
        _("oldest demand to reuse (days)"), default=7, validators=within(1, 366)
    )
    takes_requests = models.BooleanField(
        _("farmers may make requests on their page"),
        default=True,
        help_text=_("Operators and the API always may."),
    )
    refill = models.CharField(_("refill the root zone"), max_length=16, choices=Refill, default=Refill.DAILY)
    station = models.ForeignKey(
        Station, models.SET_NULL, null=True, blank=True, verbose_name=_("main weather station"), related_name="+"
    )
    sample = models.CharField(max_length=16, choices=Sample, blank=True, editable=False)  # blank: a real district
    install_id = models.UUIDField(default=uuid.uuid4, editable=False)  # sets its events apart from other districts'

    class Meta:
        verbose_name = _("district")
        constraints = [
            models.CheckConstraint(condition=models.Q(id=1), name="one_district"),
            models.CheckConstraint(condition=models.Q(day_start_hour__lt=24), name="day_starts_at_an_hour"),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def zone(self) -> zoneinfo.ZoneInfo:
        return zoneinfo.ZoneInfo(self.time_zone)

    @property
    def is_by_the_minute(self) -> bool:
        return self.timing == self.Timing.MINUTES

    @property
    def window_minutes(self) -> int:
        return 30 if self.is_by_the_minute else 60

    def planned_minutes(self, minutes: int) -> int:
        """Return how long a sector that asks for these minutes is run."""
        return minutes if self.is_by_the_minute else 60 * whole_hours(minutes)

    def clean(self) -> None:
        super().clean()
        if self.time_zone not in zoneinfo.available_timezones():
            raise ValidationError({"time_zone": _("Give a time zone such as America/Sao_Paulo.")})
        try:
            tariff_holidays(self.holiday_region, timezone.now().year)
        except (NotImplementedError, TypeError):
            raise ValidationError({"holiday_region": _("No holidays are known for this place.")}) from None
