"""The forms of the study of discount hours."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from irrigation.district.discount_hours.placements import lawful_placements
from irrigation.district.models import DiscountRule
from irrigation.web.form_fields import DateField
from scheduling.discount_study.requests import MOST_LOTS, lots_named


class LinesField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(widget=forms.Textarea({"rows": 6}), **options)


class StudyForm(forms.Form):
    first_day = DateField(label=_("From"))
    last_day = DateField(label=_("Until"), help_text=_("Past days, or days to come that have a demand."))
    most_lots = forms.IntegerField(
        label=_("Most lots that may change"),
        min_value=1,
        max_value=MOST_LOTS,
        required=False,
        help_text=_("Blank means no limit."),
    )
    placements = LinesField(
        label=_("Hours on offer"), help_text=_("One choice a line, such as 06:00-10:00, 12:00-16:30.")
    )
    fixed_lots = LinesField(
        label=_("Lots that cannot change"),
        required=False,
        help_text=_("One name a line. For example, those whose sprinklers cannot run in the day's wind."),
    )

    def clean_placements(self) -> list[str]:
        return lawful_placements(DiscountRule.current(), self.cleaned_data["placements"].splitlines())

    def clean_fixed_lots(self) -> list[int]:
        return lots_named(self.cleaned_data["fixed_lots"].splitlines())


class ApplyForm(forms.Form):
    date = DateField(label=_("From the day"), help_text=_("The date that the utility gave."))
    first = forms.IntegerField(
        label=_("Only the first so many of the list"), min_value=1, max_value=MOST_LOTS, required=False
    )
    lots = LinesField(
        label=_("Or only these lots"), required=False, help_text=_("One name a line. With both blank, all are changed.")
    )
    left_out = LinesField(
        label=_("Leave these lots out"),
        required=False,
        help_text=_("One name a line. For example, those that the utility refused."),
    )

    def clean_left_out(self) -> list[int]:
        return lots_named(self.cleaned_data["left_out"].splitlines())

    def clean_lots(self) -> list[int]:
        return lots_named(self.cleaned_data["lots"].splitlines())
