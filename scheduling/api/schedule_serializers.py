from typing import Any

from django.utils import timezone
from rest_framework import serializers

from irrigation.district.current import the_district
from scheduling.models import OrderLine, Schedule, ServiceOrder
from scheduling.schedules.outdated import is_outdated
from scheduling.solver.window_masks import windows_in


class ScheduleSerializer(serializers.ModelSerializer[Schedule]):
    issued_at = serializers.DateTimeField(source="made_at")
    gap_percent = serializers.FloatField(allow_null=True, help_text="The proven distance to the optimum.")

    class Meta:
        model = Schedule
        fields = [
            "date",
            "version",
            "is_current",
            "issued_at",
            "author",
            "reason",
            "starts_at",
            "reused_from",
            "sector_count",
            "hours",
            "cheap_hours",
            "unserved_hours",
            "volume_m3",
            "unserved_m3",
            "energy_kwh",
            "cost",
            "currency",
            "method",
            "objective",
            "lower_bound",
            "gap_percent",
            "flows",
            "flow_limits",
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
            "hours",
            "cheap_hours",
            "unserved_hours",
            "volume_m3",
            "unserved_m3",
            "energy_kwh",
            "cost",
            "lines",
        ]


class BlockSerializer(serializers.Serializer[Any]):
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


class BlockListOptions(serializers.Serializer[Any]):
    format = serializers.ChoiceField(["json", "csv", "xlsx"], default="json")
