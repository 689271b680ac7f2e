"""The forms of a day's tabs and of the reports."""

from typing import NamedTuple

from django import forms
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from irrigation.district.models import Tariff
from irrigation.district.operating_day import DAY
from irrigation.formatting.field_values import shown
from irrigation.spreadsheets.cells import as_cell
from irrigation.web.form_fields import DateField, NumberField
from scheduling.reports.period import is_valid_period
from scheduling.runs.run_requests import DEFAULT_SECONDS, MAX_SECONDS
from scheduling.solver import METHODS

LONGEST_REASON = 200  # characters
HIGHEST_FLOW_M3H = 10**9
DEFAULT_DAYS_BACK = 29  # a report that names no period runs from then until tomorrow
BAD_PERIOD = _("A period ends after it starts, and is at most a year long.")


class PostedEdit(NamedTuple):
    """What comes with every change of a day by hand."""

    seen: str  # the day's stamp on the page that was sent
    author: str
    reason: str


def posted_edit(request: HttpRequest) -> PostedEdit:
    return PostedEdit(
        seen=request.POST.get("seen", ""),
        author=request.user.get_username(),
        reason=as_cell(request.POST.get("reason", ""))[:LONGEST_REASON],
    )


class DragForm(forms.Form):
    """A bar that was dragged on the timetable. Both fields are minutes from the start of the day."""

    run = forms.IntegerField()  # where it started
    start = forms.IntegerField()

    def new_starts(self) -> dict[int, int]:
        return {self.cleaned_data["run"]: self.cleaned_data["start"]} if self.is_valid() else {}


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
    reason = forms.CharField(label=_("Why"), required=False, max_length=LONGEST_REASON)
    afresh = forms.BooleanField(label=_("Plan afresh at least cost, even if most orders change"), required=False)


class WhatIfForm(MethodForm):
    flow_m3h = NumberField(
        label=_("Outorga (m³/h)"), required=False, min_value=0, max_value=HIGHEST_FLOW_M3H, decimal_places=3
    )
    tariff = TariffChoice(
        Tariff.objects.select_related("series"), label=_("Default tariff"), required=False, empty_label=_("As it is")
    )
    ignores_pump_rules = forms.BooleanField(label=_("Without the pumps' rules"), required=False)


class PeriodForm(forms.Form):
    first = DateField(label=_("From"))
    last = DateField(label=_("Until"))

    def __init__(self, request: HttpRequest) -> None:
        today = timezone.localdate()
        defaults = {"first": str(today - DEFAULT_DAYS_BACK * DAY), "last": str(today + DAY)}
        super().__init__(defaults | request.GET.dict())

    def clean(self) -> None:
        first = self.cleaned_data.get("first")
        last = self.cleaned_data.get("last")
        if first and last and not is_valid_period(first, last):
            raise forms.ValidationError(BAD_PERIOD)
