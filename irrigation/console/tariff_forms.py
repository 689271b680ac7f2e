"""The forms of a tariff's page, apart from its bands."""

from django import forms
from django.utils.translation import gettext_lazy as _

from irrigation.district.models import Tariff, TariffSeries
from irrigation.web.form_fields import NumberField
from irrigation.web.model_forms import form_field


class TariffForm(forms.ModelForm):  # type: ignore[type-arg]
    """The form shows dated prices together with the name of their series, and whether that is the default."""

    name = TariffSeries._meta.get_field("name").formfield()
    is_default = TariffSeries._meta.get_field("is_default").formfield()
    field_order = ["name", "valid_from", "valid_until", "is_default"]

    class Meta:
        model = Tariff
        fields = ["valid_from", "valid_until"]
        formfield_callback = form_field


class DiscountForm(forms.Form):
    """The figures from which a new tariff's bands are filled in with the irrigator's discount."""

    price = NumberField(label=_("Full price of a kWh"), min_value=0, max_value=10_000, decimal_places=6)
    percent = NumberField(label=_("Discount at night (%)"), min_value=0, max_value=100)
    closes_peak = forms.BooleanField(label=_("No pumping 17:00–20:00 on working days"), required=False)
