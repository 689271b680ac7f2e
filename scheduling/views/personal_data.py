"""An administrator hands a farmer's personal data over, or erases it."""

import json

from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from irrigation.access.roles import Role, requires_role
from irrigation.district.models import Farmer
from irrigation.web.downloads import download
from scheduling.farmers.erasure import erase_farmer
from scheduling.farmers.personal_data import personal_data
from scheduling.reports.exports import as_json_value


@requires_role(Role.ADMINISTRATOR)
def export_personal_data(request: HttpRequest, pk: int) -> FileResponse:
    data = personal_data(get_object_or_404(Farmer, pk=pk), request.user.get_username())
    content = json.dumps(data, default=as_json_value, ensure_ascii=False, indent=1)
    return download(content.encode(), f"farmer-{pk}", "json")


@requires_role(Role.ADMINISTRATOR)
@require_POST
def erase_personal_data(request: HttpRequest, pk: int) -> HttpResponse:
    erase_farmer(get_object_or_404(Farmer, pk=pk), request.user.get_username())
    messages.success(request, _("The personal data was erased. The volumes stay."))
    return redirect("farmers-edit", pk)
