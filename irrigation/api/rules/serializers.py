"""The fields of the rules that the API reads and writes. A model's field is public only once it is listed here."""

from rest_framework import serializers

from irrigation.api.records.serializers import RecordSerializer
from irrigation.district.models import Holiday, Outorga, OutorgaMonth, Restriction, Tariff, TariffBand, TariffFlag
from irrigation.spreadsheets.records import MAX_NAME


class TariffBandSerializer(RecordSerializer):
    class Meta(RecordSerializer.Meta):
        model = TariffBand
        fields = ["days", "starts", "ends", "energy_price", "water_price", "is_closed"]


class TariffSerializer(RecordSerializer):
    name = serializers.CharField(source="series.name", max_length=MAX_NAME)
    is_default = serializers.BooleanField(
        source="series.is_default", required=False, label="Default: for every lot that names no other"
    )
    bands = TariffBandSerializer(many=True)

    class Meta(RecordSerializer.Meta):
        model = Tariff
        fields = ["id", "name", "valid_from", "valid_until", "is_default", "bands"]


class TariffFlagSerializer(RecordSerializer):
    class Meta(RecordSerializer.Meta):
        model = TariffFlag
        fields = ["id", "name", "valid_from", "valid_until", "energy_price"]


class HolidaySerializer(RecordSerializer):
    class Meta(RecordSerializer.Meta):
        model = Holiday
        fields = ["id", "name", "date", "is_yearly"]


class OutorgaMonthSerializer(RecordSerializer):
    class Meta(RecordSerializer.Meta):
        model = OutorgaMonth
        fields = ["month", "flow", "hours_a_day", "daily_m3", "monthly_m3", "year_percent"]


class OutorgaSerializer(RecordSerializer):
    months = OutorgaMonthSerializer(many=True)

    class Meta(RecordSerializer.Meta):
        model = Outorga
        fields = ["id", "name", "valid_from", "valid_until", "unit", "yearly_m3", "pace", "months"]


class RestrictionSerializer(RecordSerializer):
    class Meta(RecordSerializer.Meta):
        model = Restriction
        fields = ["id", "kind", "amount", "canal", "starts", "ends", "hours", "weekday", "reason"]
