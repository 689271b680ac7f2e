"""A date as people write it."""

import datetime as dt
import re
from typing import NamedTuple

from irrigation.spreadsheets.messages import CellError, gettext_noop

_DATE = re.compile(r"([0-9]{1,4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,4})(?:[ T][0-9:.]+Z?)?")
_NAMED_MONTH = re.compile(r"([0-9]{1,2})(?: de |[-/. ])([a-zç]{3,9})\.?(?: de |[-/. ])([0-9]{4}|[0-9]{2})")
_PORTUGUESE_MONTHS = ("jan", "fev", "mar", "abr", "mai", "jun", "jul", "ago", "set", "out", "nov", "dez")
_ENGLISH_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTHS = {name: number for number, name in [*enumerate(_PORTUGUESE_MONTHS, 1), *enumerate(_ENGLISH_MONTHS, 1)]}
_SERIAL = re.compile("[3-6][0-9]{4}")  # a spreadsheet's count of days, from 1982 to 2091, where its format was lost
_DAY_ZERO = dt.date(1899, 12, 30)
_DAY_ZERO_OF_1904 = dt.date(1904, 1, 1)
POSSIBLE_YEARS = range(1901, 2201)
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
    """Return the date that the text means and what had to be guessed, or None if it is not a date."""
    if _SERIAL.fullmatch(text):
        day_zero = _DAY_ZERO_OF_1904 if counts_from_1904 else _DAY_ZERO
        return DateReading(day_zero + dt.timedelta(days=int(text)), is_serial=True)
    if named := _NAMED_MONTH.fullmatch(text.lower()):
        day, month_name, year = named.groups()
        month = _MONTHS.get(month_name[:3])
        return _numeric_date(f"{day}/{month}/{year}", month_first=False) if month else None
    return _numeric_date(text, month_first)


def _numeric_date(text: str, month_first: bool) -> DateReading | None:
    match = _DATE.fullmatch(text)
    if not match:
        return None
    is_year_first = len(match[1]) == 4
    if is_year_first:
        year, month, day = map(int, match.groups())
    elif month_first:
        month, day, year = map(int, match.groups())
    else:
        day, month, year = map(int, match.groups())

    has_short_year = not is_year_first and len(match[3]) == 2
    if has_short_year:
        year += 2000 if 2000 + year <= today().year + YEARS_AHEAD else 1900
    if year not in POSSIBLE_YEARS:
        return None
    try:
        return DateReading(dt.date(year, month, day), has_short_year)
    except ValueError:
        return None
