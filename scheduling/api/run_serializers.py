import math
from typing import Any

from rest_framework import serializers

from irrigation.api.fields import DayField
from scheduling.models import Run
from scheduling.runs.run_requests import DEFAULT_SECONDS, MAX_SECONDS
from scheduling.solver import METHODS

MIN_SECONDS = 0.001


class RunSerializer(serializers.ModelSerializer[Run]):
    version = serializers.IntegerField(source="schedule.version", allow_null=True, help_text="The one that it issued.")
    error = serializers.CharField(source="error_for_author", required=False, allow_blank=True)

    class Meta:
        model = Run
        fields = [
            "id",
            "date",
            "state",
            "purpose",
            "method",
            "seconds",
            "elapsed",
            "iterations",
            "objective",
            "lower_bound",
            "history",
            "error",
            "version",
        ]


class NewRunSerializer(serializers.Serializer[Any]):
    date = DayField()
    issue = serializers.BooleanField(default=False, help_text="Otherwise the plan becomes the day's draft.")
    keeps_orders = serializers.BooleanField(
        default=True, help_text="On an issued day, change as few orders as possible. Always so once it has begun."
    )
    method = serializers.ChoiceField(METHODS, default="auto")
    seconds = serializers.FloatField(min_value=MIN_SECONDS, max_value=MAX_SECONDS, default=DEFAULT_SECONDS)

    def validate_seconds(self, seconds: float) -> float:
        if math.isnan(seconds):
            self.fields["seconds"].fail("invalid")
        return seconds
