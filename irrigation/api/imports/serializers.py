from typing import Any

from rest_framework import serializers

from irrigation.api.fields import DayField
from irrigation.district.models import WeeklyDemand
from irrigation.spreadsheets.flow_and_power import STATED_UNITS
from irrigation.spreadsheets.weekdays import ENGLISH, weekdays_text

MAX_STATION_CODE = 40


class ImportOptions(serializers.Serializer[Any]):
    dry_run = serializers.BooleanField(default=False, help_text="Check and report, but save nothing.")


class SheetImportOptions(ImportOptions):
    flow_unit = serializers.ChoiceField(
        STATED_UNITS, required=False, help_text="The true unit, whatever the header says."
    )


class WeeklyImportOptions(SheetImportOptions):
    valid_from = DayField(required=False, help_text="For rows that give none.")
    valid_until = DayField(required=False, help_text="For rows that give none.")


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


class DemandRowSerializer(serializers.Serializer[Any]):
    property = serializers.CharField()
    sector = serializers.CharField()
    flow_m3h = serializers.DecimalField(max_digits=10, decimal_places=3)
    power_kw = serializers.DecimalField(max_digits=10, decimal_places=3)
    hours = serializers.IntegerField(help_text="The minutes, rounded up.")
    minutes = serializers.IntegerField()
    origin = serializers.CharField(help_text="weekly, computed, imported, copied, reused, typed or requested")


class WeeklyRowSerializer(serializers.ModelSerializer[WeeklyDemand]):
    property = serializers.CharField(source="sector.property.name")
    sector = serializers.CharField(source="sector.name")
    days = serializers.SerializerMethodField(help_text="Such as Mon-Fri.")

    class Meta:
        model = WeeklyDemand
        fields = ["property", "sector", "minutes", "days", "valid_from", "valid_until"]

    def get_days(self, row: WeeklyDemand) -> str:
        return weekdays_text(row.weekdays, ENGLISH)


class WeatherDaySerializer(serializers.Serializer[Any]):
    date = serializers.DateField()
    rain_mm = serializers.FloatField(allow_null=True)
    tmax_c = serializers.FloatField(allow_null=True)
    tmin_c = serializers.FloatField(allow_null=True)
    et0_mm = serializers.FloatField(allow_null=True)
    et0_basis = serializers.CharField(allow_null=True, help_text="measured or estimated")
