from django import forms
from django.utils.translation import gettext_lazy as _

from irrigation.district.models import Tariff
from irrigation.formatting.field_values import shown
from irrigation.web.form_fields import NumberField
from scheduling.runs.run_requests import DEFAULT_SECONDS, MAX_SECONDS
from scheduling.solver import METHODS


class TariffChoice(forms.ModelChoiceField):  # type: ignore[type-arg]
    def label_from_instance(self, tariff: Tariff) -> str:
        return f"{tariff} {shown(tariff.valid_from)}" if tariff.valid_from else str(tariff)


class MethodForm(forms.Form):
    """The method and its time are for specialists, so both may be left out."""

    method = forms.ChoiceField(label=_("Method"), choices=[(name, name) for name in METHODS], required=False)
    seconds = forms.IntegerField(
        label=_("Seconds"), min_value=1, max_value=MAX_SECONDS, initial=DEFAULT_SECONDS, required=False
    )

    def clean_method(self) -> str:
        return self.cleaned_data["method"] or "auto"

    def clean_seconds(self) -> int:
        return self.cleaned_data["seconds"] or DEFAULT_SECONDS


class RunForm(MethodForm):
    reason = forms.CharField(label=_("Why"), required=False, max_length=200)
    afresh = forms.BooleanField(label=_("Plan afresh at least cost, even if most orders change"), required=False)


class WhatIfForm(MethodForm):
    flow_m3h = NumberField(label=_("Outorga (m³/h)"), required=False, min_value=0, max_value=10**9, decimal_places=3)
    tariff = TariffChoice(
        Tariff.objects.select_related("series"), label=_("Default tariff"), required=False, empty_label=_("As it is")
    )
