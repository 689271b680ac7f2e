"""Something happened: choose what, fill in its form, see who is affected, and confirm. Or take one back."""

import datetime as dt
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from irrigation.access.roles import Role, requires_role
from irrigation.agronomy.planted_sectors import computable_sectors
from irrigation.district.models import Canal, District
from irrigation.district.models.events import CALL_OFFS, CLOSURES, EventKind
from irrigation.district.operating_day import running_date
from irrigation.formatting.dates import date_text
from scheduling.events.new_versions import NewVersions
from scheduling.events.preview import preview
from scheduling.events.recording import can_end_after_today, end_after_today, record_event, standing_events, take_back
from scheduling.events.validation import recorded_already
from scheduling.events.words import event_in_words
from scheduling.tasks import dispatch
from scheduling.views.day_tabs import refusal_as_message, render_tab
from scheduling.views.event_forms import FORM_BY_KIND, EventForm


@never_cache
def events(request: HttpRequest, date: dt.date) -> HttpResponse:
    district = District.objects.get()
    has_canals = Canal.objects.exists()
    now = timezone.now()
    today = running_date(district, now)
    standing = standing_events(district, now).select_related("buyer", "seller")
    context = {
        "kinds": [kind for kind in FORM_BY_KIND if has_canals or kind != EventKind.CANAL_SHUT],
        "events": [(event, event_in_words(district, event), can_end_after_today(event, today)) for event in standing],
    }
    return render_tab(request, date, "events", context)


@never_cache
@requires_role(Role.OPERATOR)
def new_event(request: HttpRequest, date: dt.date, kind: str) -> HttpResponse:
    if kind not in FORM_BY_KIND:
        raise Http404
    data = request.POST if request.method == "POST" else None
    form = FORM_BY_KIND[kind](data, District.objects.get(), date, timezone.now())
    is_confirmed = form.is_valid() and request.POST.get("confirm") == form.digest()
    if is_confirmed and (response := _record(request, form, date)):
        return response
    context = {"form": form} | (_preview_context(request, form) if form.is_valid() else {})
    return render_tab(request, date, "new_event", context)


@require_POST
def take_event_back(request: HttpRequest, date: dt.date, pk: int) -> HttpResponse:
    with refusal_as_message(request):
        if "after_today" in request.POST:
            versions = end_after_today(pk, request.user.get_username(), timezone.now())
            return _show_new_versions(request, _("It now ends with the running day."), versions, date)
        versions = take_back(pk, request.user.get_username(), timezone.now())
        return _show_new_versions(request, _("Taken back."), versions, date)
    return redirect("events", date)


def _preview_context(request: HttpRequest, form: EventForm) -> dict[str, Any]:
    event = form.event
    return {
        "event": event,
        "words": event_in_words(form.district, event),
        "preview": preview(form.district, event, form.now),
        "is_call_off": event.kind in CALL_OFFS,
        "is_closure": event.kind in CLOSURES,
        "is_recorded": recorded_already(event) is not None,
        "was_changed": request.POST.get("confirm", form.digest()) != form.digest(),
        "needs_the_rainfall": event.kind == EventKind.RAIN and computable_sectors().exists(),
    }


def _record(request: HttpRequest, form: EventForm, date: dt.date) -> HttpResponse | None:
    """None if it is refused. The page then says why, with all that was typed."""
    with refusal_as_message(request):
        try:
            recorded = record_event(form.stated, request.user.get_username(), form.now)
        except ValidationError as error:  # something changed since the form was checked
            form.add_error(None, error.messages)
            return None
        done = _("Recorded.") if recorded.is_new else _("This is recorded already.")
        return _show_new_versions(request, done, recorded.versions, date)
    return None


def _show_new_versions(request: HttpRequest, done: str, versions: NewVersions, date: dt.date) -> HttpResponse:
    """Go to the page of this day, unless only others have changed."""
    sentences = [done]
    for schedule in versions.issued:
        text = _("Version %(version)s of %(date)s is issued. Orders changed: %(count)s.")
        values = {"version": schedule.version, "date": date_text(schedule.date), "count": schedule.changed_orders}
        sentences.append(text % values)
    for run in versions.runs:
        dispatch(run)
        sentences.append(_("%(date)s was sent to be planned again.") % {"date": date_text(run.date)})
    messages.success(request, " ".join(sentences))
    changed_dates = [schedule.date for schedule in versions.issued] + [run.date for run in versions.runs]
    return redirect("day", date if date in changed_dates else min(changed_dates, default=date))
