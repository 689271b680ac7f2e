from django.contrib.auth.decorators import login_not_required
from django.utils.decorators import method_decorator
from rest_framework import generics, serializers

from scheduling.models import Run


class RunSerializer(serializers.ModelSerializer[Run]):
    class Meta:
        model = Run
        fields = [
            "id",
            "date",
            "state",
            "method",
            "seconds",
            "elapsed",
            "iterations",
            "objective",
            "lower_bound",
            "error",
        ]


@method_decorator(login_not_required, name="dispatch")  # DRF refuses in JSON, where the middleware would redirect
class RunDetail(generics.RetrieveAPIView[Run]):
    queryset = Run.objects.all()
    serializer_class = RunSerializer
