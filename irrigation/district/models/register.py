import datetime as dt
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from irrigation.district.models.crops_and_stations import Crop, Soil, Station
from irrigation.district.models.district import District
from irrigation.district.models.records import HOURS_HELP, Linked, Named, within
from irrigation.district.models.tariffs import TariffSeries
from irrigation.district.phones import phone_fault
from irrigation.spreadsheets.flow_and_power import MOST_FLOW_OR_POWER
from irrigation.spreadsheets.records import MAX_NAME
from irrigation.spreadsheets.register_columns import EMAIL, LAST_POSITION, MOST_QUOTA_M3


class Farmer(Named, Linked):
    code = models.CharField(
        _("code"), max_length=MAX_NAME, blank=True, help_text=_("The district's own number, if any.")
    )
    email = models.CharField(
        _("e-mail"), max_length=MAX_NAME, blank=True, validators=[RegexValidator(f"^{EMAIL.pattern}$")]
    )
    phone = models.CharField(
        _("phone"),
        max_length=MAX_NAME,
        blank=True,
        help_text=_("With the area code, for WhatsApp."),
    )
    is_erased = models.BooleanField(default=False, editable=False)
    # The farmer whose property a demand sheet handed to this one, so that a corrected sheet can give it back:
    predecessor = models.ForeignKey("self", models.SET_NULL, null=True, blank=True, editable=False, related_name="+")

    class Meta:
        verbose_name = _("farmer")
        verbose_name_plural = _("farmers")
        ordering = ["key", "id"]

    def name_scope(self) -> models.QuerySet[Any]:
        return Farmer.objects.none()

    def clean(self) -> None:
        super().clean()
        if self.code.startswith("#"):
            raise ValidationError({"code": _("A code cannot start with #.")})
        if self.code and Farmer.objects.filter(code__iexact=self.code).exclude(pk=self.pk).exists():
            raise ValidationError({"code": _("Another farmer has this code.")})
        district = District.objects.first()
        is_new_phone = not Farmer.objects.filter(pk=self.pk, phone=self.phone).exists()  # a stored one may stay
        if district and is_new_phone and (fault := phone_fault(self.phone, district.holiday_region)):
            raise ValidationError({"phone": fault})


class Canal(Named):
    parent = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, verbose_name=_("fed by"), related_name="branches"
    )
    capacity_m3h = models.DecimalField(
        _("capacity (m³/h)"),
        max_digits=13,
        decimal_places=3,
        null=True,
        blank=True,
        validators=within(0, 10**9),
        help_text=_("Blank means no limit of its own."),
    )

    class Meta:
        verbose_name = _("canal")
        verbose_name_plural = _("canals")
        ordering = ["key", "id"]

    def clean(self) -> None:
        super().clean()
        upstream = self.parent
        while upstream:
            if upstream.pk == self.pk:
                raise ValidationError({"parent": _("A canal cannot be fed by itself or by one of its branches.")})
            upstream = upstream.parent


class Irrigated(Named):
    """A property or a sector."""

    allowed_hours = models.CharField(_("allowed hours"), max_length=120, blank=True, help_text=HOURS_HELP)
    suspended = models.BooleanField(_("suspended: gets no water until this is lifted"), default=False)
    retired = models.BooleanField(_("retired: kept only for its history"), default=False)

    class Meta:
        abstract = True


class Property(Irrigated, Linked):
    """A farmer's land, which gets one service order a day. Its own private link works only while it has no farmer."""

    farmer = models.ForeignKey(
        Farmer, models.PROTECT, null=True, blank=True, verbose_name=_("farmer"), related_name="properties"
    )
    canal = models.ForeignKey(
        Canal, models.PROTECT, null=True, blank=True, verbose_name=_("canal"), related_name="properties"
    )
    tariff = models.ForeignKey(
        TariffSeries,
        models.PROTECT,
        null=True,
        blank=True,
        verbose_name=_("tariff"),
        related_name="properties",
        help_text=_("Blank means the default."),
    )
    station = models.ForeignKey(
        Station, models.PROTECT, null=True, blank=True, verbose_name=_("station"), related_name="properties"
    )
    monthly_quota_m3 = models.DecimalField(
        _("monthly quota (m³)"),
        max_digits=13,
        decimal_places=3,
        null=True,
        blank=True,
        validators=within(0, MOST_QUOTA_M3),
        help_text=_("The most that it is given in a calendar month. Blank means no quota."),
    )
    # Of a sale whose day has not come yet:
    buyer = models.ForeignKey(Farmer, models.PROTECT, null=True, blank=True, editable=False, related_name="+")
    sold_from = models.DateField(null=True, blank=True, editable=False)

    class Meta:
        verbose_name = _("lot")
        verbose_name_plural = _("lots")
        ordering = ["key", "id"]
        constraints = [models.UniqueConstraint(fields=["name"], name="property_name_once")]

    def is_sold_by(self, date: dt.date) -> bool:
        return self.sold_from is not None and self.sold_from <= date

    def holder_on(self, date: dt.date) -> Farmer | None:
        """Return who holds it on a day that is not over."""
        return self.buyer if self.is_sold_by(date) else self.farmer

    def holder_id_on(self, date: dt.date) -> int | None:
        return self.buyer_id if self.is_sold_by(date) else self.farmer_id


class PumpFigures(models.Model):
    """What a sector draws while it runs."""

    flow_m3h = models.DecimalField(
        _("flow (m³/h)"), max_digits=10, decimal_places=3, validators=within("0.001", MOST_FLOW_OR_POWER)
    )
    power_kw = models.DecimalField(
        _("power (kW)"), max_digits=10, decimal_places=3, validators=within(0, MOST_FLOW_OR_POWER)
    )

    class Meta:
        abstract = True
        constraints = [
            models.CheckConstraint(condition=models.Q(flow_m3h__gt=0, power_kw__gte=0), name="%(class)s_draws_water")
        ]


class Sector(Irrigated, PumpFigures):
    PUMP_ORDER = (models.F("position").asc(nulls_last=True), "key", "pk")

    property = models.ForeignKey(
        Property, models.PROTECT, verbose_name=_("lot"), related_name="sectors", db_index=False
    )
    pump = models.CharField(
        _("pump"),
        max_length=MAX_NAME,
        blank=True,
        help_text=_("Sectors of a lot that name the same pump run in turn. Blank means a pump of its own."),
    )
    position = models.PositiveSmallIntegerField(
        _("place in its pump's order"),
        null=True,
        blank=True,
        validators=within(1, LAST_POSITION),
        help_text=_("Sectors with none come last, by name."),
    )
    max_blocks = models.PositiveSmallIntegerField(
        _("most blocks"), null=True, blank=True, validators=within(1, 24), help_text=_("Blank means the district's.")
    )
    priority = models.BooleanField(
        _("priority"),
        default=False,
        help_text=_("Served before the others when water is short, as a nursery or a crop in flower may need."),
    )
    crop = models.ForeignKey(
        Crop, models.PROTECT, null=True, blank=True, verbose_name=_("crop"), related_name="sectors"
    )
    soil = models.ForeignKey(
        Soil, models.PROTECT, null=True, blank=True, verbose_name=_("soil"), related_name="sectors"
    )
    planted_on = models.DateField(_("planting date"), null=True, blank=True)
    area_ha = models.DecimalField(
        _("area (ha)"), max_digits=9, decimal_places=3, null=True, blank=True, validators=within("0.001", 10**5)
    )
    efficiency = models.PositiveSmallIntegerField(_("system efficiency (%)"), default=85, validators=within(5, 100))
    wetted = models.PositiveSmallIntegerField(_("wetted fraction (%)"), default=100, validators=within(5, 100))
    added_for = models.DateField(null=True, blank=True, editable=False)  # the day whose sheet alone knows of it
    balanced_from = models.DateField(null=True, blank=True, editable=False)  # the first day of its water balance

    class Meta(PumpFigures.Meta):
        verbose_name = _("sector")
        verbose_name_plural = _("sectors")
        constraints = [
            *PumpFigures.Meta.constraints,
            models.UniqueConstraint(fields=["property", "name"], name="sector_name_once_a_property"),
        ]

    def name_scope(self) -> models.QuerySet[Any]:
        return Sector.objects.filter(property=self.property_id)
