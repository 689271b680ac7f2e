"""A record's value as people read it, in tables, in the preview of an import and in the audit trail."""

import datetime as dt
from decimal import Decimal
from typing import Any

from django.db.models import Field
from django.utils import timezone
from django.utils.formats import date_format, get_format
from django.utils.translation import gettext as _

from irrigation.formatting.figures import NO_VALUE, exact_figure


def shown_value(value: object, field: "Field[Any, Any] | None" = None) -> str:
    """Format a value for a list of changes, with no thousands separator: it could be taken for a decimal mark."""
    if value is None or value == "":
        return NO_VALUE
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
    if isinstance(value, dt.time):
        return f"{value:%H:%M}"
    return str(value)


def shown(value: str | float | Decimal | dt.date | None) -> str:
    """Format a value for a cell of a table."""
    if value is None:
        return NO_VALUE
    if isinstance(value, str):
        return value
    if isinstance(value, dt.date):
        return date_format(value, "SHORT_DATE_FORMAT")
    return exact_figure(Decimal(str(value)))
