"""Figures as people read them, in the active language. The printed orders use these too."""

import datetime as dt
from decimal import Decimal

from django import template
from django.template.defaultfilters import floatformat
from django.utils.formats import date_format
from django.utils.translation import get_language
from django.utils.translation import gettext as _

register = template.Library()


@register.filter
def figure(value: float | Decimal) -> str:
    """Whole from 100 up, and with more decimals the smaller it is, so that a trickle never shows as zero."""
    if value >= 100:
        return floatformat(value, "0g")
    rounded = round(Decimal(str(value)), 1 if value >= 10 else 3).normalize()
    return floatformat(rounded, f"{max(0, -int(rounded.as_tuple().exponent))}g")


@register.filter
def in_words(date: dt.date, form: str) -> str:
    """Django gives weekdays and months a capital, which Portuguese does not."""
    text = date_format(date, form)
    return text.lower() if get_language() == "pt-br" else text


@register.filter
def money(value: float | Decimal, currency: str) -> str:
    amount = floatformat(value, "2g")
    return f"{currency}\u00a0{amount}" if currency else amount + "\u00a0" + _("m.u.")
