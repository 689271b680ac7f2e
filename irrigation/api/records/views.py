"""Every kind of record has the same five routes, and is validated as its form is."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from django.db import transaction
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import status, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from irrigation.api.authentication import author_of
from irrigation.api.records.duplicates import stored_duplicate
from irrigation.api.records.serializers import RecordSerializer
from irrigation.district.current import lock_district
from irrigation.district.models.records import Record
from irrigation.district.record_changes import delete_or_retire, save_record

ViewSetClass = TypeVar("ViewSetClass", bound=Callable[..., Any])


class Creation(NamedTuple):
    record: Record
    is_new: bool


def record_schema(serializer_class: type[RecordSerializer]) -> Callable[[ViewSetClass], ViewSetClass]:
    """Decorates a view set with what the OpenAPI schema cannot infer of its POST and DELETE."""
    return extend_schema_view(
        create=extend_schema(responses={200: serializer_class, 201: serializer_class}),
        destroy=extend_schema(description="A property or sector that has history is retired instead."),
    )


class RecordViewSet(viewsets.ModelViewSet[Any]):
    lookup_value_regex = "[0-9]{1,18}"

    @transaction.atomic
    def create(self, request: Request, *arguments: Any, **options: Any) -> Response:
        """If the very same record exists already, that one is returned with 200."""
        serializer = self.get_serializer(data=request.data)
        lock_district()
        serializer.is_valid(raise_exception=True)
        creation = self.find_or_create(dict(serializer.validated_data))
        code = status.HTTP_201_CREATED if creation.is_new else status.HTTP_200_OK
        return Response(self.get_serializer(creation.record).data, code)

    def find_or_create(self, values: dict[str, Any]) -> Creation:
        record = self.get_queryset().model()
        set_fields(record, values)
        parts = unsaved_parts(record, values)
        Record.clean(record)  # its texts as they would be stored
        if duplicate := stored_duplicate(record, parts):
            return Creation(duplicate, is_new=False)
        save_record(record, author_of(self.request), parts)
        return Creation(record, is_new=True)

    @transaction.atomic
    def update(self, request: Request, *arguments: Any, **options: Any) -> Response:
        lock_district()  # before the record is read, so that its other fields are not written back stale
        return super().update(request, *arguments, **options)

    def perform_update(self, serializer: Any) -> None:
        record = serializer.instance
        set_fields(record, serializer.validated_data)
        save_record(record, author_of(self.request), unsaved_parts(record, serializer.validated_data))

    def perform_destroy(self, instance: Record) -> None:
        delete_or_retire(instance, author_of(self.request))


def set_fields(record: Record, values: dict[str, Any]) -> None:
    for name, value in values.items():
        if name != record.PARTS:
            setattr(record, name, value)


def unsaved_parts(record: Record, values: dict[str, Any]) -> list[Any] | None:
    """Returns the bands or months among the values, or None if the request leaves them as they are."""
    if record.PARTS not in values:
        return None
    owner_field = getattr(type(record), record.PARTS).field
    parts = [owner_field.model(**part_values) for part_values in values[record.PARTS]]
    for part in parts:  # in a PATCH the serializer lets required fields be left out
        part.clean_fields(exclude=[owner_field.name])
    return parts
