from django.urls import reverse
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import generics, status
from rest_framework.request import Request
from rest_framework.response import Response

from irrigation.api.authentication import author_of
from scheduling.api.run_serializers import NewRunSerializer, RunSerializer
from scheduling.models import Run
from scheduling.runs.run_requests import cancel_run, request_run_once, stop_run
from scheduling.tasks import dispatch


class RunView(generics.GenericAPIView[Run]):
    queryset = Run.objects.select_related("schedule").order_by("-pk")
    serializer_class = RunSerializer


class RunList(RunView, generics.ListAPIView[Run]):
    filterset_fields = ["date", "state"]

    @extend_schema(request=NewRunSerializer, responses={202: RunSerializer})
    def post(self, request: Request) -> Response:
        """Queue a run. The same request gets the same run, for as long as nothing about the day has changed."""
        serializer = NewRunSerializer(data=request.data)
        serializer.is_valid(raise_exception=True)
        values = dict(serializer.validated_data)
        purpose = Run.Purpose.ISSUE if values.pop("issue") else Run.Purpose.DRAFT
        run = request_run_once(Run(author=author_of(request), purpose=purpose, **values), timezone.now())
        dispatch(run)
        location = reverse("api-run", args=[run.pk])
        return Response(RunSerializer(run).data, status.HTTP_202_ACCEPTED, headers={"Location": location})


class RunDetail(RunView, generics.RetrieveAPIView[Run]):
    """Its state and progress."""


class StopRun(RunView):
    @extend_schema(request=None)
    def post(self, request: Request, pk: int) -> Response:
        """End the search now, and keep its best plan."""
        stop_run(self.get_object())
        return Response(RunSerializer(self.get_object()).data)


class CancelRun(RunView):
    @extend_schema(request=None)
    def post(self, request: Request, pk: int) -> Response:
        """End the run, and keep nothing."""
        cancel_run(self.get_object())
        return Response(RunSerializer(self.get_object()).data)
