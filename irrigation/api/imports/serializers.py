from typing import Any

from rest_framework import serializers

from irrigation.api.fields import DayField
from irrigation.district.models import SectorDemand
from irrigation.spreadsheets.flow_and_power import STATED_UNITS

MAX_STATION_CODE = 40


class ImportOptions(serializers.Serializer[Any]):
    dry_run = serializers.BooleanField(default=False, help_text="Check and report, but save nothing.")


class SheetImportOptions(ImportOptions):
    flow_unit = serializers.ChoiceField(
        STATED_UNITS, required=False, help_text="The true unit, whatever the header says."
    )


class WeatherImportOptions(ImportOptions):
    station = serializers.CharField(
        required=False, max_length=MAX_STATION_CODE, help_text="Its code, where the file does not say."
    )


class WeatherListOptions(serializers.Serializer[Any]):
    station = serializers.CharField(required=False, max_length=MAX_STATION_CODE)
    first = DayField(required=False)
    last = DayField(required=False)


class ImportReportSerializer(serializers.Serializer[Any]):
    summary = serializers.CharField()
    counts = serializers.DictField(child=serializers.IntegerField())
    changed = serializers.BooleanField(help_text="False if all of it was stored already.")
    dry_run = serializers.BooleanField()
    warnings = serializers.ListField(child=serializers.CharField())


class DemandRowSerializer(serializers.ModelSerializer[SectorDemand]):
    property = serializers.CharField(source="sector.property.name")
    sector = serializers.CharField(source="sector.name")
    origin = serializers.SerializerMethodField(help_text="imported, typed, computed or reused")

    class Meta:
        model = SectorDemand
        fields = ["property", "sector", "flow_m3h", "power_kw", "hours", "minutes", "origin"]
        extra_kwargs = {"hours": {"help_text": "The minutes, rounded up."}}

    def get_origin(self, row: SectorDemand) -> str:
        return SectorDemand.Origin(row.origin).name.lower()


class WeatherDaySerializer(serializers.Serializer[Any]):
    date = serializers.DateField()
    rain_mm = serializers.FloatField(allow_null=True)
    tmax_c = serializers.FloatField(allow_null=True)
    tmin_c = serializers.FloatField(allow_null=True)
    et0_mm = serializers.FloatField(allow_null=True)
    et0_basis = serializers.CharField(allow_null=True, help_text="measured or estimated")
