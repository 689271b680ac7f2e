"""The rows of a record's form: a tariff's bands and an outorga's months.

They are no formset, because scripts post `rows` and `row0-starts`, and a formset would need its management form, its
prefixes and its counts overridden to read those.
"""

from collections.abc import Sequence
from typing import Any, Self

from django import forms
from django.db.models import Model
from django.http import QueryDict
from django.utils.dates import MONTHS

from irrigation.district.models import OutorgaMonth, TariffBand
from irrigation.web.model_forms import form_field
from irrigation.web.query_parameters import whole_number

MOST_ROWS = 100


class PartForm(forms.ModelForm):  # type: ignore[type-arg]
    """A row of a record's table. It is left out when all of its `DECIDING_FIELDS` are blank."""

    DECIDING_FIELDS: Sequence[str] = ()
    SPARE_ROWS = 0

    def __init__(self, index: int, **options: Any) -> None:
        super().__init__(prefix=f"row{index}", empty_permitted=True, use_required_attribute=False, **options)
        self.index = index

    def has_changed(self) -> bool:
        """Django validates a row only if this is true."""
        return any(self[name].data for name in self.DECIDING_FIELDS)

    @classmethod
    def posted_rows(cls, data: QueryDict) -> list[Self]:
        count = whole_number(data.get("rows", ""), most_digits=8) or 0
        return [cls(index, data=data) for index in range(min(count, MOST_ROWS))]

    @classmethod
    def rows_showing(cls, parts: Sequence[Model]) -> list[Self]:
        rows = [cls(index, initial=forms.model_to_dict(part)) for index, part in enumerate(parts)]
        spare_rows = [cls(len(rows) + offset) for offset in range(cls.SPARE_ROWS)]
        return rows + spare_rows

    @classmethod
    def parts(cls, rows: Sequence["PartForm"]) -> list[Model]:
        """Return the unsaved parts that these valid rows describe."""
        return [row.instance for row in rows if row.has_changed()]


class BandForm(PartForm):
    DECIDING_FIELDS = ("starts", "ends")
    SPARE_ROWS = 3

    class Meta:
        model = TariffBand
        fields = ["days", "starts", "ends", "energy_price", "water_price", "is_closed"]
        formfield_callback = form_field


class MonthForm(PartForm):
    DECIDING_FIELDS = ("flow", "daily_m3", "monthly_m3", "year_percent")

    class Meta:
        model = OutorgaMonth
        fields = ["month", "flow", "hours_a_day", "daily_m3", "monthly_m3", "year_percent"]
        widgets = {"month": forms.HiddenInput}
        formfield_callback = form_field

    def title(self) -> object:
        return MONTHS.get(self.index + 1)

    def has_changed(self) -> bool:
        limits_the_hours = self["hours_a_day"].data not in (None, "", "24")
        return super().has_changed() or limits_the_hours

    @classmethod
    def parts(cls, rows: Sequence[PartForm]) -> list[Model]:
        """A month that is left blank repeats the one above."""
        months: list[Model] = []
        last_filled = None
        for month, row in enumerate(rows, start=1):
            if row.has_changed():
                last_filled = row.cleaned_data
            if last_filled:
                values = last_filled | {"month": month}
                months.append(OutorgaMonth(**values))
        return months
