"""Dates as people write them. Whether the day or the month comes first is settled by the whole column."""

import datetime as dt
import re
from collections.abc import Iterable

from irrigation.tables.messages import CellError, gettext_noop

_DATE = re.compile(r"([0-9]{1,4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,4})(?:[ T][0-9:.]+Z?)?")
_NAMED_MONTH = re.compile(r"([0-9]{1,2})(?: de |[-/. ])([a-zç]{3,9})\.?(?: de |[-/. ])([0-9]{4}|[0-9]{2})")
_MONTHS = {
    name: number
    for names in ("jan fev mar abr mai jun jul ago set out nov dez", "jan feb mar apr may jun jul aug sep oct nov dec")
    for number, name in enumerate(names.split(), 1)
}
_SERIAL = re.compile("[3-6][0-9]{4}")  # a spreadsheet's count of days, from 1982 to 2091, where its format was lost


def parse_date(text: str, month_first: bool = False) -> dt.date:
    date = _reading(text, month_first)
    if date is None:
        raise CellError(gettext_noop("is not a date such as 31/12/2027 or 2027-12-31."))
    return date


def is_month_first(texts: Iterable[str], is_series: bool = False) -> bool:
    """Only if more of them can be read that way or, in a series of days, if they then lie closer together."""
    distinct = set(texts)
    day_first, month_first = ([date for text in distinct if (date := _reading(text, way))] for way in (False, True))
    if len(day_first) != len(month_first) or not day_first:
        return len(month_first) > len(day_first)
    return is_series and max(month_first) - min(month_first) < max(day_first) - min(day_first)


def _reading(text: str, month_first: bool) -> dt.date | None:
    if _SERIAL.fullmatch(text):
        return dt.date(1899, 12, 30) + dt.timedelta(days=int(text))
    if (named := _NAMED_MONTH.fullmatch(text.lower())) and named[2][:3] in _MONTHS:
        return _reading(f"{named[1]}/{_MONTHS[named[2][:3]]}/{named[3]}", month_first=False)
    found = _DATE.fullmatch(text)
    if not found:
        return None
    year, month, day = map(int, found.groups())
    if len(found[1]) < 4:
        year, month, day = (day, year, month) if month_first else (day, month, year)
        year += 2000 * (len(found[3]) == 2)
    try:
        return dt.date(year, month, day) if 1900 < year <= 2200 else None
    except ValueError:
        return None
