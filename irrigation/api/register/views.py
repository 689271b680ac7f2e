from django_filters import rest_framework as filters

from irrigation.api.records.views import RecordViewSet, record_schema
from irrigation.api.register.serializers import (
    CanalSerializer,
    CropSerializer,
    FarmerSerializer,
    PropertySerializer,
    PumpSerializer,
    SectorSerializer,
    SoilSerializer,
    StationSerializer,
)
from irrigation.district.models import Canal, Crop, Farmer, Property, Pump, Sector, Soil, Station


@record_schema(FarmerSerializer)
class FarmerViewSet(RecordViewSet):
    queryset = Farmer.objects.order_by("pk")
    serializer_class = FarmerSerializer
    filterset_fields = ["name", "code", "email"]


class PropertyFilter(filters.FilterSet):  # type: ignore[misc]
    tariff = filters.CharFilter("tariff__name")

    class Meta:
        model = Property
        fields = ["name", "farmer", "canal", "tariff", "suspended", "retired"]


@record_schema(PropertySerializer)
class PropertyViewSet(RecordViewSet):
    queryset = Property.objects.select_related("tariff").order_by("pk")
    serializer_class = PropertySerializer
    filterset_class = PropertyFilter


@record_schema(SectorSerializer)
class SectorViewSet(RecordViewSet):
    queryset = Sector.objects.order_by("pk")
    serializer_class = SectorSerializer
    filterset_fields = ["name", "property", "pump", "crop", "suspended", "retired"]


@record_schema(PumpSerializer)
class PumpViewSet(RecordViewSet):
    """A pump feeds the sectors of its lot whose `pump` is its name, in the order of their `position`."""

    queryset = Pump.objects.order_by("pk")
    serializer_class = PumpSerializer
    filterset_fields = ["name", "property"]


@record_schema(CanalSerializer)
class CanalViewSet(RecordViewSet):
    queryset = Canal.objects.order_by("pk")
    serializer_class = CanalSerializer
    filterset_fields = ["name", "parent"]


@record_schema(CropSerializer)
class CropViewSet(RecordViewSet):
    queryset = Crop.objects.order_by("pk")
    serializer_class = CropSerializer
    filterset_fields = ["name"]


@record_schema(SoilSerializer)
class SoilViewSet(RecordViewSet):
    queryset = Soil.objects.order_by("pk")
    serializer_class = SoilSerializer
    filterset_fields = ["name"]


@record_schema(StationSerializer)
class StationViewSet(RecordViewSet):
    queryset = Station.objects.order_by("pk")
    serializer_class = StationSerializer
    filterset_fields = ["name"]
