"""The register and the rules. Every kind has the same five routes, and is validated as its form is."""

import datetime as dt
from collections import Counter
from typing import Any

from django.db import models as db
from django.db import transaction
from django.utils.translation import gettext as _
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.validators import UniqueValidator

from irrigation.api.authentication import author_of
from irrigation.district import models
from irrigation.district.current import lock_district
from irrigation.district.models.records import Record
from irrigation.district.record_changes import keep, remove
from irrigation.district.tariff_changes import remove_tariff, save_tariff, series_named
from irrigation.spreadsheets.records import MAX_NAME
from irrigation.web.end_of_day import without_24_00

RETIRES = extend_schema(description="A property or sector that has history is retired instead.")
FILTERS: dict[str, tuple[type[Record], list[str]]] = {
    "farmers": (models.Farmer, ["name", "code", "email"]),
    "sectors": (models.Sector, ["name", "property", "pump", "crop", "suspended", "retired"]),
    "canals": (models.Canal, ["name", "parent"]),
    "crops": (models.Crop, ["name"]),
    "soils": (models.Soil, ["name"]),
    "stations": (models.Station, ["name"]),
    "tariff-flags": (models.TariffFlag, ["name"]),
    "holidays": (models.Holiday, ["name", "date"]),
    "outorgas": (models.Outorga, ["name"]),
    "restrictions": (models.Restriction, ["kind", "canal"]),
}


class TimeField(serializers.TimeField):
    input_formats = ["%H:%M", "%H:%M:%S"]

    def to_internal_value(self, value: Any) -> dt.time:
        return super().to_internal_value(without_24_00(value))


class DateTimeField(serializers.DateTimeField):
    def to_internal_value(self, value: Any) -> dt.datetime:
        return super().to_internal_value(without_24_00(value))


class TariffByName(serializers.CharField):
    """A lot's tariff. A blank is the default."""

    def get_attribute(self, instance: models.Property) -> str:
        return str(instance.tariff or "")

    def run_validation(self, data: Any = serializers.empty) -> Any:
        name = super().run_validation(data)
        series = series_named(name) if name else None
        if name and series is None:
            raise serializers.ValidationError(_("No tariff has this name."))
        return series


class RecordSerializer(serializers.ModelSerializer[Any]):
    serializer_field_mapping = serializers.ModelSerializer.serializer_field_mapping | {
        db.TimeField: TimeField,
        db.DateTimeField: DateTimeField,
    }

    def get_fields(self) -> dict[str, Any]:
        """Uniqueness is left to `keep`, which a request that was only sent twice never reaches."""
        fields = super().get_fields()
        for field in fields.values():
            field.validators = [each for each in field.validators if not isinstance(each, UniqueValidator)]
            if isinstance(field, serializers.PrimaryKeyRelatedField):
                vars(field)["pk_field"] = serializers.IntegerField(min_value=1, max_value=2**62)
        return fields


def serializer_for(model: type[db.Model], without: str = "", **extra: object) -> Any:
    names = [each.name for each in model._meta.concrete_fields if each.editable and each.name not in ("id", without)]
    names += [name for name in extra if name not in names]
    meta = type("Meta", (), {"model": model, "fields": ["id"] * (not without) + names, "validators": []})
    return type(f"{model.__name__}Serializer", (RecordSerializer,), {"Meta": meta, **extra})


class RecordViewSet(viewsets.ModelViewSet[Any]):
    model: type[Record]
    lookup_value_regex = "[0-9]{1,18}"

    @transaction.atomic
    def create(self, request: Request, *arguments: Any, **options: Any) -> Response:
        """If the very same record exists already, that one is returned with 200."""
        serializer = self.get_serializer(data=request.data)
        lock_district()
        serializer.is_valid(raise_exception=True)
        record, is_new = self._create(dict(serializer.validated_data))
        return Response(self.get_serializer(record).data, 201 if is_new else 200)

    def _create(self, values: dict[str, Any]) -> tuple[Record, bool]:
        record, parts = self._filled(self.model(), values)
        Record.clean(record)  # its texts as they would be stored
        if twin := self._twin(record, parts):
            return twin, False
        keep(record, author_of(self.request), parts)
        return record, True

    @transaction.atomic
    def update(self, request: Request, *arguments: Any, **options: Any) -> Response:
        lock_district()  # before the record is read, so that its other fields are not written back stale
        return super().update(request, *arguments, **options)

    def perform_update(self, serializer: Any) -> None:
        record, parts = self._filled(serializer.instance, serializer.validated_data)
        keep(record, author_of(self.request), parts)

    def perform_destroy(self, instance: Record) -> None:
        remove(instance, author_of(self.request))

    def _filled(self, record: Any, values: dict[str, Any]) -> tuple[Any, list[Any] | None]:
        for name in values.keys() - {record.PARTS}:
            setattr(record, name, values[name])
        if record.PARTS not in values:
            return record, None
        link = getattr(self.model, record.PARTS).field
        parts = [link.model(**each) for each in values[record.PARTS]]
        for part in parts:  # in a PATCH the serializer lets required fields be left out
            part.clean_fields(exclude=[link.name])
        return record, parts

    def _twin(self, record: Record, parts: list[db.Model] | None) -> Record | None:
        def figures(row: db.Model) -> dict[str, object]:
            own = (each for each in row._meta.concrete_fields if each.editable and not each.primary_key)
            return {
                each.attname: getattr(row, each.attname)
                for each in own
                if each.related_model is not self.model or row is record
            }

        twin = self.model._default_manager.filter(**figures(record)).first()
        if twin and record.PARTS:
            stored, sent = (
                Counter(tuple(figures(row).values()) for row in rows)
                for rows in (getattr(twin, record.PARTS).all(), parts or [])
            )
            return twin if stored == sent else None
        return twin


class PropertyFilter(filters.FilterSet):  # type: ignore[misc]
    tariff = filters.CharFilter("tariff__name")

    class Meta:
        model = models.Property
        fields = ["name", "farmer", "canal", "tariff", "suspended", "retired"]


PropertySerializer = serializer_for(
    models.Property, tariff=TariffByName(required=False, allow_blank=True, max_length=MAX_NAME)
)


@extend_schema_view(create=extend_schema(responses={200: PropertySerializer, 201: PropertySerializer}), destroy=RETIRES)
class PropertyViewSet(RecordViewSet):
    model = models.Property
    queryset = models.Property.objects.select_related("tariff").order_by("pk")
    serializer_class = PropertySerializer
    filterset_class = PropertyFilter


class TariffSerializer(RecordSerializer):
    name = serializers.CharField(source="series.name", max_length=MAX_NAME)
    is_default = serializers.BooleanField(
        source="series.is_default", required=False, label="Default: for every lot that names no other"
    )
    bands = serializer_for(models.TariffBand, "tariff")(many=True)

    class Meta:
        model = models.Tariff
        fields = ["id", "name", "valid_from", "valid_until", "is_default", "bands"]


class TariffFilter(filters.FilterSet):  # type: ignore[misc]
    name = filters.CharFilter("series__name")
    is_default = filters.BooleanFilter("series__is_default")

    class Meta:
        model = models.Tariff
        fields = ["name", "is_default"]


@extend_schema_view(create=extend_schema(responses={200: TariffSerializer, 201: TariffSerializer}), destroy=RETIRES)
class TariffViewSet(RecordViewSet):
    model = models.Tariff
    queryset = models.Tariff.objects.select_related("series").prefetch_related("bands").order_by("pk")
    serializer_class = TariffSerializer
    filterset_class = TariffFilter

    def _create(self, values: dict[str, Any]) -> tuple[Record, bool]:
        asked = values.pop("series")
        series, is_default = series_named(asked["name"]), asked.get("is_default", False)
        tariff, bands = self._filled(models.Tariff(series=series), values)
        if series and (series.is_default or not is_default) and (twin := self._twin(tariff, bands)):
            return twin, False
        save_tariff(tariff, asked["name"], is_default, bands, author_of(self.request))
        return tariff, True

    def perform_update(self, serializer: Any) -> None:
        series, values = serializer.instance.series, dict(serializer.validated_data)
        asked = {"name": series.name, "is_default": series.is_default} | values.pop("series", {})
        tariff, bands = self._filled(serializer.instance, values)
        save_tariff(tariff, asked["name"], asked["is_default"], bands, author_of(self.request))

    def perform_destroy(self, instance: Any) -> None:
        remove_tariff(instance, author_of(self.request))


def viewset_for(model: type[Record], filtered_by: list[str]) -> Any:
    rows, nested = model._default_manager.order_by("pk"), {}
    if model.PARTS:
        link = getattr(model, model.PARTS).field
        rows, nested = (
            rows.prefetch_related(model.PARTS),
            {model.PARTS: serializer_for(link.model, link.name)(many=True)},
        )
    serializer = serializer_for(model, **nested)
    own = {"model": model, "queryset": rows, "serializer_class": serializer, "filterset_fields": filtered_by}
    documented = extend_schema_view(
        create=extend_schema(responses={200: serializer, 201: serializer}),
        destroy=RETIRES,
    )
    return documented(type(f"{model.__name__}ViewSet", (RecordViewSet,), own))
