import datetime as dt
from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers, status, views
from rest_framework.request import Request
from rest_framework.response import Response

from irrigation.api.authentication import author_of
from irrigation.api.fields import DayField
from irrigation.api.records.serializers import RecordSerializer
from irrigation.district.models import Event
from irrigation.district.models.events import MAX_REASON
from scheduling.api.run_serializers import RunSerializer
from scheduling.api.schedule_serializers import CurrentScheduleSerializer
from scheduling.events.new_versions import NewVersions
from scheduling.events.recording import cancel_day, record_event, take_back
from scheduling.schedules.versions import require_current
from scheduling.tasks import dispatch


class EventSerializer(RecordSerializer):
    first_day = DayField(required=False, help_text="An operating day. A closure's days follow from its times.")
    last_day = DayField(required=False, help_text="Included. Rain may leave it out, for one day.")

    class Meta(RecordSerializer.Meta):
        model = Event
        fields = [
            "id",
            "kind",
            "first_day",
            "last_day",
            "starts",
            "ends",
            "canal",
            "percent",
            "property",
            "pump",
            "sector",
            "buyer",
            "seller",
            "reason",
            "author",
            "made_at",
        ]


class CancellationSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(max_length=MAX_REASON, help_text="It is printed on the orders.")


def _dispatch_runs(versions: NewVersions) -> None:
    for run in versions.runs:
        dispatch(run)


class EventView(generics.GenericAPIView[Event]):
    queryset = Event.objects.order_by("-pk")
    serializer_class = EventSerializer


class EventList(EventView, generics.ListAPIView[Event]):
    filterset_fields = {"kind": ["exact"], "first_day": ["lte"], "last_day": ["gte"]}

    @extend_schema(responses={200: EventSerializer, 201: EventSerializer})
    def post(self, request: Request) -> Response:
        """Record an event. Each issued day that it touches gets a new version, at once or from a run.

        If the same event is recorded already, that one is returned with 200.
        """
        serializer = EventSerializer(data=request.data)
        serializer.is_valid(raise_exception=True)
        recorded = record_event(Event(**serializer.validated_data), author_of(request), timezone.now())
        _dispatch_runs(recorded.versions)
        code = status.HTTP_201_CREATED if recorded.is_new else status.HTTP_200_OK
        return Response(EventSerializer(recorded.event).data, code)


class EventDetail(EventView, generics.RetrieveAPIView[Event]):
    def delete(self, request: Request, pk: int) -> Response:
        """Take it back from now on. It stays on record for any hours or days in which it has held."""
        _dispatch_runs(take_back(self.get_object().pk, author_of(request), timezone.now()))
        return Response(status=status.HTTP_204_NO_CONTENT)


class CancelSchedule(views.APIView):
    @extend_schema(
        request=CancellationSerializer,
        responses={200: CurrentScheduleSerializer, 201: CurrentScheduleSerializer, 202: RunSerializer},
    )
    def post(self, request: Request, date: dt.date) -> Response:
        """Issue a new version in which nothing more runs. For a day that is cancelled already, the answer is 200.

        Should that version be refused, a run plans the day instead, and is given with 202.
        """
        serializer = CancellationSerializer(data=request.data)
        serializer.is_valid(raise_exception=True)
        recorded = cancel_day(date, serializer.validated_data["reason"], author_of(request), timezone.now())
        _dispatch_runs(recorded.versions)
        if recorded.versions.runs:
            return Response(RunSerializer(recorded.versions.runs[0]).data, status.HTTP_202_ACCEPTED)
        code = status.HTTP_201_CREATED if recorded.is_new else status.HTTP_200_OK
        return Response(CurrentScheduleSerializer(require_current(date)).data, code)
