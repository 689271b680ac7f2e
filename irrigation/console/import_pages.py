"""The pages on which an operator sends a file, sees what was understood, and imports it."""

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from irrigation.access.roles import Role, requires_role
from irrigation.agronomy.weather_import import import_weather
from irrigation.console.column_choices import field_titles, read_column_choices
from irrigation.console.import_forms import ImportOptionsForm
from irrigation.district.imports.demand_import import import_demand
from irrigation.district.imports.pending_uploads import find_pending_upload, pending_file, store_pending_upload
from irrigation.district.imports.register_import import import_register
from irrigation.district.imports.uploads import FileRefusedError, Report, SentFile
from irrigation.district.imports.weekly_import import import_weekly_demand
from irrigation.district.models import Upload
from irrigation.refusal import RefusalError
from irrigation.spreadsheets import cells
from irrigation.spreadsheets.weekly_sheet import Period
from irrigation.web.paging import page_of


def file_list(request: HttpRequest) -> HttpResponse:
    uploads = Upload.objects.filter(is_imported=True).defer("packed").annotate(is_deleted=Q(packed__isnull=True))
    page = page_of(request, uploads.order_by("-pk"))
    return render(request, "console/files.html", {"page": page})


@requires_role(Role.OPERATOR)
def send_file(request: HttpRequest, kind: Upload.Kind) -> HttpResponse:
    form = ImportOptionsForm(kind, (request.POST or request.GET).dict())
    file = request.FILES.get("file")
    if request.method == "POST" and not file:
        form.add_error(None, _("Choose a file."))
    if file and form.is_valid():
        content = file.read(cells.MAX_BYTES + 1)  # one byte too many is enough for the reader to refuse it
        try:
            upload = store_pending_upload(kind, content, file.name or "", request.user.get_username())
        except RefusalError as refusal:
            form.add_error(None, str(refusal))
        else:
            return redirect(reverse("preview", args=[upload.pk], query=form.as_query()))
    return render(request, "console/send_file.html", {"form": form, "kind": kind})


@requires_role(Role.OPERATOR)
def preview(request: HttpRequest, pk: int) -> HttpResponse:
    """GET is a dry run, and POST imports. The choices are in the address, so what is imported is what was shown."""
    upload = find_pending_upload(pk)
    if upload is None:
        messages.info(request, _("That file is no longer waiting. If it is not listed here, send it again."))
        return redirect("files")

    kind = Upload.Kind(upload.kind)
    form = ImportOptionsForm(kind, request.GET.dict())
    file = pending_file(upload, request.user.get_username(), dry_run=request.method != "POST")
    column_choices = read_column_choices(file, kind, request.GET)

    report = None
    faults = []
    if form.is_valid():
        try:
            report = _import_file(kind, file, form.cleaned_data, column_choices.changed)
        except FileRefusedError as refusal:
            faults = refusal.faults
    if report and not file.dry_run:
        upload.delete()  # the import has kept a copy
        messages.success(request, report.summary)
        return _redirect_after_import(kind, form.cleaned_data)

    context = {
        "upload": upload,
        "form": form,
        "report": report,
        "faults": faults,
        "columns": column_choices.columns,
        "field_titles": field_titles(kind),
    }
    return render(request, "console/preview.html", context)


def _import_file(kind: Upload.Kind, file: SentFile, options: dict[str, Any], mapping: dict[str, str]) -> Report:
    file = replace(file, flow_unit=options.get("flow_unit"), mapping=mapping)
    if kind == Upload.Kind.DEMAND:
        return import_demand(file, options["date"])
    if kind == Upload.Kind.STANDING:
        return import_weekly_demand(file, Period(options["valid_from"], options["valid_until"]))
    if kind == Upload.Kind.WEATHER:
        return import_weather(file, options["station"])
    return import_register(file)


def _redirect_after_import(kind: Upload.Kind, options: dict[str, Any]) -> HttpResponse:
    if kind == Upload.Kind.DEMAND:
        return redirect("day", options["date"]) if options["date"] else redirect("home")
    if kind == Upload.Kind.STANDING:
        return redirect("weekly")
    if kind == Upload.Kind.WEATHER:
        return redirect("weather")
    return redirect("lots")
