"""How a record's page builds its forms, and saves or removes the record. Some kinds have their own ways."""

import datetime as dt
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import Model
from django.http import QueryDict
from django.utils.dates import MONTHS

from irrigation.console.part_forms import BandForm, MonthForm, PartForm
from irrigation.console.pump_order import order_context
from irrigation.console.tariff_forms import DiscountForm, TariffForm
from irrigation.district.discount_hours.following import followers_of
from irrigation.district.models import District, OutorgaMonth, Pump, Sector, Tariff, TariffBand, TariffSeries
from irrigation.district.pumps import find_pump
from irrigation.district.record_changes import delete_or_retire, record_digest, save_record
from irrigation.district.tariff_changes import remove_tariff, save_tariff, tariff_digest
from irrigation.district.tariff_presets import discount_bands, dissertation_bands
from irrigation.web.model_forms import editable_fields, model_form_class


class RecordEditor:
    """The editor of a record whose form is just its model's fields."""

    part_form: type[PartForm] | None = None
    fields_left_out: Sequence[str] = ()

    def __init__(self, record: Any) -> None:
        self.record = record

    def form(self, data: QueryDict | None, initial: dict[str, Any]) -> forms.BaseForm:
        model = type(self.record)
        names = [name for name in editable_fields(model) if name not in self.fields_left_out]
        property_first = sorted(names, key=lambda name: name != "property")
        form_class = model_form_class(model, property_first)
        return form_class(data, instance=self.record, initial=initial)

    def rows(self, data: QueryDict | None, query: QueryDict) -> list[PartForm]:
        """Return a form for each of the record's bands or months."""
        if self.part_form is None:
            return []
        if data is not None:
            return self.part_form.posted_rows(data)
        if self.record.pk is None:
            return self.part_form.rows_showing(self.starting_parts(query))
        return self.part_form.rows_showing(getattr(self.record, self.record.PARTS).all())

    def starting_parts(self, query: QueryDict) -> Sequence[Model]:
        """Return the bands or months with which a new record's form opens."""
        return []

    def extra_context(self, query: QueryDict) -> dict[str, Any]:
        return {}

    def stamp(self) -> str:
        return record_digest(self.record)

    def save(self, form: forms.BaseForm, rows: Sequence[PartForm], author: str, seen: str) -> None:
        """Raises ValidationError."""
        parts = self.part_form.parts(rows) if self.part_form else None
        save_record(self.record, author, parts, seen)

    def remove(self, author: str) -> bool:
        """Return whether the record was deleted, and not only retired. Raises RefusalError."""
        return delete_or_retire(self.record, author)


class SectorEditor(RecordEditor):
    record: Sector
    fields_left_out = ("position",)  # it is changed on the pump's page

    def __init__(self, record: Sector) -> None:
        super().__init__(record)
        self.stored_pump = find_pump(record.property_id, record.pump) if record.pk else None

    def extra_context(self, query: QueryDict) -> dict[str, Any]:
        return {"pump": self.stored_pump}

    def save(self, form: forms.BaseForm, rows: Sequence[PartForm], author: str, seen: str) -> None:
        if find_pump(self.record.property_id, self.record.pump) != self.stored_pump:
            self.record.position = None  # its place was in the order of another pump
        super().save(form, rows, author, seen)


class PumpEditor(RecordEditor):
    def extra_context(self, query: QueryDict) -> dict[str, Any]:
        stored = Pump.objects.filter(pk=self.record.pk).first()  # a refused form has put its values on the record
        if stored is None:
            return {}
        return {
            "stored_lot": stored.property,
            "runs_in_order": stored.runs_in_order(District.objects.get()),
            **order_context(stored),
        }


class OutorgaEditor(RecordEditor):
    part_form = MonthForm

    def starting_parts(self, query: QueryDict) -> Sequence[Model]:
        return [OutorgaMonth(month=month) for month in MONTHS]


class TariffEditor(RecordEditor):
    record: Tariff
    part_form = BandForm

    def form(self, data: QueryDict | None, initial: dict[str, Any]) -> forms.BaseForm:
        return TariffForm(data, instance=self.record, initial=initial | self._series_values())

    def _series_values(self) -> dict[str, Any]:
        if self.record.pk is None:
            return {"is_default": not TariffSeries.objects.filter(is_default=True).exists()}
        return {"name": self.record.series.name, "is_default": self.record.series.is_default}

    def starting_parts(self, query: QueryDict) -> Sequence[Model]:
        discount = DiscountForm(query)
        if discount.is_valid():
            water_price = Decimal(0)
            closes_peak = "closes_peak" in query
            values = discount.cleaned_data
            return discount_bands(values["price"], values["percent"], water_price, closes_peak)
        if "dissertation" in query:
            return dissertation_bands()
        # One band for the whole day. Its price is blank, so that a tariff is not free by oversight.
        return [TariffBand(starts=dt.time(), ends=dt.time(), energy_price=None)]  # type: ignore[misc]

    def extra_context(self, query: QueryDict) -> dict[str, Any]:
        series = TariffSeries.objects.filter(tariffs=self.record.pk).first() if self.record.pk else None
        return {
            "discount_form": DiscountForm(query if "price" in query else None),
            "stored_series": series,
            "followers": followers_of(series) if series else [],
        }

    def stamp(self) -> str:
        return tariff_digest(self.record)

    def save(self, form: forms.BaseForm, rows: Sequence[PartForm], author: str, seen: str) -> None:
        bands: list[Any] = BandForm.parts(rows)
        save_tariff(self.record, form.cleaned_data["name"], form.cleaned_data["is_default"], bands, author, seen)

    def remove(self, author: str) -> bool:
        remove_tariff(self.record, author)
        return True
