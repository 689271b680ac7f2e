"""A column of dates: whether the day or the month comes first, and a warning for all that had to be guessed."""

import datetime as dt
from collections.abc import Collection

from irrigation.spreadsheets.cells import Dated
from irrigation.spreadsheets.dates import DateReading, date_reading, parse_date
from irrigation.spreadsheets.headers import fold
from irrigation.spreadsheets.messages import Message, TableError, excerpt, gettext_noop
from irrigation.spreadsheets.records import Sheet

_ENGLISH_WORDS = {"date", "day", "planted", "planting"}
TOO_MANY_FOR_CHANCE = 4  # dates that follow one another only if the month comes first


class DateColumn:
    """In a series, dates tend to follow one another. A station's own file `is_unbroken`: there they always do."""

    def __init__(self, sheet: Sheet, key: str, is_series: bool = False, is_unbroken: bool = False) -> None:
        self.title = sheet.panels[0][key].title if sheet.has(key) else ""
        self.is_english = bool(_ENGLISH_WORDS & set(fold(self.title).split()))
        self.counts_from_1904 = sheet.grid.counts_from_1904
        self.texts = list(dict.fromkeys(sheet.column(key)))
        by_day, by_month = self._readings(month_first=False), self._readings(month_first=True)
        self.ambiguous = [text for text in by_day if by_month.get(text, by_day[text]) != by_day[text]]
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
        """Each with the first date that it is about, as written and as read."""
        day_first = gettext_noop(
            "In column “%(column)s” the day was taken to come before the month: “%(text)s” is %(date)s "
            "(day %(day)s of month %(month)s)."
        )
        month_first = gettext_noop(
            "In column “%(column)s” the month was taken to come before the day: “%(text)s” is %(date)s "
            "(day %(day)s of month %(month)s)."
        )
        short_year = gettext_noop("Column “%(column)s” has years of two digits: “%(text)s” was read as %(date)s.")
        serial = gettext_noop("Column “%(column)s” has numbers, taken as a count of days: “%(text)s” is %(date)s.")
        swapped = gettext_noop(
            "Column “%(column)s” mixes dates with text, so the spreadsheet may have swapped day and month. "
            "Check %(date)s and the dates like it."
        )
        earliest_first = sorted(self.readings, key=self.readings.__getitem__)
        guessed = {
            month_first if self.month_first else day_first: [] if self.is_certain else self.ambiguous,
            short_year: [text for text in earliest_first if self.readings[text].has_short_year],
            serial: [text for text in earliest_first if self.readings[text].is_serial],
            swapped: self._maybe_swapped(),
        }
        return [self._about(template, texts[0]) for template, texts in guessed.items() if texts]

    def _about(self, template: str, text: str) -> Message:
        date = self.readings[text].date
        return Message(template, column=self.title, text=excerpt(text), date=date, day=date.day, month=date.month)

    def _readings(self, month_first: bool) -> dict[str, DateReading]:
        found = {text: date_reading(text, month_first, self.counts_from_1904) for text in self.texts}
        return {text: reading for text, reading in found.items() if reading}

    def _settle_by_sequence(self, by_day: set[dt.date], by_month: set[dt.date], is_unbroken: bool) -> None:
        if _follow_one_another(by_day):
            self.is_certain = not self.is_english and len(by_day) > 1
        elif _follow_one_another(by_month) and (self.is_english or is_unbroken):
            self.month_first = True
        elif _follow_one_another(by_month) and len(by_month) >= TOO_MANY_FOR_CHANCE:
            template = gettext_noop(
                "The dates of column “%(column)s”, such as “%(text)s”, follow one another only if the month comes "
                "first. Write them with the month's name, or with the year first."
            )
            raise TableError(Message(template, column=self.title, text=excerpt(self.ambiguous[0])))

    def _maybe_swapped(self) -> list[str]:
        """A spreadsheet that expects the other order converts the dates up to the 12th, and leaves the rest as text."""
        converted = {text: reading.date for text, reading in self.readings.items() if isinstance(text, Dated)}
        left = [reading.date for text, reading in self.readings.items() if text not in converted]
        if not left or any(date.day <= 12 for date in left) or any(date.day > 12 for date in converted.values()):
            return []
        return [text for text, date in converted.items() if date.day != date.month]


def _dates(readings: Collection[DateReading]) -> set[dt.date]:
    return {reading.date for reading in readings}


def _follow_one_another(dates: set[dt.date]) -> bool:
    """With half of the days missing at most."""
    return (max(dates) - min(dates)).days < 2 * len(dates)
