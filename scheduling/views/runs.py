"""Ask for a run or a what-if, and end one."""

import datetime as dt

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from irrigation.district.models import District
from scheduling.models import Run, Schedule
from scheduling.planning.planned_day import day_of
from scheduling.planning.rules_in_use import rules_in_use
from scheduling.reports.day_effort import day_effort
from scheduling.reports.what_if import cost_of_pump_rules, latest_what_ifs, what_if_chart, what_if_rows
from scheduling.runs.run_requests import cancel_run, request_run, stop_run
from scheduling.tasks import dispatch
from scheduling.views.day_tabs import refusal_as_message, render_tab
from scheduling.views.forms import RunForm, WhatIfForm


@require_POST
def start_run(request: HttpRequest, date: dt.date) -> HttpResponse:
    form = RunForm(request.POST)
    if not form.is_valid():
        _show_errors(request, form)
        return redirect("day", date)
    run = Run(
        date=date,
        purpose=Run.Purpose.DRAFT if "draft" in request.POST else Run.Purpose.ISSUE,
        method=form.cleaned_data["method"],
        seconds=form.cleaned_data["seconds"],
        reason=form.cleaned_data["reason"],
        keeps_orders=not form.cleaned_data["afresh"],
    )
    _queue_run(request, run)
    return redirect("day", date)


@require_POST
def end_run(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    if "keep" in request.POST:
        stop_run(run)
    else:
        cancel_run(run)
    tab = "what-if" if run.purpose == Run.Purpose.WHAT_IF else "day"
    return redirect(tab, run.date)


@never_cache
def what_if(request: HttpRequest, date: dt.date) -> HttpResponse:
    if request.method == "POST":
        _start_what_if(request, date)
        return redirect("what-if", date)
    runs = latest_what_ifs(date)
    current = Schedule.objects.current(date)
    district = District.objects.get()
    day = day_of(district, date)
    rules = rules_in_use(district, day)
    context = {
        "form": WhatIfForm(),
        "has_pump_rules": rules.has_pump_rules,
        "is_timed": rules.is_timed,
        "effort": day_effort(current) if current else None,
        "rules_cost": cost_of_pump_rules(district, runs, current, timezone.now()),
        "latest_run": runs[0] if runs else None,
        "current": current,
        "rows": what_if_rows(runs, current),
        "chart": what_if_chart(runs, current, day),
    }
    return render_tab(request, date, "what-if", context)


def _start_what_if(request: HttpRequest, date: dt.date) -> None:
    form = WhatIfForm(request.POST)
    if not form.is_valid():
        _show_errors(request, form)
        return
    tariff = form.cleaned_data["tariff"]
    run = Run(
        date=date,
        purpose=Run.Purpose.WHAT_IF,
        method=form.cleaned_data["method"],
        seconds=form.cleaned_data["seconds"],
        flow_m3h=form.cleaned_data["flow_m3h"],
        tariff_key=tariff.pk if tariff else None,
        ignores_pump_rules=form.cleaned_data["ignores_pump_rules"],
    )
    _queue_run(request, run)


def _show_errors(request: HttpRequest, form: forms.Form) -> None:
    for field in form:
        for error in field.errors:
            messages.error(request, f"{field.label}: {error}")


def _queue_run(request: HttpRequest, run: Run) -> None:
    run.author = request.user.get_username()
    with refusal_as_message(request):
        dispatch(request_run(run, timezone.now(), request.POST.get("seen")))
