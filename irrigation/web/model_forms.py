"""Forms made from a model, with the fields of `form_fields`."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.db import models
from django.forms.utils import flatatt
from django.http import HttpRequest, QueryDict
from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe

from irrigation.web.form_fields import DateField, DateTimeField, NumberField, TimeField

BLANK_CHOICE = ("", "–")
SWITCHES = ("suspended", "retired")


class LongSelect(forms.Select):
    """Django's own renders a template for each option, which takes half a second for a district's properties."""

    def render(self, name: str, value: Any, attrs: dict[str, Any] | None = None, renderer: Any = None) -> SafeString:
        field: Any = getattr(self.choices, "field", None)
        options = []
        for pk, label in [BLANK_CHOICE, *field.queryset.values_list("pk", "name")]:
            selected = " selected" if str(pk) == str(value) else ""
            options.append(f'<option value="{pk}"{selected}>{escape(label)}</option>')
        attributes = flatatt(self.build_attrs(self.attrs, attrs))
        return format_html('<select name="{}"{}>{}</select>', name, attributes, mark_safe("".join(options)))


OPTIONS_BY_FIELD_CLASS: dict[type, dict[str, Any]] = {
    models.DecimalField: {"form_class": NumberField},
    models.DateField: {"form_class": DateField},
    models.TimeField: {"form_class": TimeField},
    models.DateTimeField: {"form_class": DateTimeField},
    models.ForeignKey: {"widget": LongSelect},
}


def form_field(field: "models.Field[Any, Any]", **options: Any) -> Any:
    """Return the form field for a model's field. This is a model form's `formfield_callback`."""
    if field.choices and (field.blank or not field.has_default()):
        options["choices"] = field.get_choices(blank_choice=[BLANK_CHOICE])
    options = OPTIONS_BY_FIELD_CLASS.get(type(field), {}) | options
    return field.formfield(**options)


def model_form_class(model: type[models.Model], fields: Sequence[str]) -> "type[forms.ModelForm[Any]]":
    return forms.modelform_factory(model, fields=list(fields), formfield_callback=form_field)


def editable_fields(model: type[models.Model]) -> list[str]:
    """Return the names of the fields that a form shows, with `name` first and the switches last."""
    names = [field.name for field in model._meta.concrete_fields if field.editable and not field.primary_key]
    return sorted(names, key=lambda name: (name != "name", name in SWITCHES))


def posted_data(request: HttpRequest) -> QueryDict | None:
    """Unlike `request.POST or None`, this binds a form to an empty POST, so that it says what is missing."""
    return request.POST if request.method == "POST" else None
