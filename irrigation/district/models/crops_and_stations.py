"""Crops, soils and weather stations, in the terms of FAO Irrigation and Drainage Paper 56."""

from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from irrigation.district.models.records import HOURS_HELP, Named, within

_KC: dict[str, Any] = {"max_digits": 3, "decimal_places": 2, "validators": within(0, 2)}


class Crop(Named):
    """A crop. With no Kc it still gives its sectors their allowed hours, but no demand is computed for them."""

    allowed_hours = models.CharField(_("allowed hours"), max_length=120, blank=True, help_text=HOURS_HELP)
    kc_initial = models.DecimalField(_("Kc, initial"), null=True, blank=True, **_KC)
    kc_middle = models.DecimalField(_("Kc, mid-season"), null=True, blank=True, **_KC)
    kc_end = models.DecimalField(_("Kc, at the end"), null=True, blank=True, **_KC)
    initial_days = models.PositiveSmallIntegerField(_("initial stage (days)"), default=30, validators=within(0, 999))
    growth_days = models.PositiveSmallIntegerField(_("development (days)"), default=30, validators=within(1, 999))
    middle_days = models.PositiveSmallIntegerField(_("mid-season (days)"), default=30, validators=within(0, 999))
    late_days = models.PositiveSmallIntegerField(_("late season (days)"), default=30, validators=within(1, 999))
    first_root_m = models.DecimalField(
        _("roots at planting (m)"), max_digits=3, decimal_places=2, default=Decimal("0.2"), validators=within("0.05", 5)
    )
    root_m = models.DecimalField(
        _("roots when grown (m)"), max_digits=3, decimal_places=2, default=Decimal("0.5"), validators=within("0.05", 5)
    )
    depletion_fraction = models.DecimalField(
        _("depletion fraction, p"),
        max_digits=2,
        decimal_places=2,
        default=Decimal("0.5"),
        validators=within("0.1", "0.8"),
    )
    is_perennial = models.BooleanField(_("perennial: the curve repeats"), default=False)
    fao_name = models.CharField(max_length=60, blank=True, editable=False)  # which a sheet may use instead of `name`

    class Meta:
        verbose_name = _("crop")
        verbose_name_plural = _("crops")
        ordering = ["key", "id"]

    def clean(self) -> None:
        super().clean()
        is_given = [kc is not None for kc in (self.kc_initial, self.kc_middle, self.kc_end)]
        if any(is_given) and not all(is_given):
            raise ValidationError(_("Give all three values of Kc, or none."))
        if self.first_root_m > self.root_m:
            raise ValidationError({"root_m": _("Grown roots cannot be shallower than at planting.")})


class Soil(Named):
    field_capacity = models.DecimalField(
        _("field capacity (m³/m³)"), max_digits=3, decimal_places=3, validators=within("0.01", "0.9")
    )
    wilting_point = models.DecimalField(
        _("wilting point (m³/m³)"), max_digits=3, decimal_places=3, validators=within(0, "0.9")
    )
    fao_name = models.CharField(max_length=60, blank=True, editable=False)

    class Meta:
        verbose_name = _("soil")
        verbose_name_plural = _("soils")
        ordering = ["key", "id"]

    def clean(self) -> None:
        super().clean()
        if None not in (self.wilting_point, self.field_capacity) and self.wilting_point >= self.field_capacity:
            raise ValidationError({"wilting_point": _("It must be below the field capacity.")})


class Station(Named):
    name = models.CharField(_("code"), max_length=40, help_text=_("Such as A539."))
    place = models.CharField(_("place"), max_length=120, blank=True)
    latitude = models.DecimalField(
        _("latitude"),
        max_digits=7,
        decimal_places=5,
        null=True,
        blank=True,
        validators=within(-66, 66),
        help_text=_("In degrees, negative in the south."),
    )
    longitude = models.DecimalField(
        _("longitude"), max_digits=8, decimal_places=5, null=True, blank=True, validators=within(-180, 180)
    )
    altitude_m = models.DecimalField(
        _("altitude (m)"), max_digits=6, decimal_places=2, null=True, blank=True, validators=within(-450, 6000)
    )
    wind_height_m = models.DecimalField(
        _("height of the wind sensor (m)"),
        max_digits=3,
        decimal_places=1,
        default=Decimal(10),
        validators=within("0.5", 50),
    )
    is_coastal = models.BooleanField(_("on the coast"), default=False)

    class Meta:
        verbose_name = _("station")
        verbose_name_plural = _("stations")
        ordering = ["key", "id"]

    @property
    def has_position(self) -> bool:
        return self.latitude is not None and self.altitude_m is not None
