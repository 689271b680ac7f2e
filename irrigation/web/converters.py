"""The converters of ids, dates and spreadsheet extensions in routes."""

import datetime as dt

from django.urls.converters import IntConverter, StringConverter

from irrigation.config.date_range import FIRST_DATE, LAST_DATE


class IdConverter(IntConverter):
    regex = "[0-9]{1,18}"  # a longer number would overflow the database's


class DateConverter:
    regex = "[0-9]{4}-[0-9]{2}-[0-9]{2}"

    def to_python(self, value: str) -> dt.date:
        date = dt.date.fromisoformat(value)
        if not FIRST_DATE <= date <= LAST_DATE:
            raise ValueError(value)
        return date

    def to_url(self, value: dt.date) -> str:
        return value.isoformat()


class SheetConverter(StringConverter):
    regex = "csv|xlsx"
