from django import forms
from django.utils.translation import gettext_lazy as _

from irrigation.console.forms import NumberField
from irrigation.district.models import Tariff
from scheduling.runs import DEFAULT_SECONDS, MAX_SECONDS
from scheduling.solver import METHODS


class MethodForm(forms.Form):
    method = forms.ChoiceField(label=_("Method"), choices=[(name, name) for name in METHODS])
    seconds = forms.IntegerField(label=_("Seconds"), min_value=1, max_value=MAX_SECONDS, initial=DEFAULT_SECONDS)


class RunForm(MethodForm):
    reason = forms.CharField(label=_("Why"), required=False, max_length=200)
    keeps_orders = forms.BooleanField(label=_("Change as few orders as possible"), required=False)


class WhatIfForm(MethodForm):
    flow_m3h = NumberField(label=_("Outorga (m³/h)"), required=False, min_value=0, max_value=10**9, decimal_places=3)
    tariff = forms.ModelChoiceField(
        Tariff.objects.all(), label=_("Default tariff"), required=False, empty_label=_("As it is")
    )

    def __init__(self, data: object = None) -> None:
        super().__init__(data)  # type: ignore[arg-type]
        vars(self.fields["tariff"])["label_from_instance"] = lambda each: f"{each} {each.valid_from or ''}".strip()
