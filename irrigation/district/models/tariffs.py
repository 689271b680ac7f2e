import datetime as dt
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from itertools import takewhile
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from irrigation.district.models.records import Dated, Named, NamedAndDated, within
from irrigation.spreadsheets.clock_ranges import MINUTES_A_DAY, minutes_between


class Days(models.TextChoices):
    ALL = "all", _("Every day")
    WORKING = "working", _("Working days")
    OFF = "off", _("Weekends and holidays")
    WEEKEND = "weekend", _("Weekends")
    HOLIDAY = "holiday", _("Holidays")


KINDS_OF_DAY = (Days.WORKING, Days.WEEKEND, Days.HOLIDAY)
_PRICE: dict[str, Any] = {"max_digits": 11, "decimal_places": 6, "default": Decimal(0), "validators": within(0, 10**4)}


class TariffSeries(Named):
    """A tariff over time, which is what a lot points to. Its prices are in its dated `Tariff` rows."""

    is_default = models.BooleanField(_("default: for every lot that names no other"), default=False)
    # When another took its place. A former default prices the days for which the present one has no prices.
    was_default_until = models.DateTimeField(null=True, blank=True, editable=False)

    class Meta:
        verbose_name, verbose_name_plural = _("tariff"), _("tariffs")
        ordering = ["key", "id"]
        constraints = [
            models.UniqueConstraint(fields=["name"], name="tariff_name_once"),
            models.UniqueConstraint(fields=["is_default"], condition=models.Q(is_default=True), name="one_default"),
        ]

    @classmethod
    def defaults(cls) -> "models.QuerySet[TariffSeries]":
        """The default, then the former ones from the latest."""
        found = cls.objects.exclude(is_default=False, was_default_until=None)
        return found.order_by("-is_default", "-was_default_until", "-pk")

    def rivals(self) -> models.QuerySet[Any]:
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
        verbose_name, verbose_name_plural = _("tariff"), _("tariffs")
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
    """The bands must cover each minute of each kind of day once."""
    faults = []
    for kind in KINDS_OF_DAY:
        covered = Counter(minute for band in bands if band.holds_on(kind) for minute in band.minutes())
        if gaps := set(range(MINUTES_A_DAY)) - covered.keys():
            text = gettext("%(days)s: no band covers %(stretch)s.")
            faults.append(text % {"days": kind.label, "stretch": _stretch(gaps)})
        if overlaps := {minute for minute, count in covered.items() if count > 1}:
            text = gettext("%(days)s: two bands cover %(stretch)s.")
            faults.append(text % {"days": kind.label, "stretch": _stretch(overlaps)})
    return faults


def _stretch(minutes: set[int]) -> str:
    first = min((at for at in minutes if (at - 1) % MINUTES_A_DAY not in minutes), default=0)
    end = (first + len(list(takewhile(minutes.__contains__, minutes_between(first, first))))) % MINUTES_A_DAY
    return f"{first // 60:02}:{first % 60:02}–{end // 60:02}:{end % 60:02}"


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

    def minutes(self) -> list[int]:
        return minutes_between(*(time.hour * 60 + time.minute for time in (self.starts, self.ends)))


class TariffFlag(NamedAndDated):
    """The bandeira: a price that is added to every kWh, and that no discount reduces."""

    energy_price = models.DecimalField(_("added to each kWh"), **_PRICE)

    class Meta:
        verbose_name, verbose_name_plural = _("tariff flag"), _("tariff flags")
        ordering = ["-valid_from", "id"]


class Holiday(Named):
    """One that the tariff counts, beyond those of `irrigation.district.rules.holidays`."""

    date = models.DateField(_("date"))
    is_yearly = models.BooleanField(_("every year"), default=True)

    class Meta:
        verbose_name, verbose_name_plural = _("local holiday"), _("local holidays")
        ordering = ["date", "id"]

    def rivals(self) -> models.QuerySet[Any]:
        return Holiday.objects.filter(date=self.date)

    def falls_on(self, date: dt.date) -> bool:
        return (self.date.month, self.date.day) == (date.month, date.day) and (self.is_yearly or self.date == date)
