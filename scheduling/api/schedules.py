import datetime as dt
from typing import Any

from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, views
from rest_framework.request import Request
from rest_framework.response import Response

from irrigation.access.roles import Role, role_includes
from irrigation.api.authentication import role_of_request
from irrigation.api.options import read_options
from irrigation.web.downloads import CONTENT_TYPES, spreadsheet
from irrigation.web.site_address import site_of
from scheduling.api.schedule_serializers import (
    BlockListOptions,
    BlockSerializer,
    CurrentScheduleSerializer,
    OrderSerializer,
    ScheduleSerializer,
)
from scheduling.models import Schedule, ServiceOrder
from scheduling.reports.exports import as_objects, schedule_table
from scheduling.reports.order_downloads import selected_orders_pdf
from scheduling.reports.order_selection import selection_of
from scheduling.solver.times import hours_rounded_up


def _current(date: dt.date) -> Schedule:
    return get_object_or_404(Schedule, date=date, is_current=True)


class ScheduleList(generics.ListAPIView[Schedule]):
    """Every issued version."""

    queryset = Schedule.objects.exclude(version=None).defer("canals").order_by("-date", "-version")
    serializer_class = ScheduleSerializer
    filterset_fields = {"date": ["exact", "gte", "lte"], "is_current": ["exact"]}


class CurrentSchedule(views.APIView):
    @extend_schema(responses=CurrentScheduleSerializer)
    def get(self, request: Request, date: dt.date) -> Response:
        """The day's current version, and its totals."""
        return Response(CurrentScheduleSerializer(_current(date)).data)


class OrderList(generics.ListAPIView[ServiceOrder]):
    """Of the current version, in the order of delivery."""

    queryset = ServiceOrder.objects.none()  # names the model for the filters and the schema
    serializer_class = OrderSerializer
    filterset_fields = ["property", "farmer", "canal_name", "since_version"]

    def filter_queryset(self, queryset: Any) -> Any:
        return super().filter_queryset(_current(self.kwargs["date"]).orders.prefetch_related("lines"))


class OrdersPdf(views.APIView):
    @extend_schema(
        parameters=[
            OpenApiParameter("canal", int, description="Only this canal and its branches."),
            OpenApiParameter("after", int, description="Only the orders that changed after this version."),
        ],
        responses={(200, CONTENT_TYPES["pdf"]): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, date: dt.date) -> HttpResponseBase:
        """The day's service orders."""
        site = site_of(request) if role_includes(role_of_request(request), Role.OPERATOR) else None
        return selected_orders_pdf(_current(date), selection_of(request), site)


class BlockList(views.APIView):
    @extend_schema(
        parameters=[BlockListOptions],
        responses={
            (200, "application/json"): BlockSerializer(many=True),
            (200, "text/csv"): OpenApiTypes.STR,
            (200, CONTENT_TYPES["xlsx"]): OpenApiTypes.BINARY,
        },
    )
    def get(self, request: Request, date: dt.date) -> HttpResponseBase:
        """The whole issued schedule, a row a block."""
        file_format = read_options(request, BlockListOptions)["format"]
        table = schedule_table(_current(date).date)
        if file_format == "json":
            return Response([block | {"hours": hours_rounded_up(block["minutes"])} for block in as_objects(table)])
        return spreadsheet(table, f"schedule-{date}", file_format)
