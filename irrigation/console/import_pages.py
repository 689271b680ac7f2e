"""Send a file, see what was understood, then import it. And the files that go out."""

import datetime as dt
import zlib
from contextlib import suppress
from dataclasses import replace
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Q
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from irrigation.access.roles import Role, needs
from irrigation.agronomy.weather_import import import_weather
from irrigation.district import sheet_exports
from irrigation.district.imports.demand_import import import_demand
from irrigation.district.imports.register_import import import_register
from irrigation.district.imports.uploads import FileRefusedError, Report, SentFile, new_upload
from irrigation.district.models import District, Upload
from irrigation.district.operating_day import DAY, coming_date
from irrigation.spreadsheets import cells, demand_columns, register_columns, weather_columns
from irrigation.spreadsheets.file_reader import read_rows
from irrigation.spreadsheets.flow_and_power import FLOW_UNIT_NAMES, STATED_UNITS
from irrigation.spreadsheets.headers import unit_key
from irrigation.spreadsheets.messages import TableError, excerpt
from irrigation.spreadsheets.writers import Table
from irrigation.web.downloads import download, spreadsheet
from irrigation.web.form_fields import DateField
from irrigation.web.paging import page_of

Kind = Upload.Kind
VOCABULARIES = {
    Kind.DEMAND: demand_columns.VOCABULARY,
    Kind.REGISTER: register_columns.VOCABULARY,
    Kind.WEATHER: weather_columns.VOCABULARY,
}
OPTIONS = {Kind.DEMAND: ("date", "flow_unit"), Kind.REGISTER: ("flow_unit",), Kind.WEATHER: ("station",)}


class OptionsForm(forms.Form):
    date = DateField(label=_("Day"))
    flow_unit = forms.ChoiceField(
        label=_("True unit of flow"),
        required=False,
        choices=[("", _("As the header says")), *((unit, FLOW_UNIT_NAMES[unit_key(unit)]) for unit in STATED_UNITS)],
    )
    station = forms.CharField(label=_("Station code, if the file does not say"), required=False, max_length=40)

    def __init__(self, kind: Kind, data: dict[str, Any]) -> None:
        super().__init__({"date": coming_date(District.objects.get(), timezone.now()).isoformat()} | data)
        self.fields = {name: self.fields[name] for name in OPTIONS[kind]}


def file_list(request: HttpRequest) -> HttpResponse:
    uploads = Upload.objects.filter(is_imported=True).defer("packed").annotate(is_deleted=Q(packed__isnull=True))
    page = page_of(request, uploads.order_by("-pk"))
    return render(request, "console/files.html", {"page": page})


@needs(Role.OPERATOR)
def send_file(request: HttpRequest, kind: Kind) -> HttpResponse:
    form, file = OptionsForm(kind, (request.POST or request.GET).dict()), request.FILES.get("file")
    if request.method == "POST" and not file:
        form.add_error(None, gettext("Choose a file."))
    if file and form.is_valid():
        Upload.objects.filter(is_imported=False, sent_at__lt=timezone.now() - DAY).delete()
        sent = SentFile(file.read(cells.MAX_BYTES + 1), file.name or "", request.user.get_username(), dry_run=True)
        upload = new_upload(sent, kind, is_imported=False, names_farmers=True)
        if upload.packed is not None:
            choices = {name: form[name].data or "" for name in form.fields}
            return redirect(reverse("preview", args=[upload.pk], query=choices))
        upload.delete()
        form.add_error(
            None, gettext("The file cannot be read as a table, and names an erased farmer. It was not kept.")
        )
    return render(request, "console/send_file.html", {"form": form, "kind": kind})


@needs(Role.OPERATOR)
def preview(request: HttpRequest, pk: int) -> HttpResponse:
    """The choices are in the address, so that what is imported is what was shown."""
    upload = Upload.objects.filter(pk=pk, is_imported=False).exclude(packed=None).first()
    if upload is None:
        messages.info(request, gettext("That file is no longer waiting. If it is not listed here, send it again."))
        return redirect("files")
    kind, form = Kind(upload.kind), OptionsForm(Kind(upload.kind), request.GET.dict())
    file = SentFile(
        zlib.decompress(upload.packed or b""), upload.name, request.user.get_username(), request.method != "POST"
    )
    file = replace(file, is_redacted=upload.is_redacted)
    columns, mapping = _columns(request, kind, file)
    report, faults = None, []
    if form.is_valid():
        try:
            report = _import(
                kind, replace(file, flow_unit=form.cleaned_data.get("flow_unit"), mapping=mapping), form.cleaned_data
            )
        except FileRefusedError as refusal:
            faults = refusal.faults
    if report and not file.dry_run:
        upload.delete()
        messages.success(request, report.summary)
        return (
            redirect("day", form.cleaned_data["date"])
            if kind == Kind.DEMAND
            else redirect("weather" if kind == Kind.WEATHER else "lots")
        )
    fields = list(
        zip(
            (each.key for each in VOCABULARIES[kind].fields),
            sheet_exports.titles(VOCABULARIES[kind], units=False),
            strict=True,
        )
    )
    context = {"upload": upload, "form": form, "report": report, "faults": faults, "columns": columns, "fields": fields}
    return render(request, "console/preview.html", context)


def _import(kind: Kind, file: SentFile, options: dict[str, Any]) -> Report:
    if kind == Kind.DEMAND:
        return import_demand(file, options["date"])
    return import_register(file) if kind == Kind.REGISTER else import_weather(file, options["station"])


def _columns(request: HttpRequest, kind: Kind, file: SentFile) -> tuple[list[dict[str, str]], dict[str, str]]:
    """Each title of the file with its meaning and an example, and the meanings that the operator changed."""
    vocabulary, columns, mapping = VOCABULARIES[kind].mapped(file.meanings(kind)), [], {}
    with suppress(TableError):
        rows = read_rows(file.content, vocabulary.header_score)
        place = vocabulary.header_place(rows)
        known = {column.index: column.field.key for column in vocabulary.columns(rows[place].cells)}
        below = dict(enumerate(rows[place + 1].cells)) if place + 1 < len(rows) else {}
        for index, title in enumerate(rows[place].cells):
            name, key = f"column{index}", request.GET.get(f"column{index}", known.get(index, ""))
            if key != known.get(index, "") and key in ("", *(each.key for each in vocabulary.fields)):
                mapping[title[:200]] = key
            if unit_key(title):
                columns.append(
                    {"name": name, "title": excerpt(title), "key": key, "example": excerpt(below.get(index, ""))}
                )
    return columns, mapping


@needs(Role.OPERATOR)
def original(request: HttpRequest, pk: int) -> FileResponse:
    upload = get_object_or_404(Upload, pk=pk, is_imported=True)
    if upload.packed is None:
        raise Http404
    return download(zlib.decompress(upload.packed), upload.name or "file")


def template(request: HttpRequest, kind: Kind, form: str) -> FileResponse:
    titles = (
        sheet_exports.weather_titles() if kind == Kind.WEATHER else sheet_exports.titles(register_columns.VOCABULARY)
    )
    return spreadsheet(
        sheet_exports.demand_template() if kind == Kind.DEMAND else Table(titles, []), f"{kind}-template", form
    )


def register_file(request: HttpRequest, form: str) -> FileResponse:
    return spreadsheet(sheet_exports.register_table(), gettext("register"), form)


def demand_file(request: HttpRequest, date: dt.date, form: str) -> FileResponse:
    return spreadsheet(sheet_exports.demand_table(date), gettext("demand") + f"-{date}", form)
