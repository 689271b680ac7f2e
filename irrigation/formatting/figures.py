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
def figure(value: float | Decimal | None) -> str:
    """Whole from 100 up, and with more decimals the smaller it is, so that a trickle never shows as zero."""
    if value is None:
        return "–"
    if abs(float(value)) >= 100:
        return floatformat(value, "0g")
    return exactly(round(Decimal(str(value)), 1 if value >= 10 else 3))


def exactly(value: Decimal) -> str:
    return floatformat(value, f"{max(0, -int(value.normalize().as_tuple().exponent))}g")


@register.filter
def percent(part: float | Decimal, whole: float | Decimal) -> str:
    return floatformat(100 * float(part) / float(whole), "0") + "\u00a0%" if whole else "–"


def date_text(date: dt.date) -> str:
    """For a message. In English it is the form that commands and routes take."""
    return date_format(date, "SHORT_DATE_FORMAT") if get_language() == "pt-br" else date.isoformat()


@register.filter
def in_words(date: dt.date, form: str) -> str:
    """Django gives weekdays and months a capital, which Portuguese does not."""
    text = date_format(date, form)
    return text.lower() if get_language() == "pt-br" else text


@register.filter
def money(value: float | Decimal, currency: str) -> str:
    amount = floatformat(value, "2g")
    return f"{currency}\u00a0{amount}" if currency else amount + "\u00a0" + _("m.u.")


@register.filter
def signed_money(value: float | Decimal, currency: str) -> str:
    return ("+" if value > 0 else "−" if value < 0 else "") + money(abs(float(value)), currency)


@register.filter
def method_name(method: str) -> str:
    """The published methods go by their own names."""
    return {"auto": _("usual method"), "replan": _("orders kept"), "first-fit": _("simple method")}.get(method, method)


@register.filter
def shown(value: str | float | Decimal | dt.date | None) -> str:
    """A cell of a table."""
    if isinstance(value, dt.date):
        return date_format(value, "SHORT_DATE_FORMAT")
    return value if isinstance(value, str) else "–" if value is None else exactly(Decimal(str(value)))
