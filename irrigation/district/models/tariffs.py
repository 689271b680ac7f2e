import datetime as dt
from collections.abc import Sequence
from decimal import Decimal
from itertools import takewhile
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from irrigation.district.models.records import Dated, Named, NamedAndDated, within
from irrigation.spreadsheets.clock_ranges import MINUTES_A_DAY, minutes_between, minutes_in


class Days(models.TextChoices):
    ALL = "all", _("Every day")
    WORKING = "working", _("Working days")
    OFF = "off", _("Weekends and holidays")
    WEEKEND = "weekend", _("Weekends")
    HOLIDAY = "holiday", _("Holidays")


WHOLE_DAY = frozenset(range(MINUTES_A_DAY))
KINDS_OF_DAY = (Days.WORKING, Days.WEEKEND, Days.HOLIDAY)
_PRICE: dict[str, Any] = {"max_digits": 11, "decimal_places": 6, "default": Decimal(0), "validators": within(0, 10**4)}


class TariffSeries(Named):
    """A tariff over time, which is what a property points to. Its prices are in its dated `Tariff` rows."""

    is_default = models.BooleanField(_("default: for every lot that names no other"), default=False)
    # When another took its place. A former default prices the days for which the present one has no prices.
    was_default_until = models.DateTimeField(null=True, blank=True, editable=False)
    # With a date, it has from then on the prices of `follows` (or of the default), with the discount in these hours.
    follows_from = models.DateField(null=True, blank=True, editable=False)
    follows = models.ForeignKey(
        "self", models.SET_NULL, null=True, blank=True, editable=False, related_name="followers"
    )
    discount_hours = models.TextField(blank=True, default="", editable=False)

    class Meta:
        verbose_name = _("tariff")
        verbose_name_plural = _("tariffs")
        ordering = ["key", "id"]
        constraints = [
            models.UniqueConstraint(fields=["name"], name="tariff_name_once"),
            models.UniqueConstraint(fields=["is_default"], condition=models.Q(is_default=True), name="one_default"),
        ]

    @classmethod
    def defaults(cls) -> "models.QuerySet[TariffSeries]":
        """Return the default, then the former defaults from the latest."""
        defaults = cls.objects.exclude(is_default=False, was_default_until=None)
        return defaults.order_by("-is_default", "-was_default_until", "-pk")

    def name_scope(self) -> models.QuerySet[Any]:
        """A name that is in use is not refused: the prices given under it join that series."""
        return TariffSeries.objects.none()

    @property
    def prices_water(self) -> bool:
        return self.is_default or self.was_default_until is not None


class Tariff(Dated):
    """The prices of a series between two dates."""

    PARTS = "bands"
    series = models.ForeignKey(TariffSeries, models.PROTECT, verbose_name=_("name"), related_name="tariffs")

    class Meta:
        verbose_name = _("tariff")
        verbose_name_plural = _("tariffs")
        ordering = ["series__key", "valid_from", "id"]

    def __str__(self) -> str:
        return self.series.name

    def check_parts(self, parts: Sequence["TariffBand"]) -> None:
        faults = coverage_faults(parts)
        if not self.series.prices_water and any(band.water_price for band in parts):
            faults.append(gettext("Water is priced by the default tariff alone. Leave its price at 0 here."))
        if faults:
            raise ValidationError(faults)


def coverage_faults(bands: Sequence["TariffBand"]) -> list[str]:
    """Return the gaps and overlaps of these bands, which must cover each minute of each kind of day once."""
    faults = []
    for kind in KINDS_OF_DAY:
        covered: set[int] = set()
        overlaps: set[int] = set()
        for band in bands:
            if band.holds_on(kind):
                overlaps |= covered & band.minutes()
                covered |= band.minutes()
        if gaps := set(WHOLE_DAY - covered):
            message = gettext("%(days)s: no band covers %(stretch)s.")
            faults.append(message % {"days": kind.label, "stretch": _first_stretch_text(gaps)})
        if overlaps:
            message = gettext("%(days)s: two bands cover %(stretch)s.")
            faults.append(message % {"days": kind.label, "stretch": _first_stretch_text(overlaps)})
    return faults


def _first_stretch_text(minutes: set[int]) -> str:
    """Return the first unbroken run of these minutes, such as 23:00–01:00."""
    run_starts = [minute for minute in minutes if (minute - 1) % MINUTES_A_DAY not in minutes]
    start = min(run_starts, default=0)
    whole_day = minutes_between(start, start)
    run = list(takewhile(lambda minute: minute in minutes, whole_day))
    end = (start + len(run)) % MINUTES_A_DAY
    return f"{_clock_text(start)}–{_clock_text(end)}"


def _clock_text(minute_of_day: int) -> str:
    hour, minute = divmod(minute_of_day, 60)
    return f"{hour:02}:{minute:02}"


class TariffBand(models.Model):
    """Prices for a stretch of the clock, which may run across midnight. Each minute goes by its own date's kind."""

    tariff = models.ForeignKey(Tariff, models.CASCADE, related_name="bands")
    days = models.CharField(_("days"), max_length=8, choices=Days, default=Days.ALL)
    starts = models.TimeField(_("from"))
    ends = models.TimeField(_("until"))
    energy_price = models.DecimalField(_("price of a kWh"), **_PRICE)
    water_price = models.DecimalField(_("price of a m³"), **_PRICE)
    is_closed = models.BooleanField(_("closed"), default=False)

    class Meta:
        ordering = ["id"]

    def holds_on(self, kind: Days) -> bool:
        return self.days in (Days.ALL, kind) or (self.days == Days.OFF and kind != Days.WORKING)

    def minutes(self) -> frozenset[int]:
        return minutes_in(f"{self.starts:%H:%M}-{self.ends:%H:%M}")


class TariffFlag(NamedAndDated):
    """The bandeira: a price that is added to every kWh, and that no discount reduces."""

    energy_price = models.DecimalField(_("added to each kWh"), **_PRICE)

    class Meta:
        verbose_name = _("tariff flag")
        verbose_name_plural = _("tariff flags")
        ordering = ["-valid_from", "id"]


class Holiday(Named):
    """A local holiday that the tariff counts, beyond those of `irrigation.district.rules.holidays`."""

    date = models.DateField(_("date"))
    is_yearly = models.BooleanField(_("every year"), default=True)

    class Meta:
        verbose_name = _("local holiday")
        verbose_name_plural = _("local holidays")
        ordering = ["date", "id"]

    def name_scope(self) -> models.QuerySet[Any]:
        return Holiday.objects.filter(date=self.date)

    def falls_on(self, date: dt.date) -> bool:
        if self.is_yearly:
            return self.date.month == date.month and self.date.day == date.day
        return self.date == date
