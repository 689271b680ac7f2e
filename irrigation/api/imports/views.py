import datetime as dt
from collections.abc import Callable
from typing import Any, TypeVar

from django.core.files.uploadedfile import UploadedFile
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, generics, parsers, views
from rest_framework.request import Request
from rest_framework.response import Response

from irrigation.agronomy.stations import find_station
from irrigation.agronomy.weather_export import weather_rows
from irrigation.agronomy.weather_import import import_weather
from irrigation.api.authentication import author_of
from irrigation.api.imports.serializers import (
    DemandRowSerializer,
    ImportOptions,
    ImportReportSerializer,
    SheetImportOptions,
    WeatherDaySerializer,
    WeatherImportOptions,
    WeatherListOptions,
)
from irrigation.api.options import read_options
from irrigation.district.current import the_district
from irrigation.district.imports.demand_import import import_demand
from irrigation.district.imports.register_import import import_register
from irrigation.district.imports.uploads import Report, SentFile
from irrigation.district.models import DayDemand, SectorDemand
from irrigation.spreadsheets import cells

Handler = TypeVar("Handler", bound=Callable[..., Any])

DEMAND_EXAMPLE = {"property": "Lote 1", "sector": "Setor 1", "flow_m3h": 12.5, "power_kw": 3.7, "hours": 4}
REGISTER_EXAMPLE = {"property": "Lote 1", "sector": "Setor 1", "flow_m3h": 12.5, "power_kw": 3.7, "pump": "A"}
WEATHER_EXAMPLE = {"date": "2026-03-08", "rain_mm": 0, "tmax_c": 33.1, "tmin_c": 21.4}


class FileBodyParser(parsers.BaseParser):
    """Takes the body as the file itself. Its content tells what it is, whatever type the client declares."""

    media_type = "*/*"

    def parse(self, stream: Any, media_type: str | None = None, parser_context: Any = None) -> Any:
        return {"file": _read_capped(stream)}


def _read_capped(stream: Any) -> Any:
    """Reads just enough for the spreadsheet reader to see that a file is too large."""
    return stream.read(cells.MAX_BYTES + 1)


def import_schema(options: type[ImportOptions], example_row: dict[str, object]) -> Callable[[Handler], Handler]:
    """Decorates a handler with the bodies that it takes, for the OpenAPI schema."""
    binary = {"type": "string", "format": "binary"}
    bodies: dict[str, Any] = {
        "multipart/form-data": {"type": "object", "properties": {"file": binary}, "required": ["file"]},
        "text/csv": OpenApiTypes.STR,
        "application/json": {"type": "array", "items": {"type": "object"}, "example": [example_row]},
    }
    return extend_schema(parameters=[options], request=bodies, responses=ImportReportSerializer)


class ImportView(views.APIView):
    parser_classes = [parsers.MultiPartParser, FileBodyParser]

    def sent_file(self, options: dict[str, Any]) -> SentFile:
        the_district()  # refuses while there is none
        content = self.request.data.get("file")
        name = self.request.path
        if isinstance(content, UploadedFile):
            name = content.name or name
            content = _read_capped(content)
        if not isinstance(content, bytes):
            raise exceptions.ValidationError(_("Send the file as the body, or as the multipart field “file”."))
        file_name = name.strip("/").replace("/", "-")
        return SentFile(content, file_name, author_of(self.request), options["dry_run"], options.get("flow_unit"))

    def report_response(self, report: Report, options: dict[str, Any]) -> Response:
        values = {
            "summary": report.summary,
            "counts": report.counts,
            "changed": report.changed,
            "dry_run": options["dry_run"],
            "warnings": report.doubts + report.warnings,
        }
        return Response(ImportReportSerializer(values).data)


class DemandImport(ImportView):
    @import_schema(SheetImportOptions, DEMAND_EXAMPLE)
    def post(self, request: Request, date: dt.date) -> Response:
        """Make this the day's demand, whole or not at all. Sending it again changes nothing."""
        options = read_options(request, SheetImportOptions)
        report = import_demand(self.sent_file(options), date)
        return self.report_response(report, options)


class Demand(DemandImport, generics.ListAPIView[SectorDemand]):
    serializer_class = DemandRowSerializer
    queryset = SectorDemand.objects.none()  # names the model for the filters and the schema
    filterset_fields = ["sector", "sector__property"]

    def filter_queryset(self, queryset: Any) -> Any:
        day = get_object_or_404(DayDemand, date=self.kwargs["date"])
        return super().filter_queryset(day.rows.select_related("sector__property").order_by("sector"))


class RegisterImport(ImportView):
    @import_schema(SheetImportOptions, REGISTER_EXAMPLE)
    def post(self, request: Request) -> Response:
        """Add to the register and change it. A blank cell or a missing row changes nothing."""
        options = read_options(request, SheetImportOptions)
        report = import_register(self.sent_file(options))
        return self.report_response(report, options)


class Weather(ImportView, generics.ListAPIView[Any]):
    serializer_class = WeatherDaySerializer
    filter_backends = []

    @extend_schema(parameters=[WeatherListOptions], responses=WeatherDaySerializer(many=True))
    def get(self, request: Request, *arguments: Any, **keywords: Any) -> Response:
        options = read_options(request, WeatherListOptions)
        station = find_station(options.get("station"))
        rows: Any = weather_rows(station, options.get("first"), options.get("last"))
        page = self.paginate_queryset(rows)
        return self.get_paginated_response(WeatherDaySerializer(page, many=True).data)

    @import_schema(WeatherImportOptions, WEATHER_EXAMPLE)
    def post(self, request: Request) -> Response:
        """Take a file from INMET, or daily rows."""
        options = read_options(request, WeatherImportOptions)
        report = import_weather(self.sent_file(options), options.get("station"))
        return self.report_response(report, options)
