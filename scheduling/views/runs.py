import datetime as dt

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from irrigation.district.models import District, Tariff
from irrigation.refusal import RefusalError
from irrigation.web.charts import Chart, Series
from scheduling.models import Run, Schedule
from scheduling.planning.planned_day import day_of
from scheduling.runs.run_requests import cancel_run, request_run, stop_run
from scheduling.tasks import dispatch
from scheduling.views.day import day_page
from scheduling.views.forms import RunForm, WhatIfForm


@require_POST
def start_run(request: HttpRequest, date: dt.date) -> HttpResponse:
    form, run = RunForm(request.POST), None
    if form.is_valid():
        purpose = Run.Purpose.DRAFT if "draft" in request.POST else Run.Purpose.ISSUE
        keeps_orders = not form.cleaned_data.pop("afresh")
        run = Run(date=date, purpose=purpose, keeps_orders=keeps_orders, **form.cleaned_data)
    _start(request, form, run)
    return redirect("day", date)


@require_POST
def end_run(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    (stop_run if "keep" in request.POST else cancel_run)(run)
    return redirect("what-if" if run.purpose == Run.Purpose.WHAT_IF else "day", run.date)


@never_cache
def what_if(request: HttpRequest, date: dt.date) -> HttpResponse:
    if request.method == "POST":
        form, run = WhatIfForm(request.POST), None
        if form.is_valid():
            tariff = form.cleaned_data.pop("tariff")
            run = Run(date=date, purpose=Run.Purpose.WHAT_IF, tariff_key=tariff and tariff.pk, **form.cleaned_data)
        _start(request, form, run)
        return redirect("what-if", date)
    runs = list(Run.objects.filter(date=date, purpose=Run.Purpose.WHAT_IF).order_by("-pk")[:8])
    current, tariffs, day = (
        Schedule.objects.current(date),
        Tariff.objects.select_related("series").in_bulk(),
        day_of(District.objects.get(), date),
    )
    rows = [
        (
            run,
            tariffs.get(run.tariff_key),
            run.findings["cost"] - float(current.cost) if run.findings and current else None,
        )
        for run in runs
    ]
    context = {"form": WhatIfForm(), "rows": rows, "current": current, "run": runs[0] if runs else None}
    if found := next((run.findings for run in runs if run.findings), None):
        series = [Series(_("What if"), "bar", found["flows"]), Series(_("Its limit"), "limit", found["flow_limits"])]
        series += [Series(_("Current plan"), "line", current.flows)] if current else []
        labels = [f"{day.clock(window):%H}" for window in range(day.window_count)]
        context["chart"] = Chart(_("Flow by hour, in m³/h"), labels, series)
    return day_page(request, date, "what-if", context)


def _start(request: HttpRequest, form: forms.Form, run: Run | None) -> None:
    for field in form:
        for error in field.errors:
            messages.error(request, f"{field.label}: {error}")
    if run:
        run.author = request.user.get_username()
        try:
            dispatch(request_run(run, timezone.now(), request.POST.get("seen")))
        except RefusalError as refusal:
            messages.error(request, str(refusal))
