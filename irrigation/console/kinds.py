"""Each kind of record: how it is listed, and what its form has beyond the model's fields."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import Model
from django.http import QueryDict
from django.utils.dates import MONTHS
from django.utils.translation import gettext_lazy as _

from irrigation.console.forms import NumberField, editable_fields, form_field
from irrigation.district import models
from irrigation.district.founding import discount_bands, dissertation_bands
from irrigation.district.models.records import Record


class PartForm(forms.ModelForm):  # type: ignore[type-arg]
    """A row of a record's table. It is left out when the cells named in `DECIDING` are blank."""

    DECIDING: Sequence[str] = ()

    def has_changed(self) -> bool:
        return any(self[name].data for name in self.DECIDING)

    @classmethod
    def parts(cls, rows: Sequence["PartForm"]) -> list[Model]:
        return [row.instance for row in rows if row.has_changed()]


class BandForm(PartForm):
    DECIDING = ("starts", "ends")

    class Meta:
        model, formfield_callback = models.TariffBand, form_field
        fields = ["days", "starts", "ends", "energy_price", "water_price", "is_closed"]


class MonthForm(PartForm):
    DECIDING = ("flow", "daily_m3", "monthly_m3")

    class Meta:
        model, formfield_callback = models.OutorgaMonth, form_field
        fields = ["month", "flow", "hours_a_day", "daily_m3", "monthly_m3"]
        widgets = {"month": forms.HiddenInput}

    def title(self) -> object:
        return MONTHS.get(int(str(self.prefix).removeprefix("row")) + 1)

    def has_changed(self) -> bool:
        return super().has_changed() or self["hours_a_day"].data not in (None, "", "24")

    @classmethod
    def parts(cls, rows: Sequence[PartForm]) -> list[Model]:
        """A month that is left blank repeats the one above."""
        found: list[Model] = []
        last = None
        for month, row in enumerate(rows, 1):
            last = row.cleaned_data if row.has_changed() else last
            found += [models.OutorgaMonth(**last | {"month": month})] if last else []
        return found


class DiscountForm(forms.Form):
    price = NumberField(label=_("Full price of a kWh"), min_value=0, max_value=10**4, decimal_places=6)
    percent = NumberField(label=_("Discount at night (%)"), min_value=0, max_value=100)
    closes_peak = forms.BooleanField(label=_("No pumping 17:00–20:00 on working days"), required=False)


def _first_bands(query: QueryDict) -> Sequence[Model]:
    form = DiscountForm(query)
    if form.is_valid():
        return discount_bands(
            form.cleaned_data["price"], form.cleaned_data["percent"], Decimal(0), "closes_peak" in query
        )
    if "dissertation" in query:
        return dissertation_bands()
    return [models.TariffBand(starts=dt.time(), ends=dt.time(), energy_price=None)]  # type: ignore[misc]


@dataclass(frozen=True)
class Kind:
    slug: str
    section: str
    model: type[Record]
    columns: Sequence[str]
    about: object  # what it is for; an empty list says this and how to begin
    search: Sequence[str] = ("key",)
    ordering: Sequence[str] = ()
    part_form: type[PartForm] | None = None
    first_parts: Callable[[QueryDict], Sequence[Model]] = lambda query: ()
    spare_parts: int = 0

    @property
    def title(self) -> object:
        return self.model._meta.verbose_name_plural

    @property
    def noun(self) -> object:
        return self.model._meta.verbose_name

    def form(self, **options: Any) -> Any:
        fields = sorted(editable_fields(self.model), key=lambda name: name != "property")
        form = forms.modelform_factory(self.model, fields=fields, formfield_callback=form_field)(**options)
        if "tariff" in form.fields:
            names = models.Tariff.objects.order_by("name").values_list("name", "name").distinct()
            form.fields["tariff"].widget = forms.Select(choices=[("", _("The default")), *names])
        return form


_BY_FILE = _("Add them here, or import the register or a day's demand under Files.")
KINDS = [
    Kind(
        "lots",
        "register",
        models.Property,
        ("name", "farmer", "canal", "tariff", "allowed_hours"),
        _BY_FILE,
        ("key", "farmer__key", "canal__key"),
    ),
    Kind(
        "sectors",
        "register",
        models.Sector,
        ("name", "property", "flow_m3h", "power_kw", "pump", "crop", "area_ha", "allowed_hours"),
        _BY_FILE,
        ("key", "property__key", "crop__key"),
        ("property__key", "key", "pk"),
    ),
    Kind("farmers", "register", models.Farmer, ("name", "code", "email", "phone"), _BY_FILE, ("key", "code", "email")),
    Kind(
        "canals",
        "register",
        models.Canal,
        ("name", "parent", "capacity_m3h"),
        _("A lot draws through its canal and every canal above it. With none, the outorga is the only limit."),
    ),
    Kind(
        "crops",
        "register",
        models.Crop,
        ("name", "kc_initial", "kc_middle", "kc_end", "root_m", "depletion_fraction", "allowed_hours"),
        _("The first figures are from FAO-56. Its stage lengths are not Brazilian: adjust them to the district."),
    ),
    Kind(
        "soils",
        "register",
        models.Soil,
        ("name", "field_capacity", "wilting_point"),
        _("Demand is computed for a sector that has a crop, a soil, a planting date and an area."),
    ),
    Kind(
        "outorgas",
        "rules",
        models.Outorga,
        ("name", "valid_from", "valid_until", "yearly_m3"),
        _("The water right, as it was granted. A day is planned only while one is valid."),
        part_form=MonthForm,
        first_parts=lambda query: [models.OutorgaMonth(month=month) for month in range(1, 13)],
    ),
    Kind(
        "restrictions",
        "rules",
        models.Restriction,
        ("kind", "amount", "canal", "starts", "ends", "hours", "weekday", "reason"),
        _("Dated limits on top of the outorga: a scarcity order, a day with no abstraction, a canal under repair."),
        ("reason", "canal__key"),
    ),
    Kind(
        "tariffs",
        "rules",
        models.Tariff,
        ("name", "valid_from", "valid_until", "is_default"),
        _(
            "A day is planned only while a default tariff is valid. "
            "For new prices, add one of the same name with a later start."
        ),
        part_form=BandForm,
        first_parts=_first_bands,
        spare_parts=3,
    ),
    Kind(
        "tariff-flags",
        "rules",
        models.TariffFlag,
        ("name", "valid_from", "valid_until", "energy_price"),
        _("The flag adds its price to every kWh of every tariff."),
    ),
    Kind(
        "holidays",
        "rules",
        models.Holiday,
        ("name", "date", "is_yearly"),
        _("Public holidays are known already. Add the local ones that the tariff counts."),
    ),
    Kind(
        "stations",
        "weather",
        models.Station,
        ("name", "place", "latitude", "altitude_m", "wind_height_m"),
        _("Importing a file from INMET makes its station. ET0 needs the latitude and the altitude."),
    ),
]
