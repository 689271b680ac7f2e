import datetime as dt
from typing import cast

from django import forms
from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from irrigation.district.models import District
from irrigation.refusal import RefusalError
from scheduling.models import Run
from scheduling.runs import DEFAULT_SECONDS, MAX_SECONDS, request_run
from scheduling.solver import METHODS
from scheduling.tasks import dispatch


class RunForm(forms.Form):
    method = forms.ChoiceField(label=_("Method"), choices=[(name, name) for name in METHODS])
    seconds = forms.IntegerField(label=_("Seconds"), min_value=1, max_value=MAX_SECONDS, initial=DEFAULT_SECONDS)


@require_POST
def start_run(request: HttpRequest, date: dt.date) -> HttpResponse:
    get_object_or_404(District)
    form = RunForm(request.POST)
    if form.is_valid():
        user = cast(User, request.user)
        try:
            dispatch(request_run(date, Run.Origin.OPERATOR, timezone.now(), user=user, **form.cleaned_data))
        except RefusalError as refusal:
            messages.error(request, str(refusal))
    for field in form:
        for error in field.errors:
            messages.error(request, f"{field.label}: {error}")
    return redirect("day", date)
