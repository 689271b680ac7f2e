"""The page of a period's figures, and its spreadsheets."""

from typing import Any

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from irrigation.refusal import RefusalError
from irrigation.web.downloads import spreadsheet
from irrigation.web.paging import page_of
from irrigation.web.search import search_of
from scheduling.reports.period import Period
from scheduling.reports.period_charts import period_charts
from scheduling.reports.period_events import event_rows
from scheduling.reports.period_properties import matching_properties, property_rows
from scheduling.reports.period_sheets import SHEETS
from scheduling.views.forms import BAD_PERIOD, PeriodForm

PROPERTIES_A_PAGE = 12
MOST_EVENTS_SHOWN = 30


def reports(request: HttpRequest) -> HttpResponse:
    form = PeriodForm(request)
    context = {"form": form, "search": search_of(request)}
    if form.is_valid():
        period = Period(form.cleaned_data["first"], form.cleaned_data["last"])
        if period.schedules:
            context |= _period_context(request, period)
    return render(request, "scheduling/reports.html", context)


def _period_context(request: HttpRequest, period: Period) -> dict[str, Any]:
    page = page_of(request, matching_properties(period, search_of(request)), PROPERTIES_A_PAGE)
    rows = property_rows(period, list(page))
    events = event_rows(period)
    return {
        "period": period,
        "totals": period.totals(),
        "events": events[-MOST_EVENTS_SHOWN:],
        "has_earlier_events": len(events) > MOST_EVENTS_SHOWN,
        "page": page,
        "rows": rows,
        "charts": period_charts(period, rows),
    }


def report_file(request: HttpRequest, name: str, form: str) -> FileResponse:
    """`form` is the file's format."""
    if name not in SHEETS:
        raise Http404
    period_form = PeriodForm(request)
    if not period_form.is_valid():
        raise RefusalError(str(BAD_PERIOD))
    first = period_form.cleaned_data["first"]
    last = period_form.cleaned_data["last"]
    table = SHEETS[name](Period(first, last))
    return spreadsheet(table, f"{name}-{first}-{last}", form)
