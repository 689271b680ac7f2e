from typing import Any

from django.db import models
from rest_framework import serializers
from rest_framework.validators import UniqueValidator

from irrigation.api.fields import DateTimeField, TimeField

MAX_ID = 2**62  # fits the integers of both databases


# Uniqueness is left to the model's validation on saving, which a request that was only sent twice never reaches.
class RecordSerializer(serializers.ModelSerializer[Any]):
    serializer_field_mapping = serializers.ModelSerializer.serializer_field_mapping | {
        models.TimeField: TimeField,
        models.DateTimeField: DateTimeField,
    }

    class Meta:
        validators: list[Any] = []

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        for field in fields.values():
            field.validators = [check for check in field.validators if not isinstance(check, UniqueValidator)]
            if isinstance(field, serializers.PrimaryKeyRelatedField):
                vars(field)["pk_field"] = serializers.IntegerField(min_value=1, max_value=MAX_ID)
        return fields
