from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.dates import MONTHS, WEEKDAYS
from django.utils.translation import gettext_lazy as _

from irrigation.district.models.records import HOURS_HELP, NamedAndDated, Record, within
from irrigation.district.models.register import Canal
from irrigation.formatting.figures import figure
from irrigation.spreadsheets.flow_and_power import FLOW_UNIT_NAMES
from irrigation.spreadsheets.records import MAX_NAME

_GRANTED_UNITS = [(unit, FLOW_UNIT_NAMES[unit]) for unit in ("m3h", "m3s", "ls")]
_VOLUME: dict[str, Any] = {"max_digits": 15, "decimal_places": 3, "validators": within(0, 10**11)}
_ROUNDING_PERCENT = 1  # twelve rounded parts seldom come to just 100


class Outorga(NamedAndDated):
    """The water right: what the agency lets the whole district draw."""

    class Pace(models.TextChoices):
        EVERY_DAY = "every-day", _("Over every day")
        MONDAY_TO_SATURDAY = "mon-sat", _("Over Monday to Saturday")
        MONDAY_TO_FRIDAY = "mon-fri", _("Over Monday to Friday")

    PARTS = "months"
    unit = models.CharField(_("unit of flow"), max_length=4, choices=_GRANTED_UNITS, default="m3h")
    yearly_m3 = models.DecimalField(_("volume a year (m³)"), null=True, blank=True, **_VOLUME)
    pace = models.CharField(
        _("pace the volume"),
        max_length=12,
        choices=Pace,
        blank=True,
        help_text=_(
            "Makes the month's and the year's volume last: a day gets its part, and what earlier days saved. "
            "Blank means that a day may use all that is left."
        ),
    )

    class Meta:
        verbose_name = _("outorga")
        verbose_name_plural = _("outorgas")
        ordering = ["-valid_from", "id"]

    def check_parts(self, parts: Sequence["OutorgaMonth"]) -> None:
        if sorted(part.month for part in parts) != list(MONTHS):
            raise ValidationError(_("Give each of the twelve months once. A month with no water has a flow of 0."))
        has_long_volume = self.yearly_m3 is not None or any(part.monthly_m3 is not None for part in parts)
        if self.pace and not has_long_volume:
            raise ValidationError(_("There is no volume to pace. Give a volume a month or a volume a year."))
        shares = [part.year_percent for part in parts if part.year_percent is not None]
        whole = sum(shares, Decimal(0))
        if shares and (len(shares) < len(parts) or abs(whole - 100) > _ROUNDING_PERCENT):
            message = _("Give every month a part of the year, or none. They must add up to 100, and come to %(sum)s.")
            raise ValidationError(message % {"sum": figure(whole)})


class OutorgaMonth(models.Model):
    outorga = models.ForeignKey(Outorga, models.CASCADE, related_name="months")
    month = models.PositiveSmallIntegerField(_("month"), choices=list(MONTHS.items()))
    flow = models.DecimalField(_("flow"), max_digits=16, decimal_places=6, validators=within(0, 10**9))
    hours_a_day = models.PositiveSmallIntegerField(_("hours a day"), default=24, validators=within(0, 24))
    daily_m3 = models.DecimalField(_("volume a day (m³)"), null=True, blank=True, **_VOLUME)
    monthly_m3 = models.DecimalField(_("volume a month (m³)"), null=True, blank=True, **_VOLUME)
    # How a paced year's volume is spread. With none, each month's part follows what is granted in it.
    year_percent = models.DecimalField(
        _("part of the year (%)"), max_digits=5, decimal_places=2, null=True, blank=True, validators=within(0, 100)
    )

    class Meta:
        ordering = ["month"]
        constraints = [models.UniqueConstraint(fields=["outorga", "month"], name="each_month_once_an_outorga")]


class Restriction(Record):
    """A dated limit on top of the outorga, or on one canal."""

    class Kind(models.TextChoices):
        FLOW_CUT = "flow-cut", _("Cut in flow (%)")
        VOLUME_CUT = "volume-cut", _("Cut in the day's volume (%)")
        FLOW_LIMIT = "flow-limit", _("Limit on flow (m³/h)")
        NO_ABSTRACTION = "no-abstraction", _("No abstraction")
        CANAL_SHUT = "canal-shut", _("Canal shut")

    kind = models.CharField(_("kind"), max_length=16, choices=Kind)
    amount = models.DecimalField(
        _("amount"),
        max_digits=13,
        decimal_places=3,
        null=True,
        blank=True,
        validators=within(0, 10**9),
        help_text=_("The per cent that is cut, or the limit in m³/h."),
    )
    canal = models.ForeignKey(
        Canal,
        models.PROTECT,
        null=True,
        blank=True,
        verbose_name=_("canal"),
        related_name="restrictions",
        help_text=_("Blank means the whole district."),
    )
    starts = models.DateTimeField(_("from"))
    ends = models.DateTimeField(_("until"), null=True, blank=True, help_text=_("Blank means until further notice."))
    hours = models.CharField(_("only in these hours"), max_length=120, blank=True, help_text=HOURS_HELP)
    weekday = models.PositiveSmallIntegerField(_("only on"), choices=list(WEEKDAYS.items()), null=True, blank=True)
    reason = models.CharField(_("reason"), max_length=MAX_NAME, blank=True)

    class Meta:
        verbose_name = _("restriction")
        verbose_name_plural = _("restrictions")
        ordering = ["-starts", "id"]

    def __str__(self) -> str:
        return self.reason or self.get_kind_display()

    def clean(self) -> None:
        super().clean()
        if not self.kind:
            return
        faults = self._amount_faults() | self._canal_faults() | self._time_faults()
        if faults:
            raise ValidationError(faults)

    def _amount_faults(self) -> dict[str, Any]:
        is_cut = self.kind.endswith("-cut")
        needs_amount = is_cut or self.kind == self.Kind.FLOW_LIMIT
        if needs_amount and self.amount is None:
            return {"amount": _("This kind needs an amount.")}
        if not needs_amount and self.amount is not None:
            return {"amount": _("This kind takes no amount.")}
        if is_cut and (self.amount or 0) > 100:
            return {"amount": _("A cut is at most 100 per cent.")}
        return {}

    def _canal_faults(self) -> dict[str, Any]:
        if self.kind == self.Kind.CANAL_SHUT and not self.canal:
            return {"canal": _("Choose the canal.")}
        if self.kind in (self.Kind.VOLUME_CUT, self.Kind.NO_ABSTRACTION) and self.canal:
            return {"canal": _("This kind is for the whole district.")}
        if self.kind == self.Kind.FLOW_CUT and self.canal and self.canal.capacity_m3h is None:
            return {"canal": _("This canal has no capacity to cut. Give it a limit in m³/h instead.")}
        return {}

    def _time_faults(self) -> dict[str, Any]:
        faults = {}
        if self.kind == self.Kind.VOLUME_CUT and self.hours:
            faults["hours"] = _("A cut in volume is for whole days.")
        if self.starts and self.ends and self.ends <= self.starts:
            faults["ends"] = _("The end comes before the start.")
        return faults
