"""Numbers and money as people read them, in the active language. Pages and printed orders both use these."""

from decimal import Decimal
from functools import lru_cache

from django.template.defaultfilters import floatformat
from django.utils.translation import get_language
from django.utils.translation import gettext as _

NO_VALUE = "–"
NO_BREAK_SPACE = "\u00a0"
CACHED_FIGURES = 8192


def figure(value: float | Decimal | None) -> str:
    """Format a number whole from 100 up, and with more decimals the smaller it is, so that it never shows as zero."""
    if value is None:
        return NO_VALUE
    if abs(float(value)) >= 100:
        return _formatted(value, "0g")
    decimal_places = 1 if value >= 10 else 3
    return exact_figure(round(Decimal(str(value)), decimal_places))


def short_figure(value: float | Decimal) -> str:
    """Format a number for an order, where `1.667` would be read as over a thousand: one decimal, unless that is 0."""
    return figure(round(Decimal(str(value)), 1) or value) if value < 10 else figure(value)


def exact_figure(value: Decimal) -> str:
    """Format a number with all its decimals, and no trailing zeros."""
    exponent = int(value.normalize().as_tuple().exponent)
    decimal_places = max(0, -exponent)
    return _formatted(value, f"{decimal_places}g")


def percent(part: float | Decimal, whole: float | Decimal) -> str:
    if not whole:
        return NO_VALUE
    return floatformat(100 * float(part) / float(whole), "0") + NO_BREAK_SPACE + "%"


def money(value: float | Decimal, currency: str) -> str:
    amount = _formatted(value, "2g")
    if currency:
        return f"{currency}{NO_BREAK_SPACE}{amount}"
    return amount + NO_BREAK_SPACE + _("m.u.")


def signed_money(value: float | Decimal, currency: str) -> str:
    amount = money(abs(float(value)), currency)
    if value > 0:
        return "+" + amount
    if value < 0:
        return "−" + amount
    return amount


def _formatted(value: float | Decimal, decimals: str) -> str:
    return _formatted_in(get_language(), str(value), decimals)


@lru_cache(CACHED_FIGURES)
def _formatted_in(language: str, number: str, decimals: str) -> str:
    """A day's orders print the same few numbers thousands of times, and Django takes long to format one."""
    return floatformat(number, decimals)
