"""The filters that a template gets from `{% load figures %}`."""

from django import template

from irrigation.formatting.dates import in_words
from irrigation.formatting.durations import duration
from irrigation.formatting.field_values import shown
from irrigation.formatting.figures import figure, money, percent, short_figure, signed_money
from irrigation.formatting.method_names import method_name

register = template.Library()
register.filter("duration", duration)
register.filter("figure", figure)
register.filter("in_words", in_words)
register.filter("method_name", method_name)
register.filter("money", money)
register.filter("percent", percent)
register.filter("short_figure", short_figure)
register.filter("shown", shown)
register.filter("signed_money", signed_money)
