"""A column of dates: whether the day or the month comes first, and a warning for all that had to be guessed."""

import datetime as dt
from collections.abc import Collection

from irrigation.spreadsheets.cells import Dated
from irrigation.spreadsheets.dates import DateReading, date_reading, parse_date
from irrigation.spreadsheets.headers import fold
from irrigation.spreadsheets.messages import Message, TableError, excerpt, gettext_noop
from irrigation.spreadsheets.sheet import Sheet

_ENGLISH_WORDS = {"date", "day", "planted", "planting"}
TOO_MANY_FOR_COINCIDENCE = 4  # dates that follow one another only if the month comes first
LAST_MONTH = 12  # a day up to this could be taken for a month

_DAY_FIRST = gettext_noop(
    "In column “%(column)s” the day was taken to come before the month: “%(text)s” is %(date)s "
    "(day %(day)s of month %(month)s)."
)
_MONTH_FIRST = gettext_noop(
    "In column “%(column)s” the month was taken to come before the day: “%(text)s” is %(date)s "
    "(day %(day)s of month %(month)s)."
)
_SHORT_YEAR = gettext_noop("Column “%(column)s” has years of two digits: “%(text)s” was read as %(date)s.")
_SERIAL = gettext_noop("Column “%(column)s” has numbers, taken as a count of days: “%(text)s” is %(date)s.")
_SWAPPED = gettext_noop(
    "Column “%(column)s” mixes dates with text, so the spreadsheet may have swapped day and month. "
    "Check %(date)s and the dates like it."
)


class DateColumn:
    """The dates of one column, all read in the same order of day and month.

    Where the column `is_series`, its dates tend to follow one another. A station's file `is_unbroken`: they always do.
    """

    def __init__(self, sheet: Sheet, key: str, is_series: bool = False, is_unbroken: bool = False) -> None:
        self.title = sheet.columns[key].title if sheet.has(key) else ""
        self.is_english = bool(_ENGLISH_WORDS & set(fold(self.title).split()))
        self.counts_from_1904 = sheet.grid.counts_from_1904
        self.texts = list(dict.fromkeys(sheet.texts(key)))

        by_day = self._readings(month_first=False)
        by_month = self._readings(month_first=True)
        self.ambiguous = [text for text in by_day if text in by_month and by_month[text] != by_day[text]]
        self.month_first = len(by_month) > len(by_day)
        self.is_certain = not self.ambiguous or len(by_day) > len(by_month)
        if is_series and self.ambiguous and len(by_day) == len(by_month):
            self._settle_by_sequence(_dates(by_day.values()), _dates(by_month.values()), is_unbroken)
        self.readings = by_month if self.month_first else by_day

    def parse(self, text: str) -> dt.date:
        if text in self.readings:
            return self.readings[text].date
        return parse_date(text, self.month_first, self.counts_from_1904)

    def warnings(self) -> list[Message]:
        """Return a warning for each kind of guess, with the first date that it is about, as written and as read."""
        earliest_first = sorted(self.readings, key=self.readings.__getitem__)
        order = _MONTH_FIRST if self.month_first else _DAY_FIRST
        texts_by_guess = {
            order: [] if self.is_certain else self.ambiguous,
            _SHORT_YEAR: [text for text in earliest_first if self.readings[text].has_short_year],
            _SERIAL: [text for text in earliest_first if self.readings[text].is_serial],
            _SWAPPED: self._maybe_swapped(),
        }
        return [self._warning(template, texts[0]) for template, texts in texts_by_guess.items() if texts]

    def _warning(self, template: str, text: str) -> Message:
        date = self.readings[text].date
        return Message(template, column=self.title, text=excerpt(text), date=date, day=date.day, month=date.month)

    def _readings(self, month_first: bool) -> dict[str, DateReading]:
        readings = {text: date_reading(text, month_first, self.counts_from_1904) for text in self.texts}
        return {text: reading for text, reading in readings.items() if reading}

    def _settle_by_sequence(self, by_day: set[dt.date], by_month: set[dt.date], is_unbroken: bool) -> None:
        if _follow_one_another(by_day):
            self.is_certain = not self.is_english and len(by_day) > 1
        elif _follow_one_another(by_month) and (self.is_english or is_unbroken):
            self.month_first = True
        elif _follow_one_another(by_month) and len(by_month) >= TOO_MANY_FOR_COINCIDENCE:
            template = gettext_noop(
                "The dates of column “%(column)s”, such as “%(text)s”, follow one another only if the month comes "
                "first. Write them with the month's name, or with the year first."
            )
            raise TableError(Message(template, column=self.title, text=excerpt(self.ambiguous[0])))

    def _maybe_swapped(self) -> list[str]:
        """Return the cells whose day and month a spreadsheet may have swapped.

        One that expects the other order converts the dates up to the 12th, and leaves the rest as text.
        """
        converted = {text: reading.date for text, reading in self.readings.items() if isinstance(text, Dated)}
        unconverted = [reading.date for text, reading in self.readings.items() if text not in converted]
        if not unconverted or any(date.day <= LAST_MONTH for date in unconverted):
            return []
        if any(date.day > LAST_MONTH for date in converted.values()):
            return []
        return [text for text, date in converted.items() if date.day != date.month]


def _dates(readings: Collection[DateReading]) -> set[dt.date]:
    return {reading.date for reading in readings}


def _follow_one_another(dates: set[dt.date]) -> bool:
    """Return whether the dates make a series, with half of its days missing at most."""
    return (max(dates) - min(dates)).days < 2 * len(dates)
