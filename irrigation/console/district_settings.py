"""The district's own settings. The first time, this page makes the district."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.access.roles import Role, role_of
from irrigation.district.models import District
from irrigation.district.new_district import found_district
from irrigation.district.record_changes import keep, stamp
from irrigation.district.rules.night_hours import cutoff_warning
from irrigation.web.form_fields import editable_fields, form_field

AT_FIRST = ["name", "time_zone", "day_start_hour", "currency", "holiday_region"]
NEED_A_DISTRICT = ("", "days", "register", "rules", "weather", "files", "reports")


def settings_page(request: HttpRequest) -> HttpResponse:
    stored, data = District.objects.first(), request.POST if request.method == "POST" else None
    if data is not None and role_of(request.user) != Role.ADMINISTRATOR:
        raise PermissionDenied
    district = stored or District(currency="R$", language=get_language())
    seen = request.POST.get("seen", "") if data else stamp(district)
    fields = editable_fields(District) if stored else AT_FIRST
    form = forms.modelform_factory(District, fields=fields, formfield_callback=form_field)(data, instance=district)
    if form.is_valid() and not stored:
        audit.record(request.user.get_username(), audit.Action.ADDED, found_district(district))
        return redirect("home")
    if form.is_valid():
        try:
            keep(district, request.user.get_username(), seen=seen)
        except ValidationError as error:
            form.add_error(None, error.messages)
        else:
            messages.success(request, _("Saved."))
            return redirect("district")
    warning = cutoff_warning(District.objects.get()) if stored else ""
    context = {"form": form, "is_new": not stored, "seen": seen, "cutoff_warning": warning}
    return render(request, "console/district.html", context)


class FirstUseMiddleware(MiddlewareMixin):
    """Until there is a district, every page that needs one leads to the form that makes it."""

    def process_view(self, request: HttpRequest, view: Callable[..., Any], *arguments: object) -> HttpResponse | None:
        needs_one = request.path.split("/")[1] in NEED_A_DISTRICT and view is not settings_page
        return redirect("district") if needs_one and not District.objects.exists() else None
