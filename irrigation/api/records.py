"""The register and the rules. Every kind has the same five routes, and is validated as its form is."""

from collections import Counter
from typing import Any

from django.db import models as db
from django.db import transaction
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.validators import UniqueValidator

from irrigation.api.access import author_of
from irrigation.district import models
from irrigation.district.current import lock_district
from irrigation.district.keeping import keep, remove
from irrigation.district.models.records import Record

FILTERS: dict[str, tuple[type[Record], list[str]]] = {
    "farmers": (models.Farmer, ["name", "code", "email"]),
    "properties": (models.Property, ["name", "farmer", "canal", "tariff", "suspended", "retired"]),
    "sectors": (models.Sector, ["name", "property", "pump", "crop", "suspended", "retired"]),
    "canals": (models.Canal, ["name", "parent"]),
    "crops": (models.Crop, ["name"]),
    "soils": (models.Soil, ["name"]),
    "stations": (models.Station, ["name"]),
    "tariffs": (models.Tariff, ["name", "is_default"]),
    "tariff-flags": (models.TariffFlag, ["name"]),
    "holidays": (models.Holiday, ["name", "date"]),
    "outorgas": (models.Outorga, ["name"]),
    "restrictions": (models.Restriction, ["kind", "canal"]),
}


class RecordSerializer(serializers.ModelSerializer[Any]):
    def get_fields(self) -> dict[str, Any]:
        """Uniqueness is left to `keep`, which a request that was only sent twice never reaches."""
        fields = super().get_fields()
        for field in fields.values():
            field.validators = [each for each in field.validators if not isinstance(each, UniqueValidator)]
            if isinstance(field, serializers.PrimaryKeyRelatedField):
                vars(field)["pk_field"] = serializers.IntegerField(min_value=1, max_value=2**62)
            if isinstance(field, serializers.TimeField):
                vars(field)["input_formats"] = ["%H:%M", "%H:%M:%S"]
        return fields


def serializer_for(model: type[db.Model], without: str = "", **extra: object) -> Any:
    names = [each.name for each in model._meta.concrete_fields if each.editable and each.name not in ("id", without)]
    meta = type("Meta", (), {"model": model, "fields": ["id"] * (not without) + names + list(extra), "validators": []})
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
        record, parts = self._filled(self.model(), serializer.validated_data)
        Record.clean(record)  # its texts as they would be stored
        if twin := self._twin(record, parts):
            return Response(self.get_serializer(twin).data)
        keep(record, author_of(request), parts)
        return Response(self.get_serializer(record).data, 201)

    @transaction.atomic
    def update(self, request: Request, *arguments: Any, **options: Any) -> Response:
        lock_district()  # before the record is read, so that its other fields are not written back stale
        return super().update(request, *arguments, **options)

    def perform_update(self, serializer: Any) -> None:
        record, parts = self._filled(serializer.instance, serializer.validated_data)
        keep(record, author_of(self.request), parts)

    def perform_destroy(self, instance: Record) -> None:
        remove(instance, author_of(self.request))

    def _filled(self, record: Record, values: dict[str, Any]) -> tuple[Record, list[db.Model] | None]:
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


def viewset_for(model: type[Record], filters: list[str]) -> Any:
    rows, nested = model._default_manager.order_by("pk"), {}
    if model.PARTS:
        link = getattr(model, model.PARTS).field
        rows, nested = (
            rows.prefetch_related(model.PARTS),
            {model.PARTS: serializer_for(link.model, link.name)(many=True)},
        )
    serializer = serializer_for(model, **nested)
    own = {"model": model, "queryset": rows, "serializer_class": serializer, "filterset_fields": filters}
    documented = extend_schema_view(
        create=extend_schema(responses={200: serializer, 201: serializer}),
        destroy=extend_schema(description="A property or sector that has history is retired instead."),
    )
    return documented(type(f"{model.__name__}ViewSet", (RecordViewSet,), own))
