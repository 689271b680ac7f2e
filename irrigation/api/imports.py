"""Files in, through the same readers as the upload page and the command, and their rows back out."""

import datetime as dt
from collections.abc import Callable
from typing import Any, TypeVar

from django.core.files.uploadedfile import UploadedFile
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, generics, parsers, serializers, views
from rest_framework.request import Request
from rest_framework.response import Response

from irrigation.agronomy.stations import find_station
from irrigation.agronomy.weather_export import weather_rows
from irrigation.agronomy.weather_import import import_weather
from irrigation.api.authentication import author_of
from irrigation.config.date_range import FIRST_DATE, LAST_DATE
from irrigation.district.current import the_district
from irrigation.district.imports.demand_import import import_demand
from irrigation.district.imports.register_import import import_register
from irrigation.district.imports.uploads import Report, SentFile
from irrigation.district.models import DayDemand, SectorDemand
from irrigation.formatting.figures import date_text
from irrigation.spreadsheets import cells
from irrigation.spreadsheets.flow_and_power import STATED_UNITS

Handler = TypeVar("Handler", bound=Callable[..., Any])


class DayField(serializers.DateField):
    def to_internal_value(self, value: Any) -> dt.date:
        date = super().to_internal_value(value)
        if not FIRST_DATE <= date <= LAST_DATE:
            raise serializers.ValidationError(
                _("Give a date from %(first)s to %(last)s.")
                % {"first": date_text(FIRST_DATE), "last": date_text(LAST_DATE)}
            )
        return date


class AnyBody(parsers.BaseParser):
    """The file itself as the body. Its content tells what it is, whatever type the client declares."""

    media_type = "*/*"

    def parse(self, stream: Any, media_type: str | None = None, parser_context: Any = None) -> Any:
        return {"file": stream.read(cells.MAX_BYTES + 1)}


class Trial(serializers.Serializer[Any]):
    dry_run = serializers.BooleanField(default=False, help_text="Check and report, but save nothing.")


class SheetOptions(Trial):
    flow_unit = serializers.ChoiceField(
        STATED_UNITS, required=False, help_text="The true unit, whatever the header says."
    )


class WeatherOptions(Trial):
    station = serializers.CharField(required=False, max_length=40, help_text="Its code, where the file does not say.")


class WeatherQuery(serializers.Serializer[Any]):
    station = serializers.CharField(required=False, max_length=40)
    first = DayField(required=False)
    last = DayField(required=False)


class ImportReport(serializers.Serializer[Any]):
    summary = serializers.CharField()
    counts = serializers.DictField(child=serializers.IntegerField())
    changed = serializers.BooleanField(help_text="False if all of it was stored already.")
    dry_run = serializers.BooleanField()
    warnings = serializers.ListField(child=serializers.CharField())


class DemandRow(serializers.ModelSerializer[SectorDemand]):
    property = serializers.CharField(source="sector.property.name")
    sector = serializers.CharField(source="sector.name")
    origin = serializers.SerializerMethodField(help_text="imported, typed, computed or reused")

    class Meta:
        model = SectorDemand
        fields = ["property", "sector", "flow_m3h", "power_kw", "hours", "origin"]

    def get_origin(self, row: SectorDemand) -> str:
        return SectorDemand.Origin(row.origin).name.lower()


class WeatherDay(serializers.Serializer[Any]):
    date = serializers.DateField()
    rain_mm = serializers.FloatField(allow_null=True)
    tmax_c = serializers.FloatField(allow_null=True)
    tmin_c = serializers.FloatField(allow_null=True)
    et0_mm = serializers.FloatField(allow_null=True)
    et0_basis = serializers.CharField(allow_null=True, help_text="measured or estimated")


def query_of(request: Request, kind: type[serializers.Serializer[Any]]) -> dict[str, Any]:
    """From the address or, so that a `dry_run` there is never overlooked, from a form beside its file."""
    form = request.data if request.method == "POST" else {}
    sent = {name: text for name, text in form.items() if name != "file"} | request.query_params.dict()
    given = {name: text for name, text in sent.items() if text}
    if "dry_run" in sent:
        given.setdefault("dry_run", "1")
    if "flow_unit" in given:
        given["flow_unit"] = str(given["flow_unit"]).lower().replace("³", "3")
    query = kind(data=given)
    query.is_valid(raise_exception=True)
    return dict(query.validated_data)


def takes_a_file(options: type[Trial], example: dict[str, object]) -> Callable[[Handler], Handler]:
    binary = {"type": "string", "format": "binary"}
    bodies: dict[str, Any] = {
        "multipart/form-data": {"type": "object", "properties": {"file": binary}, "required": ["file"]},
        "text/csv": OpenApiTypes.STR,
        "application/json": {"type": "array", "items": {"type": "object"}, "example": [example]},
    }
    return extend_schema(parameters=[options], request=bodies, responses=ImportReport)


class ImportView(views.APIView):
    parser_classes = [parsers.MultiPartParser, AnyBody]

    def sent_file(self, options: dict[str, Any]) -> SentFile:
        the_district()
        file, name = self.request.data.get("file"), self.request.path
        if isinstance(file, UploadedFile):
            file, name = file.read(cells.MAX_BYTES + 1), file.name or name
        if not isinstance(file, bytes):
            raise exceptions.ValidationError(_("Send the file as the body, or as the multipart field “file”."))
        return SentFile(
            file,
            name.strip("/").replace("/", "-"),
            author_of(self.request),
            options["dry_run"],
            options.get("flow_unit"),
        )

    def answer(self, report: Report, options: dict[str, Any]) -> Response:
        return Response(ImportReport(vars(report) | options | {"warnings": report.doubts + report.warnings}).data)


class DemandImport(ImportView):
    @takes_a_file(
        SheetOptions, {"property": "Lote 1", "sector": "Setor 1", "flow_m3h": 12.5, "power_kw": 3.7, "hours": 4}
    )
    def post(self, request: Request, date: dt.date) -> Response:
        """Make this the day's demand, whole or not at all. Sending it again changes nothing."""
        options = query_of(request, SheetOptions)
        return self.answer(import_demand(self.sent_file(options), date), options)


class Demand(DemandImport, generics.ListAPIView[SectorDemand]):
    serializer_class = DemandRow
    queryset = SectorDemand.objects.select_related("sector__property").order_by("sector")
    filterset_fields = ["sector", "sector__property"]

    def filter_queryset(self, queryset: Any) -> Any:
        return super().filter_queryset(queryset.filter(day=get_object_or_404(DayDemand, date=self.kwargs["date"])))


class RegisterImport(ImportView):
    @takes_a_file(
        SheetOptions, {"property": "Lote 1", "sector": "Setor 1", "flow_m3h": 12.5, "power_kw": 3.7, "pump": "A"}
    )
    def post(self, request: Request) -> Response:
        """Add to the register and change it. A blank cell or a missing row changes nothing."""
        options = query_of(request, SheetOptions)
        return self.answer(import_register(self.sent_file(options)), options)


class Weather(ImportView, generics.ListAPIView[Any]):
    serializer_class, filter_backends = WeatherDay, []

    @extend_schema(parameters=[WeatherQuery], responses=WeatherDay(many=True))
    def get(self, request: Request, *arguments: Any, **options: Any) -> Response:
        query = query_of(request, WeatherQuery)
        rows: Any = weather_rows(find_station(query.get("station")), query.get("first"), query.get("last"))
        return self.get_paginated_response(WeatherDay(self.paginate_queryset(rows), many=True).data)

    @takes_a_file(WeatherOptions, {"date": "2026-03-08", "rain_mm": 0, "tmax_c": 33.1, "tmin_c": 21.4})
    def post(self, request: Request) -> Response:
        """Take a file from INMET, or daily rows."""
        options = query_of(request, WeatherOptions)
        return self.answer(import_weather(self.sent_file(options), options.get("station")), options)
