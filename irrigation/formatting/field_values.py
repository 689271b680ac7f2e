"""A record's value as people read it, for the preview of an import and for the audit trail."""

import datetime as dt
from decimal import Decimal
from typing import Any

from django.db.models import Field
from django.utils import timezone
from django.utils.formats import date_format, get_format
from django.utils.translation import gettext as _


def shown_value(value: object, field: "Field[Any, Any] | None" = None) -> str:
    """Numbers have no thousands separator, which in a list of changes could be taken for a decimal mark."""
    if value is None or value == "":
        return "–"
    if field and field.choices:
        return str(dict(field.flatchoices).get(value, value))
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, (Decimal, float)):
        return f"{Decimal(str(value)).normalize():f}".replace(".", get_format("DECIMAL_SEPARATOR"))
    if isinstance(value, dt.datetime):
        return date_format(timezone.localtime(value), "SHORT_DATETIME_FORMAT")
    if isinstance(value, dt.date):
        return date_format(value, "SHORT_DATE_FORMAT")
    return f"{value:%H:%M}" if isinstance(value, dt.time) else str(value)
