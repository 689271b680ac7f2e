from typing import Any

from django_filters import rest_framework as filters

from irrigation.api.authentication import author_of
from irrigation.api.records.duplicates import stored_duplicate
from irrigation.api.records.views import Creation, RecordViewSet, record_schema, set_fields, unsaved_parts
from irrigation.api.rules.serializers import (
    HolidaySerializer,
    OutorgaSerializer,
    RestrictionSerializer,
    TariffFlagSerializer,
    TariffSerializer,
)
from irrigation.district.models import Holiday, Outorga, Restriction, Tariff, TariffFlag
from irrigation.district.tariff_changes import remove_tariff, save_tariff, series_named


class TariffFilter(filters.FilterSet):  # type: ignore[misc]
    name = filters.CharFilter("series__name")
    is_default = filters.BooleanFilter("series__is_default")

    class Meta:
        model = Tariff
        fields = ["name", "is_default"]


@record_schema(TariffSerializer)
class TariffViewSet(RecordViewSet):
    queryset = Tariff.objects.select_related("series").prefetch_related("bands").order_by("pk")
    serializer_class = TariffSerializer
    filterset_class = TariffFilter

    def find_or_create(self, values: dict[str, Any]) -> Creation:
        series_values = values.pop("series")
        name = series_values["name"]
        is_default = series_values.get("is_default", False)
        series = series_named(name)
        tariff = Tariff(series=series)
        set_fields(tariff, values)
        bands = unsaved_parts(tariff, values)

        leaves_series_as_it_is = series is not None and (series.is_default or not is_default)
        if leaves_series_as_it_is and (duplicate := stored_duplicate(tariff, bands)):
            return Creation(duplicate, is_new=False)
        save_tariff(tariff, name, is_default, bands, author_of(self.request))
        return Creation(tariff, is_new=True)

    def perform_update(self, serializer: Any) -> None:
        tariff = serializer.instance
        values = dict(serializer.validated_data)
        series_values = values.pop("series", {})
        name = series_values.get("name", tariff.series.name)
        is_default = series_values.get("is_default", tariff.series.is_default)
        set_fields(tariff, values)
        save_tariff(tariff, name, is_default, unsaved_parts(tariff, values), author_of(self.request))

    def perform_destroy(self, instance: Any) -> None:
        remove_tariff(instance, author_of(self.request))


@record_schema(TariffFlagSerializer)
class TariffFlagViewSet(RecordViewSet):
    queryset = TariffFlag.objects.order_by("pk")
    serializer_class = TariffFlagSerializer
    filterset_fields = ["name"]


@record_schema(HolidaySerializer)
class HolidayViewSet(RecordViewSet):
    queryset = Holiday.objects.order_by("pk")
    serializer_class = HolidaySerializer
    filterset_fields = ["name", "date"]


@record_schema(OutorgaSerializer)
class OutorgaViewSet(RecordViewSet):
    queryset = Outorga.objects.prefetch_related("months").order_by("pk")
    serializer_class = OutorgaSerializer
    filterset_fields = ["name"]


@record_schema(RestrictionSerializer)
class RestrictionViewSet(RecordViewSet):
    queryset = Restriction.objects.order_by("pk")
    serializer_class = RestrictionSerializer
    filterset_fields = ["kind", "canal"]
