"""The page on which a day's demand is copied to other days, or made the weekly demand."""

import datetime as dt

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext_lazy as _

from irrigation.access.roles import Role, requires_role
from irrigation.district.copied_demand import copy_demand, demand_to_copy, repeat_every_week
from irrigation.district.operating_day import DAY
from irrigation.district.weekly_demand import days_text
from irrigation.formatting.dates import date_text
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.messages import listing
from irrigation.spreadsheets.weekdays import MONDAY_TO_FRIDAY, mask_of, weekdays_in
from irrigation.spreadsheets.weekly_sheet import Period
from irrigation.web.form_fields import DateField, refuse_reversed_dates
from irrigation.web.model_forms import posted_data


class CopyForm(forms.Form):
    weekdays = forms.TypedMultipleChoiceField(
        label=_("Days of the week"), choices=WEEKDAYS_ABBR, coerce=int, widget=forms.CheckboxSelectMultiple
    )
    first_day = DateField(label=_("First day"))
    last_day = DateField(label=_("Last day"), required=False, help_text=_("Blank means no end."))
    with_typed_hours = forms.BooleanField(label=_("With the hours that were typed for this day"), required=False)
    replaces = forms.BooleanField(label=_("Replace what is there"), required=False)

    def clean(self) -> None:
        refuse_reversed_dates(self, "first_day", "last_day")


@requires_role(Role.OPERATOR)
def copy_day(request: HttpRequest, date: dt.date) -> HttpResponse:
    initial = {
        "weekdays": weekdays_in(MONDAY_TO_FRIDAY),
        "first_day": date + DAY,
        "with_typed_hours": not demand_to_copy(date, with_typed_hours=False),
    }
    form = CopyForm(posted_data(request), initial=initial)
    if form.is_valid():
        try:
            return _copy(request, date, form)
        except RefusalError as refusal:
            form.add_error(None, str(refusal))
    return render(request, "scheduling/copy_demand.html", {"form": form, "date": date})


def _copy(request: HttpRequest, date: dt.date, form: CopyForm) -> HttpResponse:
    values = form.cleaned_data
    period, weekdays = Period(values["first_day"], values["last_day"]), mask_of(values["weekdays"])
    with_typed_hours, replaces, author = values["with_typed_hours"], values["replaces"], request.user.get_username()
    if "weekly" in request.POST:
        repeat_every_week(date, period, weekdays, with_typed_hours, replaces, author)
        messages.success(request, _("This is now the weekly demand of %(days)s.") % {"days": days_text(weekdays)})
        return redirect("weekly")
    dates = copy_demand(date, period, weekdays, with_typed_hours, replaces, author)
    messages.success(request, _("Copied to %(dates)s.") % {"dates": listing([date_text(day) for day in dates])})
    return redirect("demand", date)
