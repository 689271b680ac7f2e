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

from irrigation.district.models.records import Dated, Named, within
from irrigation.tables.hours import MINUTES_A_DAY, minutes_between


class Days(models.TextChoices):
    ALL = "all", _("Every day")
    WORKING = "working", _("Working days")
    OFF = "off", _("Weekends and holidays")
    WEEKEND = "weekend", _("Weekends")
    HOLIDAY = "holiday", _("Holidays")


KINDS_OF_DAY = (Days.WORKING, Days.WEEKEND, Days.HOLIDAY)
_PRICE: dict[str, Any] = {"max_digits": 11, "decimal_places": 6, "default": Decimal(0), "validators": within(0, 10**4)}


class Tariff(Dated):
    """Rows that share a name are one tariff over time."""

    PARTS = "bands"
    is_default = models.BooleanField(_("default: for every lot that names no other"), default=False)

    class Meta:
        verbose_name, verbose_name_plural = _("tariff"), _("tariffs")
        ordering = ["key", "valid_from", "id"]

    def check_parts(self, parts: Sequence["TariffBand"]) -> None:
        faults = [
            text % {"days": kind.label, "stretch": _stretch(wrong)}
            for kind in KINDS_OF_DAY
            for covered in [Counter(minute for band in parts if band.holds_on(kind) for minute in band.minutes())]
            for text, wrong in (
                (gettext("%(days)s: no band covers %(stretch)s."), set(range(MINUTES_A_DAY)) - covered.keys()),
                (gettext("%(days)s: two bands cover %(stretch)s."), {at for at in covered if covered[at] > 1}),
            )
            if wrong
        ]
        if not self.is_default and any(band.water_price for band in parts):
            faults.append(gettext("Water is priced by the default tariff alone. Leave its price at 0 here."))
        if faults:
            raise ValidationError(faults)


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


class TariffFlag(Dated):
    """The bandeira: a price that is added to every kWh, and that no discount reduces."""

    energy_price = models.DecimalField(_("added to each kWh"), **_PRICE)

    class Meta:
        verbose_name, verbose_name_plural = _("tariff flag"), _("tariff flags")
        ordering = ["-valid_from", "id"]


class Holiday(Named):
    """A local one. The public holidays of the district's region are known already."""

    date = models.DateField(_("date"))
    is_yearly = models.BooleanField(_("every year"), default=True)

    class Meta:
        verbose_name, verbose_name_plural = _("local holiday"), _("local holidays")
        ordering = ["date", "id"]

    def rivals(self) -> models.QuerySet[Any]:
        return Holiday.objects.filter(date=self.date)

    def falls_on(self, date: dt.date) -> bool:
        return (self.date.month, self.date.day) == (date.month, date.day) and (self.is_yearly or self.date == date)
