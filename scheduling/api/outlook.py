import datetime as dt
from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, views
from rest_framework.request import Request
from rest_framework.response import Response

from irrigation.district.models import District
from scheduling.outlook.kept_week import current_week
from scheduling.outlook.volumes import outorga_volumes
from scheduling.outlook.week import Cause, Verdict
from scheduling.planning.quotas import quota_balances

VERDICT_HELP = "`short`: every plan cuts it. `tight`: a plan may, or cuts under 1 %. `unknown`: no demand or rules."


class VolumeField(serializers.FloatField):
    def to_representation(self, value: Any) -> Any:
        return round(float(value), 3)


class CanalDaySerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    name = serializers.CharField()
    verdict = serializers.ChoiceField(Verdict.choices, help_text=VERDICT_HELP)
    asked_m3 = VolumeField(help_text="Of its lots and its branches.")
    capacity_m3 = VolumeField(allow_null=True, help_text="In the hours that are open. Null where it has no limit.")
    short_m3 = VolumeField(help_text="At least.")


class DayOutlookSerializer(serializers.Serializer[Any]):
    date = serializers.DateField()
    verdict = serializers.ChoiceField(Verdict.choices, help_text=VERDICT_HELP)
    is_issued = serializers.BooleanField()
    missing = serializers.CharField(help_text="Why it is `unknown`.")
    assumed_from = serializers.DateField(allow_null=True, help_text="The day whose demand stands in for its own.")
    asked_m3 = VolumeField(allow_null=True, help_text="Within the quotas.")
    over_quota_m3 = VolumeField()
    capacity_m3 = VolumeField(allow_null=True, help_text="The least of the outorga's flow, volume and pace.")
    short_m3 = VolumeField(help_text="At least.")
    causes = serializers.ListField(child=serializers.ChoiceField(Cause.choices))
    canals = CanalDaySerializer(many=True, help_text="The shortest first.")


class VolumePeriodSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField(help_text="`month` or `year`.")
    first = serializers.DateField()
    last = serializers.DateField()
    granted_m3 = VolumeField()
    used_m3 = VolumeField(help_text="Planned, in all of its issued days.")
    left_m3 = VolumeField()
    runs_out_on = serializers.DateField(allow_null=True, help_text="At the last week's rate. Null if it lasts.")


class QuotaBalanceSerializer(serializers.Serializer[Any]):
    property = serializers.IntegerField(source="property_id")
    property_name = serializers.CharField()
    quota_m3 = VolumeField()
    used_m3 = VolumeField()
    left_m3 = VolumeField()


class VolumesSerializer(serializers.Serializer[Any]):
    is_paced = serializers.BooleanField()
    periods = VolumePeriodSerializer(many=True)
    quotas = QuotaBalanceSerializer(many=True)


class WeekAhead(views.APIView):
    @extend_schema(responses=DayOutlookSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Demand against capacity on each of the seven days after the running one."""
        days = current_week(District.objects.get(), timezone.now())
        return Response(DayOutlookSerializer(days, many=True).data)


class Volumes(views.APIView):
    @extend_schema(responses=VolumesSerializer)
    def get(self, request: Request, date: dt.date) -> Response:
        """What is used and left of the outorga's volumes and of each quota, in the date's month and year."""
        volumes = outorga_volumes(District.objects.get(), date)
        return Response(VolumesSerializer(volumes._asdict() | {"quotas": quota_balances(date)}).data)
