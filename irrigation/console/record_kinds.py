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

from irrigation.district import models
from irrigation.district.models.records import Record
from irrigation.district.record_changes import keep, remove, stamp
from irrigation.district.tariff_changes import remove_tariff, save_tariff, tariff_stamp
from irrigation.district.tariff_presets import discount_bands, dissertation_bands
from irrigation.web.form_fields import NumberField, editable_fields, form_field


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
        return forms.modelform_factory(self.model, fields=fields, formfield_callback=form_field)(**options)

    def stamp(self, record: Any) -> str:
        return stamp(record)

    def save(self, form: Any, parts: Any, author: str, seen: str) -> None:
        keep(form.instance, author, parts, seen)

    def remove(self, record: Any, author: str) -> bool:
        """False if it was only retired."""
        return remove(record, author)


class TariffForm(forms.ModelForm):  # type: ignore[type-arg]
    name = models.TariffSeries._meta.get_field("name").formfield()
    is_default = models.TariffSeries._meta.get_field("is_default").formfield()
    field_order = ["name", "valid_from", "valid_until", "is_default"]

    class Meta:
        model, formfield_callback = models.Tariff, form_field
        fields = ["valid_from", "valid_until"]


class TariffKind(Kind):
    """The form shows dated prices together with the name of their series, and whether that is the default."""

    def form(self, **options: Any) -> Any:
        tariff, initial = options["instance"], options["initial"]
        if tariff.pk:
            initial |= {"name": tariff.series.name, "is_default": tariff.series.is_default}
        else:
            initial["is_default"] = not models.TariffSeries.objects.filter(is_default=True).exists()
        return TariffForm(**options)

    def stamp(self, record: Any) -> str:
        return tariff_stamp(record)

    def save(self, form: Any, parts: Any, author: str, seen: str) -> None:
        save_tariff(form.instance, form.cleaned_data["name"], form.cleaned_data["is_default"], parts, author, seen)

    def remove(self, record: Any, author: str) -> bool:
        remove_tariff(record, author)
        return True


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
    TariffKind(
        "tariffs",
        "rules",
        models.Tariff,
        ("series", "valid_from", "valid_until", "series__is_default"),
        _(
            "A day is planned only while a default tariff is valid. "
            "For new prices, add one of the same name with a later start."
        ),
        search=("series__key",),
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
        _(
            "In Brazil, ANEEL's off-peak holidays are known already. State and town holidays are not among them. "
            "Add a day, such as 20 November, only if your electricity bill counts it."
        ),
    ),
    Kind(
        "stations",
        "weather",
        models.Station,
        ("name", "place", "latitude", "altitude_m", "wind_height_m"),
        _("Importing a file from INMET makes its station. ET0 needs the latitude and the altitude."),
    ),
]
