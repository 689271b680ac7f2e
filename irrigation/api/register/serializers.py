"""The fields of the register that the API reads and writes. A model's field is public only once it is listed here."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from irrigation.api.records.serializers import RecordSerializer
from irrigation.district.models import Canal, Crop, Farmer, Property, Pump, Sector, Soil, Station
from irrigation.district.tariff_changes import series_named
from irrigation.spreadsheets.records import MAX_NAME


class TariffNameField(serializers.CharField):
    """A property's tariff, by name. A blank stands for the default tariff."""

    def get_attribute(self, instance: Property) -> str:
        return str(instance.tariff or "")

    def run_validation(self, data: Any = serializers.empty) -> Any:
        name = super().run_validation(data)
        if not name:
            return None
        series = series_named(name)
        if series is None:
            raise serializers.ValidationError(_("No tariff has this name."))
        return series


class FarmerSerializer(RecordSerializer):
    class Meta(RecordSerializer.Meta):
        model = Farmer
        fields = ["id", "name", "code", "email", "phone"]


class PropertySerializer(RecordSerializer):
    tariff = TariffNameField(required=False, allow_blank=True, max_length=MAX_NAME)

    class Meta(RecordSerializer.Meta):
        model = Property
        fields = [
            "id",
            "name",
            "allowed_hours",
            "suspended",
            "retired",
            "farmer",
            "canal",
            "tariff",
            "station",
            "monthly_quota_m3",
        ]


class SectorSerializer(RecordSerializer):
    class Meta(RecordSerializer.Meta):
        model = Sector
        fields = [
            "id",
            "name",
            "allowed_hours",
            "suspended",
            "retired",
            "flow_m3h",
            "power_kw",
            "property",
            "pump",
            "position",
            "max_blocks",
            "priority",
            "crop",
            "soil",
            "planted_on",
            "area_ha",
            "efficiency",
            "wetted",
        ]


class PumpSerializer(RecordSerializer):
    in_order = serializers.BooleanField(required=False, allow_null=True, help_text="Null means the district's.")

    class Meta(RecordSerializer.Meta):
        model = Pump
        fields = ["id", "name", "property", "in_order", "max_starts", "quiet_hours"]


class CanalSerializer(RecordSerializer):
    class Meta(RecordSerializer.Meta):
        model = Canal
        fields = ["id", "name", "parent", "capacity_m3h"]


class CropSerializer(RecordSerializer):
    class Meta(RecordSerializer.Meta):
        model = Crop
        fields = [
            "id",
            "name",
            "allowed_hours",
            "kc_initial",
            "kc_middle",
            "kc_end",
            "initial_days",
            "growth_days",
            "middle_days",
            "late_days",
            "first_root_m",
            "root_m",
            "depletion_fraction",
            "is_perennial",
        ]


class SoilSerializer(RecordSerializer):
    class Meta(RecordSerializer.Meta):
        model = Soil
        fields = ["id", "name", "field_capacity", "wilting_point"]


class StationSerializer(RecordSerializer):
    class Meta(RecordSerializer.Meta):
        model = Station
        fields = ["id", "name", "place", "latitude", "longitude", "altitude_m", "wind_height_m", "is_coastal"]
