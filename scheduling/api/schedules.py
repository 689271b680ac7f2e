import datetime as dt
from typing import Any

from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, serializers, views
from rest_framework.request import Request
from rest_framework.response import Response

from irrigation.access.roles import Role, covers
from irrigation.api.authentication import role_of_request
from irrigation.api.imports import query_of
from irrigation.district.current import the_district
from irrigation.web.downloads import TYPES, spreadsheet
from irrigation.web.site_address import site_of
from scheduling.models import OrderLine, Schedule, ServiceOrder
from scheduling.models.schedules import windows_in
from scheduling.reports.exports import as_objects, schedule_table
from scheduling.reports.order_downloads import selected_orders_pdf
from scheduling.reports.order_selection import selection_of
from scheduling.schedules.outdated import is_outdated

TOTALS = ("hours", "cheap_hours", "unserved_hours", "volume_m3", "unserved_m3", "energy_kwh", "cost")


class ScheduleSerializer(serializers.ModelSerializer[Schedule]):
    issued_at = serializers.DateTimeField(source="made_at")
    gap_percent = serializers.FloatField(allow_null=True, help_text="The proven distance to the optimum.")

    class Meta:
        model = Schedule
        fields = [
            *("date", "version", "is_current", "issued_at", "author", "reason", "starts_at", "reused_from"),
            *("sector_count", *TOTALS, "currency", "method", "objective", "lower_bound", "gap_percent"),
            *("flows", "flow_limits"),
        ]


class CurrentScheduleSerializer(ScheduleSerializer):
    is_outdated = serializers.SerializerMethodField(help_text="What it was planned from has changed since.")

    class Meta(ScheduleSerializer.Meta):
        fields = [*ScheduleSerializer.Meta.fields, "is_outdated"]

    def get_is_outdated(self, schedule: Schedule) -> bool:
        return is_outdated(the_district(), schedule, timezone.now())


class LineSerializer(serializers.ModelSerializer[OrderLine]):
    windows = serializers.SerializerMethodField(help_text="Hours from the schedule's `starts_at`.")

    class Meta:
        model = OrderLine
        fields = ["sector", "sector_name", "flow_m3h", "power_kw", "windows", "unserved_hours", "causes", "depth_mm"]

    def get_windows(self, line: OrderLine) -> list[int]:
        return windows_in(line.windows)


class OrderSerializer(serializers.ModelSerializer[ServiceOrder]):
    lines = LineSerializer(many=True)

    class Meta:
        model = ServiceOrder
        fields = [
            "number",
            "property",
            "property_name",
            "farmer",
            "farmer_name",
            "canal_name",
            "since_version",
            *TOTALS,
            "lines",
        ]


class Block(serializers.Serializer[Any]):
    date = serializers.DateField()
    version = serializers.IntegerField()
    order = serializers.IntegerField()
    property = serializers.CharField()
    sector = serializers.CharField()
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
    hours = serializers.IntegerField()
    flow_m3h = serializers.FloatField()
    volume_m3 = serializers.FloatField()


class Format(serializers.Serializer[Any]):
    format = serializers.ChoiceField(["json", "csv", "xlsx"], default="json")


def _current(date: dt.date) -> Schedule:
    return get_object_or_404(Schedule, date=date, is_current=True)


class Schedules(generics.ListAPIView[Schedule]):
    """Every issued version."""

    queryset = Schedule.objects.exclude(version=None).defer("canals").order_by("-date", "-version")
    serializer_class = ScheduleSerializer
    filterset_fields = {"date": ["exact", "gte", "lte"], "is_current": ["exact"]}


class Current(views.APIView):
    @extend_schema(responses=CurrentScheduleSerializer)
    def get(self, request: Request, date: dt.date) -> Response:
        """The day's current version, and its totals."""
        return Response(CurrentScheduleSerializer(_current(date)).data)


class Orders(generics.ListAPIView[ServiceOrder]):
    """Of the current version, in the order of delivery."""

    queryset = ServiceOrder.objects.prefetch_related("lines")
    serializer_class = OrderSerializer
    filterset_fields = ["property", "farmer", "canal_name", "since_version"]

    def filter_queryset(self, queryset: Any) -> Any:
        return super().filter_queryset(queryset.filter(schedule=_current(self.kwargs["date"])))


class OrdersPdf(views.APIView):
    @extend_schema(
        parameters=[
            OpenApiParameter("canal", int, description="Only this canal and its branches."),
            OpenApiParameter("after", int, description="Only the orders that changed after this version."),
        ],
        responses={(200, TYPES["pdf"]): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, date: dt.date) -> HttpResponseBase:
        """The day's service orders."""
        site = site_of(request) if covers(role_of_request(request), Role.OPERATOR) else None
        return selected_orders_pdf(_current(date), selection_of(request), site)


class Blocks(views.APIView):
    @extend_schema(
        parameters=[Format],
        responses={
            (200, "application/json"): Block(many=True),
            (200, "text/csv"): OpenApiTypes.STR,
            (200, TYPES["xlsx"]): OpenApiTypes.BINARY,
        },
    )
    def get(self, request: Request, date: dt.date) -> HttpResponseBase:
        """The whole issued schedule, a row a block."""
        form, table = query_of(request, Format)["format"], schedule_table(_current(date).date)
        return Response(as_objects(table)) if form == "json" else spreadsheet(table, f"schedule-{date}", form)
