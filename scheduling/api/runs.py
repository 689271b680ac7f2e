import math
from typing import Any

from django.urls import reverse
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from irrigation.api.authentication import author_of
from irrigation.api.imports import DayField
from scheduling.models import Run
from scheduling.runs.run_requests import DEFAULT_SECONDS, MAX_SECONDS, cancel_run, request_run_once, stop_run
from scheduling.solver import METHODS
from scheduling.tasks import dispatch


class RunSerializer(serializers.ModelSerializer[Run]):
    version = serializers.IntegerField(source="schedule.version", allow_null=True, help_text="The one that it issued.")

    class Meta:
        model = Run
        fields = [
            *("id", "date", "state", "purpose", "method", "seconds", "elapsed", "iterations"),
            *("objective", "lower_bound", "history", "error", "version"),
        ]


class NewRun(serializers.Serializer[Any]):
    date = DayField()
    issue = serializers.BooleanField(default=False, help_text="Otherwise the plan becomes the day's draft.")
    keeps_orders = serializers.BooleanField(
        default=True, help_text="On an issued day, change as few orders as possible. Always so once it has begun."
    )
    method = serializers.ChoiceField(METHODS, default="auto")
    seconds = serializers.FloatField(min_value=0.001, max_value=MAX_SECONDS, default=DEFAULT_SECONDS)

    def validate_seconds(self, seconds: float) -> float:
        if math.isnan(seconds):
            self.fields["seconds"].fail("invalid")
        return seconds


class RunView(generics.GenericAPIView[Run]):
    queryset = Run.objects.select_related("schedule").order_by("-pk")
    serializer_class = RunSerializer


class Runs(RunView, generics.ListAPIView[Run]):
    filterset_fields = ["date", "state"]

    @extend_schema(request=NewRun, responses={202: RunSerializer})
    def post(self, request: Request) -> Response:
        """Queue a run. The same request gets the same run, for as long as nothing about the day has changed."""
        asked = NewRun(data=request.data)
        asked.is_valid(raise_exception=True)
        values = dict(asked.validated_data)
        purpose = Run.Purpose.ISSUE if values.pop("issue") else Run.Purpose.DRAFT
        run = request_run_once(Run(author=author_of(request), purpose=purpose, **values), timezone.now())
        dispatch(run)
        return Response(RunSerializer(run).data, 202, headers={"Location": reverse("api-run", args=[run.pk])})


class OneRun(RunView, generics.RetrieveAPIView[Run]):
    """Its state and progress."""


class Stop(RunView):
    @extend_schema(request=None)
    def post(self, request: Request, pk: int) -> Response:
        """End the search now, and keep its best plan."""
        stop_run(self.get_object())
        return Response(RunSerializer(self.get_object()).data)


class Cancel(RunView):
    @extend_schema(request=None)
    def post(self, request: Request, pk: int) -> Response:
        """End the run, and keep nothing."""
        cancel_run(self.get_object())
        return Response(RunSerializer(self.get_object()).data)
