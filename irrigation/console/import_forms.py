"""The options with which a file is imported."""

from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from irrigation.district.models import District, Upload
from irrigation.district.operating_day import coming_date
from irrigation.spreadsheets.flow_and_power import FLOW_UNIT_NAMES, STATED_UNITS
from irrigation.spreadsheets.headers import unit_key
from irrigation.web.form_fields import DateField, refuse_reversed_dates

FLOW_UNIT_CHOICES = [(unit, FLOW_UNIT_NAMES[unit_key(unit)]) for unit in STATED_UNITS]
OPTIONS_BY_KIND = {
    Upload.Kind.DEMAND: ["date", "flow_unit"],
    Upload.Kind.STANDING: ["valid_from", "valid_until", "flow_unit"],
    Upload.Kind.REGISTER: ["flow_unit"],
    Upload.Kind.WEATHER: ["station"],
}


class ImportOptionsForm(forms.Form):
    """The form is always bound, and has only the options of one kind of file. The day defaults to the coming one."""

    date = DateField(label=_("Day"), required=False, help_text=_("Leave it blank for a sheet with several dates."))
    valid_from = DateField(
        label=_("Valid from"), required=False, help_text=_("Blank replaces all of the weekly demand.")
    )
    valid_until = DateField(label=_("Valid until"), required=False, help_text=_("Blank means no end."))
    flow_unit = forms.ChoiceField(
        label=_("True unit of flow"), required=False, choices=[("", _("As the header says")), *FLOW_UNIT_CHOICES]
    )
    station = forms.CharField(label=_("Station code, if the file does not say"), required=False, max_length=40)

    def __init__(self, kind: Upload.Kind, data: dict[str, Any]) -> None:
        default_date = coming_date(District.objects.get(), timezone.now())
        super().__init__({"date": default_date.isoformat()} | data)
        self.fields = {name: self.fields[name] for name in OPTIONS_BY_KIND[kind]}

    def clean(self) -> None:
        refuse_reversed_dates(self, "valid_from", "valid_until")

    def as_query(self) -> dict[str, str]:
        """Return the options as they were typed, for the address of the preview."""
        return {name: self[name].data or "" for name in self.fields}
