"""Numbers and dates in a page's address. One that cannot be read counts as absent."""

import datetime as dt

from django.core.exceptions import ValidationError
from django.http import HttpRequest

from irrigation.web.form_fields import DateField

MOST_DIGITS = 9  # so that a number fits any integer column


def number_of(request: HttpRequest, name: str) -> int | None:
    return whole_number(request.GET.get(name, ""), MOST_DIGITS)


def date_of(request: HttpRequest, name: str) -> dt.date | None:
    try:
        date: dt.date | None = DateField(required=False).clean(request.GET.get(name))
    except ValidationError:
        return None
    return date


def whole_number(digits: str, most_digits: int) -> int | None:
    if digits.isascii() and digits.isdigit() and len(digits) <= most_digits:
        return int(digits)
    return None
