"""Dates as people read them, in the active language."""

import datetime as dt

from django.utils.formats import date_format
from django.utils.translation import get_language


def date_text(date: dt.date) -> str:
    """Format a date for a message. In English it has the form that commands and routes take."""
    return date_format(date, "SHORT_DATE_FORMAT") if get_language() == "pt-br" else date.isoformat()


def in_words(date: dt.date, form: str) -> str:
    """Format a date that names a weekday or a month. Django gives those a capital, which Portuguese does not."""
    text = date_format(date, form)
    return text.lower() if get_language() == "pt-br" else text
