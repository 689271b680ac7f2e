import datetime as dt
from collections.abc import Callable
from typing import Any, TypeVar

from django.core.files.uploadedfile import UploadedFile
from django.db.models import QuerySet
from django.http import Http404
from django.utils.translation import gettext as _
from django_filters.rest_framework import FilterSet, ModelChoiceFilter
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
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
    WeeklyImportOptions,
    WeeklyRowSerializer,
)
from irrigation.api.options import read_options
from irrigation.district.current import the_district
from irrigation.district.day_demand import DemandValues, Origin
from irrigation.district.imports.demand_import import import_demand
from irrigation.district.imports.register_import import import_register
from irrigation.district.imports.uploads import Report, SentFile
from irrigation.district.imports.weekly_import import import_weekly_demand
from irrigation.district.models import Property, Sector, WeeklyDemand
from irrigation.district.planned_demand import asking_sectors, has_demand, planned_demand
from irrigation.spreadsheets import cells
from irrigation.spreadsheets.weekly_sheet import Period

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


class SeveralDaysImport(ImportView):
    @extend_schema(operation_id="demand_create_several_days")
    @import_schema(SheetImportOptions, DEMAND_EXAMPLE | {"date": "2027-03-08"})
    def post(self, request: Request) -> Response:
        """Make this the demand of each of its dates. A sheet with no more than one is for the next day to start."""
        options = read_options(request, SheetImportOptions)
        return self.report_response(import_demand(self.sent_file(options)), options)


class DemandFilter(FilterSet):  # type: ignore[misc]
    sector = extend_schema_field(OpenApiTypes.INT)(ModelChoiceFilter(queryset=Sector.objects.all(), method="only_this"))
    sector__property = ModelChoiceFilter("property", queryset=Property.objects.all())

    def only_this(self, sectors: QuerySet[Sector], name: str, sector: Sector) -> QuerySet[Sector]:
        return sectors.filter(pk=sector.pk)


class Demand(DemandImport, generics.ListAPIView[Sector]):
    serializer_class = DemandRowSerializer
    queryset = Sector.objects.all()
    filterset_class = DemandFilter

    def get(self, request: Request, *arguments: Any, **keywords: Any) -> Response:
        """What would be planned: the day's own demand or else the weekly one, with accepted requests applied."""
        date = keywords["date"]
        if not has_demand(date):
            raise Http404
        sectors = self.filter_queryset(asking_sectors(date)).select_related("property").order_by("pk")
        page = self.paginate_queryset(sectors) or []
        demand = planned_demand(date, Sector.objects.filter(pk__in=[sector.pk for sector in page]))
        rows = [_demand_row(sector, demand[sector.pk]) for sector in page if sector.pk in demand]
        return self.get_paginated_response(DemandRowSerializer(rows, many=True).data)


def _demand_row(sector: Sector, demand: DemandValues) -> dict[str, Any]:
    names = {"property": sector.property.name, "sector": sector.name}
    return demand._asdict() | names | {"hours": demand.hours, "origin": Origin(demand.origin).name.lower()}


class Weekly(ImportView, generics.ListAPIView[WeeklyDemand]):
    serializer_class = WeeklyRowSerializer
    queryset = WeeklyDemand.objects.select_related("sector__property").order_by("sector", "pk")
    filterset_fields = ["sector", "sector__property"]

    @import_schema(WeeklyImportOptions, DEMAND_EXAMPLE | {"days": "Mon-Fri"})
    def post(self, request: Request) -> Response:
        """Replace the weekly demand between the first and the last date given, or all of it if there are none."""
        options = read_options(request, WeeklyImportOptions)
        period = Period(options.get("valid_from"), options.get("valid_until"))
        return self.report_response(import_weekly_demand(self.sent_file(options), period), options)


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
