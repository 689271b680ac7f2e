"""The weekly demand: a list of lots, and a form with one lot's sectors by day of the week."""

import datetime as dt
from collections import defaultdict
from typing import Any, NamedTuple

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext_lazy as _

from irrigation.access.roles import Role, requires_role
from irrigation.district.models import District, Property, WeeklyDemand
from irrigation.district.operating_day import coming_date, running_date
from irrigation.district.weekly_demand import (
    Week,
    WeeklyValues,
    period_text,
    type_weekly_demand,
    week_text,
    weekly_stamp,
    weeks_on,
)
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.weekly_sheet import Period
from irrigation.web.form_fields import DateField, refuse_reversed_dates
from irrigation.web.model_forms import posted_data
from irrigation.web.paging import page_of
from irrigation.web.search import matching, search_of
from scheduling.views.demand_form import HoursField, minutes_as_text


class ShownWeek(NamedTuple):
    sector: str
    hours: str
    validity: str


class WeekForm(forms.Form):
    valid_from = DateField(label=_("Valid from"), help_text=_("Earlier days keep what they had."))
    valid_until = DateField(label=_("Valid until"), required=False, help_text=_("Blank means no end."))

    def __init__(self, district: District, property: Property, data: Any, first_day: dt.date) -> None:
        super().__init__(data, initial={"valid_from": first_day})
        self.sectors = list(property.sectors.filter(retired=False).order_by("key", "pk"))
        weeks = weeks_on(first_day, property)
        for sector in self.sectors:
            for weekday, minutes in enumerate(weeks.get(sector.pk, [None] * 7)):
                name = f"hours{sector.pk}-{weekday}"
                self.fields[name] = HoursField(district, label=f"{sector}, {WEEKDAYS_ABBR[weekday]}")
                self.initial[name] = minutes_as_text(None if minutes is None else district.planned_minutes(minutes))

    def clean(self) -> None:
        refuse_reversed_dates(self, "valid_from", "valid_until")

    def rows(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [(sector.name, [self[f"hours{sector.pk}-{day}"] for day in range(7)]) for sector in self.sectors]

    def hours_errors(self) -> list[str]:
        return [
            f"{field.label}: {field.errors[0]}" for _name, fields in self.rows() for field in fields if field.errors
        ]

    def weeks(self) -> dict[int, Week]:
        values = self.cleaned_data
        return {sector.pk: [values[f"hours{sector.pk}-{day}"] for day in range(7)] for sector in self.sectors}


def weekly_list(request: HttpRequest) -> HttpResponse:
    search = search_of(request)
    in_use = Property.objects.filter(retired=False).select_related("farmer")
    page = page_of(request, matching(in_use, search, "key", "farmer__key", "farmer__code"))
    weeks = _shown_weeks(list(page))
    context = {"page": page, "search": search, "rows": [(property, weeks[property.pk]) for property in page]}
    return render(request, "scheduling/weekly_demand.html", context)


def _shown_weeks(properties: list[Property]) -> dict[int, list[ShownWeek]]:
    """Those that are not over, by property id."""
    today = running_date(District.objects.get(), timezone.now())
    rows = WeeklyDemand.objects.overlapping(today, None).filter(sector__property__in=properties, sector__retired=False)
    groups = defaultdict(list)
    for row in rows.select_related("sector").order_by("sector__key", "sector", "pk"):
        has_begun = row.valid_from is None or row.valid_from < today
        period = Period(None if has_begun else row.valid_from, row.valid_until)
        groups[row.sector, period].append(WeeklyValues(row.sector_id, row.weekdays, row.minutes, *period))
    weeks = defaultdict(list)
    for sector, period in sorted(groups, key=lambda group: (group[0].key, group[1].earliest)):
        weeks[sector.property_id].append(ShownWeek(sector.name, week_text(groups[sector, period]), period_text(period)))
    return weeks


@requires_role(Role.OPERATOR)
def edit_weekly(request: HttpRequest, pk: int) -> HttpResponse:
    property = get_object_or_404(Property, pk=pk, retired=False)
    district = District.objects.get()
    form = WeekForm(district, property, posted_data(request), coming_date(district, timezone.now()))
    seen = request.POST.get("seen", weekly_stamp(property))
    if form.is_valid():
        period = Period(form.cleaned_data["valid_from"], form.cleaned_data["valid_until"])
        try:
            type_weekly_demand(property, form.weeks(), period, seen, request.user.get_username())
        except RefusalError as refusal:
            form.add_error(None, str(refusal))
            seen = weekly_stamp(property)
        else:
            messages.success(request, _("Saved."))
            return redirect("weekly")
    context = {
        "property": property,
        "form": form,
        "seen": seen,
        "weekdays": WEEKDAYS_ABBR.values(),
        "weeks": _shown_weeks([property])[property.pk],
    }
    return render(request, "scheduling/weekly_demand_form.html", context)
