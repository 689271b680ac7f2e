"""Fields as people in a district office fill them in."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.forms.utils import flatatt
from django.utils.formats import get_format
from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from irrigation.config.date_range import FIRST_DATE, LAST_DATE
from irrigation.spreadsheets.numbers import readings
from irrigation.web.end_of_day import without_24_00


class NumberField(forms.DecimalField):
    """Takes a comma or a point. In Portuguese, `33.000` is refused: Django would take it for 33."""

    def __init__(self, **options: Any) -> None:
        options["widget"] = forms.TextInput({"inputmode": "decimal", "class": "number"})
        super().__init__(**options)

    def prepare_value(self, value: object) -> object:
        return (
            f"{value.normalize():f}".replace(".", get_format("DECIMAL_SEPARATOR"))
            if isinstance(value, Decimal)
            else value
        )

    def to_python(self, value: object) -> Any:
        if not isinstance(value, str) or not value.strip():
            return super().to_python(value if isinstance(value, (Decimal, int)) else None)
        found, own_mark = readings(value.strip().replace("−", "-")), get_format("DECIMAL_SEPARATOR")
        if not found:
            raise ValidationError(self.error_messages["invalid"])
        if len(set(found.values())) > 1 and own_mark not in value:
            raise ValidationError(_("This can be read in two ways. Write it with no thousands separator."))
        number = found.get(own_mark, next(iter(found.values())))
        return Decimal(f"{number.normalize():f}")


class DateField(forms.DateField):
    def __init__(self, **options: Any) -> None:
        options["widget"] = forms.DateInput({"type": "date"}, "%Y-%m-%d")
        super().__init__(**options)

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and not FIRST_DATE.replace(year=1901) <= value <= LAST_DATE:
            raise ValidationError(self.error_messages["invalid"])


class TimeField(forms.TimeField):
    widget = forms.TimeInput({"type": "time"}, "%H:%M")

    def to_python(self, value: object) -> Any:
        return super().to_python(without_24_00(value))


class DateTimeField(forms.DateTimeField):
    widget = forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M")

    def to_python(self, value: object) -> Any:
        return super().to_python(without_24_00(value))


class LongSelect(forms.Select):
    """Django's own renders a template for each option, which takes half a second for a district's lots."""

    def render(self, name: str, value: Any, attrs: dict[str, Any] | None = None, renderer: Any = None) -> SafeString:
        field: Any = getattr(self.choices, "field", None)
        rows = [("", "–"), *field.queryset.values_list("pk", "name")]
        options = "".join(
            f'<option value="{pk}"{" selected" * (str(pk) == str(value))}>{escape(label)}</option>'
            for pk, label in rows
        )
        return format_html(
            '<select name="{}"{}>{}</select>', name, flatatt(self.build_attrs(self.attrs, attrs)), mark_safe(options)
        )


def form_field(field: "models.Field[Any, Any]", **options: Any) -> Any:
    own: Mapping[type, dict[str, Any]] = {
        models.DecimalField: {"form_class": NumberField},
        models.DateField: {"form_class": DateField},
        models.TimeField: {"form_class": TimeField},
        models.DateTimeField: {"form_class": DateTimeField},
        models.ForeignKey: {"widget": LongSelect},
    }
    if field.choices and (field.blank or not field.has_default()):
        options["choices"] = field.get_choices(blank_choice=[("", "–")])
    return field.formfield(**own.get(type(field), {}) | options)


def editable_fields(model: type[models.Model]) -> list[str]:
    """The name first, and the switches last."""
    fields = [field for field in model._meta.concrete_fields if field.editable and not field.primary_key]
    return [
        each.name
        for each in sorted(fields, key=lambda each: (each.name != "name", each.name in ("suspended", "retired")))
    ]
