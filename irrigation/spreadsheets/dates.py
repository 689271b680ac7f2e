"""A date as people write it."""

import datetime as dt
import re
from typing import NamedTuple

from irrigation.spreadsheets.messages import CellError, gettext_noop

_DATE = re.compile(r"([0-9]{1,4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,4})(?:[ T][0-9:.]+Z?)?")
_NAMED_MONTH = re.compile(r"([0-9]{1,2})(?: de |[-/. ])([a-zç]{3,9})\.?(?: de |[-/. ])([0-9]{4}|[0-9]{2})")
_MONTHS = {
    name: number
    for names in ("jan fev mar abr mai jun jul ago set out nov dez", "jan feb mar apr may jun jul aug sep oct nov dec")
    for number, name in enumerate(names.split(), 1)
}
_SERIAL = re.compile("[3-6][0-9]{4}")  # a spreadsheet's count of days, from 1982 to 2091, where its format was lost
_DAY_ZERO, _DAY_ZERO_OF_1904 = dt.date(1899, 12, 30), dt.date(1904, 1, 1)
YEARS_AHEAD = 10  # a year of two digits that would lie further ahead is of the century before


class DateReading(NamedTuple):
    date: dt.date
    has_short_year: bool = False
    is_serial: bool = False


def today() -> dt.date:
    return dt.datetime.now(dt.UTC).date()


def parse_date(text: str, month_first: bool = False, counts_from_1904: bool = False) -> dt.date:
    reading = date_reading(text, month_first, counts_from_1904)
    if reading is None:
        raise CellError(gettext_noop("is not a date such as 31/12/2027."))
    return reading.date


def date_reading(text: str, month_first: bool, counts_from_1904: bool = False) -> DateReading | None:
    if _SERIAL.fullmatch(text):
        day_zero = _DAY_ZERO_OF_1904 if counts_from_1904 else _DAY_ZERO
        return DateReading(day_zero + dt.timedelta(days=int(text)), is_serial=True)
    if (named := _NAMED_MONTH.fullmatch(text.lower())) and named[2][:3] in _MONTHS:
        return date_reading(f"{named[1]}/{_MONTHS[named[2][:3]]}/{named[3]}", month_first=False)
    found = _DATE.fullmatch(text)
    if not found:
        return None
    year, month, day = map(int, found.groups())
    has_short_year = len(found[1]) < 4 and len(found[3]) == 2
    if len(found[1]) < 4:
        year, month, day = (day, year, month) if month_first else (day, month, year)
    if has_short_year:
        year += 2000 if 2000 + year <= today().year + YEARS_AHEAD else 1900
    try:
        return DateReading(dt.date(year, month, day), has_short_year) if 1900 < year <= 2200 else None
    except ValueError:
        return None
