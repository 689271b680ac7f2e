from typing import Any

from django.utils import timezone
from rest_framework import serializers

from irrigation.district.current import the_district
from scheduling.models import OrderLine, Schedule, ServiceOrder
from scheduling.schedules.outdated import is_outdated
from scheduling.solver.times import HOUR, windows_touched

ROUNDED_HOURS = {
    "hours": {"help_text": "`minutes`, rounded up to whole hours."},
    "cheap_hours": {"help_text": "`cheap_minutes`, rounded up to whole hours."},
    "unserved_hours": {"help_text": "`unserved_minutes`, rounded up to whole hours."},
}
EXACT_MINUTES = {name: {"read_only": True} for name in ("minutes", "cheap_minutes", "unserved_minutes")}
EFFORT = {
    "visits": {"help_text": "The moments at which something is switched. Null in orders of the first release."},
    "night_visits": {"help_text": "Those strictly between 23:00 and 05:00."},
    "starts": {"help_text": "Of the lot's pumps."},
}


def _highest_by_hour(schedule: Schedule, window_values: list[float]) -> list[float]:
    step = schedule.day.windows_an_hour
    return [max(window_values[first : first + step]) for first in range(0, len(window_values), step)]


class ScheduleSerializer(serializers.ModelSerializer[Schedule]):
    issued_at = serializers.DateTimeField(source="made_at")
    gap_percent = serializers.FloatField(allow_null=True, help_text="The proven distance to the optimum.")
    search_gap_percent = serializers.FloatField(
        allow_null=True, help_text="The same to the best plan that counts fair turns and steady times, if any were."
    )
    called_off_m3 = serializers.FloatField(help_text="Taken out of the demand by events. It is not unserved.")
    window_minutes = serializers.IntegerField(help_text="60, or 30 in a day that is planned by the minute.")
    flows = serializers.SerializerMethodField(
        help_text="In m³/h, a value an hour from `starts_at`: the highest of its `window_flows`."
    )
    flow_limits = serializers.SerializerMethodField(
        help_text="In m³/h, a value an hour: the highest of its `window_flow_limits`."
    )
    window_flows = serializers.ListField(
        source="flows",
        child=serializers.FloatField(),
        help_text="In m³/h, a value a window. Each pump counts with the largest flow that it draws in the window.",
    )
    window_flow_limits = serializers.ListField(
        source="flow_limits", child=serializers.FloatField(), help_text="In m³/h, a value a window."
    )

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
            "minutes",
            "cheap_minutes",
            "unserved_minutes",
            "volume_m3",
            "unserved_m3",
            "called_off_m3",
            "energy_kwh",
            "cost",
            "currency",
            "method",
            "objective",
            "lower_bound",
            "gap_percent",
            "search_gap_percent",
            "flows",
            "flow_limits",
            "window_minutes",
            "window_flows",
            "window_flow_limits",
        ]
        extra_kwargs = ROUNDED_HOURS | EXACT_MINUTES

    def get_flows(self, schedule: Schedule) -> list[float]:
        return _highest_by_hour(schedule, schedule.flows)

    def get_flow_limits(self, schedule: Schedule) -> list[float]:
        return _highest_by_hour(schedule, schedule.flow_limits)


class CurrentScheduleSerializer(ScheduleSerializer):
    is_outdated = serializers.SerializerMethodField(help_text="What it was planned from has changed since.")

    class Meta(ScheduleSerializer.Meta):
        fields = [*ScheduleSerializer.Meta.fields, "is_outdated"]

    def get_is_outdated(self, schedule: Schedule) -> bool:
        return is_outdated(the_district(), schedule, timezone.now())


class LineSerializer(serializers.ModelSerializer[OrderLine]):
    windows = serializers.SerializerMethodField(
        help_text="The hours from the schedule's `starts_at` in which it runs, if only for a part."
    )
    times = serializers.ListField(
        child=serializers.ListField(child=serializers.IntegerField(), min_length=2, max_length=2),
        help_text="Each block as `[on, off]`, in minutes from the schedule's `starts_at`.",
    )
    minutes = serializers.IntegerField()
    pump_name = serializers.CharField(
        allow_blank=True, help_text="Blank for a pump of its own, and in orders of the first release."
    )

    class Meta:
        model = OrderLine
        fields = [
            "sector",
            "sector_name",
            "pump_name",
            "flow_m3h",
            "power_kw",
            "windows",
            "times",
            "minutes",
            "unserved_hours",
            "unserved_minutes",
            "causes",
            "depth_mm",
        ]
        extra_kwargs = {
            "unserved_hours": ROUNDED_HOURS["unserved_hours"],
            "unserved_minutes": EXACT_MINUTES["unserved_minutes"],
            "causes": {
                "help_text": "Each is `[rule, canal, hours]`. Where the hours are rounded up, the minutes follow them. "
                "Those of the rule `quota` are not counted as unserved."
            },
        }

    def get_windows(self, line: OrderLine) -> list[int]:
        return windows_touched(line.times, HOUR)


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
            "minutes",
            "cheap_minutes",
            "unserved_minutes",
            "volume_m3",
            "unserved_m3",
            "energy_kwh",
            "cost",
            "visits",
            "night_visits",
            "starts",
            "lines",
        ]
        extra_kwargs = ROUNDED_HOURS | EXACT_MINUTES | EFFORT


class BlockSerializer(serializers.Serializer[Any]):
    date = serializers.DateField()
    version = serializers.IntegerField()
    order = serializers.IntegerField()
    property = serializers.CharField()
    sector = serializers.CharField()
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
    hours = serializers.IntegerField(help_text="`minutes`, rounded up to whole hours. In CSV and XLSX it is exact.")
    flow_m3h = serializers.FloatField()
    volume_m3 = serializers.FloatField()
    minutes = serializers.IntegerField()


class BlockListOptions(serializers.Serializer[Any]):
    format = serializers.ChoiceField(["json", "csv", "xlsx"], default="json")
