import datetime as dt

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Case, Exists, F, OuterRef, Subquery, When
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from irrigation.district.models.records import Record, within
from irrigation.district.models.register import Property
from irrigation.district.models.tariffs import TariffSeries
from irrigation.spreadsheets.clock_ranges import MINUTES_A_DAY, MOST_STRETCHES, minutes_in


class DiscountRule(Record):
    """Where an irrigator may ask for the discount to lie. The defaults are from one secondary source."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    length_minutes = models.PositiveSmallIntegerField(
        _("minutes of discount a day"), default=510, validators=within(30, MINUTES_A_DAY - 30)
    )
    step_minutes = models.PositiveSmallIntegerField(
        _("in steps of (minutes)"), default=30, choices=[(15, "15"), (30, "30"), (60, "60")]
    )
    most_pieces = models.PositiveSmallIntegerField(
        _("most separate stretches"), default=3, validators=within(1, MOST_STRETCHES)
    )
    barred_hours = models.CharField(
        _("never within"), max_length=120, default="17:00-21:30", blank=True, help_text=_("Such as 17:00-21:30.")
    )

    class Meta:
        verbose_name = _("rule for discount hours")
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_discount_rule")]

    def __str__(self) -> str:
        return ""

    @classmethod
    def current(cls) -> "DiscountRule":
        """The defaults, until someone saves another."""
        return cls.objects.first() or cls()

    def barred_minutes(self) -> frozenset[int]:
        return minutes_in(self.barred_hours) if self.barred_hours else frozenset()

    def clean(self) -> None:
        super().clean()
        if not (self.length_minutes and self.step_minutes):
            return
        if self.length_minutes % self.step_minutes:
            raise ValidationError({"length_minutes": gettext("This must be a whole number of steps.")})
        if self.length_minutes > MINUTES_A_DAY - len(self.barred_minutes()):
            raise ValidationError({"barred_hours": gettext("These hours leave no room for the discount.")})


class TariffSwitch(models.Model):
    """The date from which a property is on a tariff. On the days before, it is still planned on the one that it had."""

    property = models.ForeignKey(Property, models.CASCADE, related_name="tariff_switches", db_index=False)
    date = models.DateField()
    before = models.ForeignKey(TariffSeries, models.CASCADE, null=True, related_name="+")  # None is the default
    after = models.ForeignKey(TariffSeries, models.CASCADE, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["property", "date"], name="one_tariff_switch_a_date")]


def tariff_name_on(date: dt.date, path: str = "") -> Case:
    """The name of a property's tariff on this date, or null for the default. `path` leads to the property.

    A switch no longer counts once the property has been given some other tariff by hand.
    """
    later = TariffSwitch.objects.filter(property=OuterRef(f"{path}pk"), date__gt=date)
    return Case(
        When(
            Exists(later.filter(after=OuterRef(f"{path}tariff"))),
            then=Subquery(later.order_by("date").values("before__name")[:1]),
        ),
        default=F(f"{path}tariff__name"),
    )
