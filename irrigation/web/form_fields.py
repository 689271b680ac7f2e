"""Fields as people in a district office fill them in."""

from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.formats import get_format
from django.utils.translation import gettext as _

from irrigation.config.date_range import FIRST_DATE, LAST_DATE
from irrigation.spreadsheets.numbers import number_readings
from irrigation.web.end_of_day import without_24_00

EARLIEST_DATE = FIRST_DATE.replace(year=1901)


class NumberField(forms.DecimalField):
    """Takes a comma or a point. In Portuguese, `33.000` is refused: Django would take it for 33."""

    def __init__(self, **options: Any) -> None:
        options["widget"] = forms.TextInput({"inputmode": "decimal", "class": "number"})
        super().__init__(**options)

    def prepare_value(self, value: object) -> object:
        if not isinstance(value, Decimal):
            return value
        return f"{value.normalize():f}".replace(".", get_format("DECIMAL_SEPARATOR"))

    def to_python(self, value: object) -> Any:
        if isinstance(value, (Decimal, int)):
            return super().to_python(value)
        if not isinstance(value, str) or not value.strip():
            return None

        numbers_by_mark = number_readings(value.strip().replace("−", "-"))
        if not numbers_by_mark:
            raise ValidationError(self.error_messages["invalid"])
        local_mark = get_format("DECIMAL_SEPARATOR")
        numbers = list(numbers_by_mark.values())
        is_ambiguous = len(set(numbers)) > 1
        if is_ambiguous and local_mark not in value:
            raise ValidationError(_("This can be read in two ways. Write it with no thousands separator."))
        number = numbers_by_mark.get(local_mark, numbers[0])
        return Decimal(f"{number.normalize():f}")


class DateField(forms.DateField):
    def __init__(self, **options: Any) -> None:
        options["widget"] = forms.DateInput({"type": "date"}, "%Y-%m-%d")
        super().__init__(**options)

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and not EARLIEST_DATE <= value <= LAST_DATE:
            raise ValidationError(self.error_messages["invalid"])


class TimeField(forms.TimeField):
    widget = forms.TimeInput({"type": "time"}, "%H:%M")

    def to_python(self, value: object) -> Any:
        return super().to_python(without_24_00(value))


class DateTimeField(forms.DateTimeField):
    widget = forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M")

    def to_python(self, value: object) -> Any:
        return super().to_python(without_24_00(value))


def refuse_reversed_dates(form: forms.Form, first_field: str, last_field: str) -> None:
    first, last = form.cleaned_data.get(first_field), form.cleaned_data.get(last_field)
    if first and last and last < first:
        form.add_error(last_field, _("The end comes before the start."))
