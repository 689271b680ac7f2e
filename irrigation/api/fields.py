"""Serializer fields for dates and times, which take what the forms take."""

import datetime as dt
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from irrigation.config.date_range import FIRST_DATE, LAST_DATE
from irrigation.formatting.dates import date_text
from irrigation.web.end_of_day import without_24_00


class DayField(serializers.DateField):
    def to_internal_value(self, value: Any) -> dt.date:
        date = super().to_internal_value(value)
        if not FIRST_DATE <= date <= LAST_DATE:
            raise serializers.ValidationError(
                _("Give a date from %(first)s to %(last)s.")
                % {"first": date_text(FIRST_DATE), "last": date_text(LAST_DATE)}
            )
        return date


class TimeField(serializers.TimeField):
    input_formats = ["%H:%M", "%H:%M:%S"]

    def to_internal_value(self, value: Any) -> dt.time:
        return super().to_internal_value(without_24_00(value))


class DateTimeField(serializers.DateTimeField):
    def to_internal_value(self, value: Any) -> dt.datetime:
        return super().to_internal_value(without_24_00(value))
