"""The files that the console gives out: originals, templates and exports. `form` is a spreadsheet's extension."""

import datetime as dt
import zlib

from django.http import FileResponse, Http404, HttpRequest
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from irrigation.access.roles import Role, requires_role
from irrigation.agronomy.weather_export import weather_table
from irrigation.district import sheet_exports
from irrigation.district.models import Station, Upload
from irrigation.spreadsheets import register_columns
from irrigation.spreadsheets.writers import Table
from irrigation.web.downloads import download, spreadsheet


@requires_role(Role.OPERATOR)
def original_file(request: HttpRequest, pk: int) -> FileResponse:
    upload = get_object_or_404(Upload, pk=pk, is_imported=True)
    if upload.packed is None:
        raise Http404
    return download(zlib.decompress(upload.packed), upload.name or "file")


def template_file(request: HttpRequest, kind: Upload.Kind, form: str) -> FileResponse:
    return spreadsheet(_template_table(kind), f"{kind}-template", form)


def _template_table(kind: Upload.Kind) -> Table:
    if kind == Upload.Kind.DEMAND:
        return sheet_exports.demand_template()
    if kind == Upload.Kind.STANDING:
        return sheet_exports.weekly_template()
    if kind == Upload.Kind.WEATHER:
        return Table(sheet_exports.weather_titles(), [])
    return Table(sheet_exports.titles(register_columns.VOCABULARY), [])


def register_file(request: HttpRequest, form: str) -> FileResponse:
    return spreadsheet(sheet_exports.register_table(), _("register"), form)


def demand_file(request: HttpRequest, date: dt.date, form: str) -> FileResponse:
    """It is there to be corrected and sent back, so it must not hold what requests will change again."""
    return spreadsheet(sheet_exports.demand_table(date, applies_requests=False), _("demand") + f"-{date}", form)


def weekly_file(request: HttpRequest, form: str) -> FileResponse:
    return spreadsheet(sheet_exports.weekly_table(), _("weekly-demand"), form)


def weather_file(request: HttpRequest, pk: int, form: str) -> FileResponse:
    station = get_object_or_404(Station, pk=pk)
    return spreadsheet(weather_table(station), _("weather") + f"-{pk}", form)
