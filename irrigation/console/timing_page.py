"""The page that shows what planning by the other timing would change, and then switches to it."""

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.access.roles import Role, requires_role
from irrigation.district.models import District
from irrigation.district.new_district import usual_pump_defaults
from irrigation.district.record_changes import record_digest, save_record
from irrigation.district.timing_effects import half_hour_edges, latest_rounding, pump_counts
from irrigation.web.model_forms import form_field, posted_data


class TimingForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = District
        fields = ["timing", "pumps_in_order", "max_starts"]
        widgets = {"timing": forms.HiddenInput}
        formfield_callback = form_field


@requires_role(Role.ADMINISTRATOR)
def switch_timing(request: HttpRequest) -> HttpResponse:
    district = District.objects.get()
    to_minutes = not district.is_by_the_minute
    data = posted_data(request)
    seen = data.get("seen", "") if data is not None else record_digest(district)
    form = TimingForm(data, instance=district, initial=_offered_values(district))
    if form.is_valid():
        try:
            save_record(district, request.user.get_username(), seen=seen)
        except ValidationError as error:
            messages.error(request, " ".join(error.messages))
        else:
            messages.success(request, _("Saved. It holds for the days that are not issued yet."))
        return redirect("district")
    context = {
        "form": form,
        "seen": seen,
        "to_minutes": to_minutes,
        "rounding": latest_rounding(),
        "edges": half_hour_edges(timezone.localdate()),
        "pumps": pump_counts(),
    }
    return render(request, "console/timing.html", context)


def _offered_values(district: District) -> dict[str, object]:
    if district.is_by_the_minute:
        return {"timing": District.Timing.HOURS}
    offered = usual_pump_defaults(District.Timing.MINUTES)
    return offered | {"timing": District.Timing.MINUTES, "max_starts": district.max_starts or offered["max_starts"]}
