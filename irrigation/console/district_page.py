"""The page of the district's settings. The first time, it makes the district."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from irrigation.access import audit
from irrigation.access.roles import Role, role_of
from irrigation.district.models import District
from irrigation.district.new_district import create_district, unsaved_district
from irrigation.district.record_changes import record_digest, save_record
from irrigation.district.rules.night_hours import cutoff_warning
from irrigation.web.model_forms import editable_fields, model_form_class, posted_data

NEW_DISTRICT_FIELDS = ["name", "time_zone", "day_start_hour", "currency", "holiday_region"]


def district_settings(request: HttpRequest) -> HttpResponse:
    if request.method == "POST" and role_of(request.user) != Role.ADMINISTRATOR:
        raise PermissionDenied
    district = District.objects.first()
    if district is None:
        return _new_district(request)
    return _edit_district(request, district)


def _new_district(request: HttpRequest) -> HttpResponse:
    district = unsaved_district(District.Timing.MINUTES, currency="R$", language=get_language())
    form_class = model_form_class(District, NEW_DISTRICT_FIELDS)
    form = form_class(posted_data(request), instance=district)
    if form.is_valid():
        audit.record(request.user.get_username(), audit.Action.ADDED, create_district(district))
        return redirect("home")
    context = {"form": form, "is_new": True, "seen": _seen_stamp(request, district)}
    return render(request, "console/district.html", context)


def _edit_district(request: HttpRequest, district: District) -> HttpResponse:
    seen = _seen_stamp(request, district)
    fields = [name for name in editable_fields(District) if name != "timing"]  # it has a page of its own
    form_class = model_form_class(District, fields)
    form = form_class(posted_data(request), instance=district)
    if form.is_valid():
        try:
            save_record(district, request.user.get_username(), seen=seen)
        except ValidationError as error:
            form.add_error(None, error.messages)
        else:
            messages.success(request, _("Saved."))
            return redirect("district")
    stored_district = District.objects.get()  # the form has put its refused values on `district`
    context = {"form": form, "is_new": False, "seen": seen, "cutoff_warning": cutoff_warning(stored_district)}
    return render(request, "console/district.html", context)


def _seen_stamp(request: HttpRequest, district: District) -> str:
    """Return the district's stamp as it was when the form was opened."""
    return request.POST.get("seen", "") if request.POST else record_digest(district)
