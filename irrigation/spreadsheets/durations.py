"""How long a demand sheet asks a sector to run, from its column of hours, its column of minutes, or both."""

import math
import re
from decimal import ROUND_HALF_UP, Decimal
from functools import partial

from irrigation.spreadsheets.cells import Exact
from irrigation.spreadsheets.clock_ranges import MINUTES_A_DAY
from irrigation.spreadsheets.headers import Column
from irrigation.spreadsheets.messages import CellError, Message, findings, gettext_noop
from irrigation.spreadsheets.numbers import number_readings, split_unit
from irrigation.spreadsheets.records import Record
from irrigation.spreadsheets.sheet import Sheet

HALF_A_SECOND = Decimal(1) / 120  # in minutes; 1,1667 h is 1 h 10 to within it
JSON_HEADER_ROW = 0
_CLOCK = re.compile(
    r"(?P<hours>[0-9]{1,3}) ?[:h] ?(?P<minutes>[0-5][0-9])(?::(?P<seconds>[0-5][0-9])| ?(?:min|m|h))?", re.IGNORECASE
)
_HOURS_AND_MINUTES = re.compile(
    r"(?P<hours>[0-9]{1,3}) ?(?:h|horas?|hours?) ?(?:e |and )?(?P<minutes>[0-5]?[0-9]) ?(?:m|min|minutos?|minutes?)",
    re.IGNORECASE,
)


def clock_minutes(text: str) -> Decimal | None:
    """Return the minutes of a text such as `1:10`, `1h10`, `1 h 5 min` or `1:10:30`, or None for any other."""
    match = _CLOCK.fullmatch(text) or _HOURS_AND_MINUTES.fullmatch(text)
    if match is None:
        return None
    seconds = match.groupdict().get("seconds") or 0
    return int(match["hours"]) * 60 + int(match["minutes"]) + Decimal(seconds) / 60


def nearest_minute(minutes: Decimal) -> int:
    """A run of a few seconds is one minute, and not none."""
    return max(int(minutes.to_integral_value(ROUND_HALF_UP)), 1 if minutes else 0)


def duration_cell(minutes: int) -> int | str:
    """Return a cell for a column of hours, which reads back as these minutes."""
    hours, rest = divmod(minutes, 60)
    return f"{hours}:{rest:02}" if rest else hours


def _refuse_if_it_may_be_thousands(text: str, minutes: Decimal) -> None:
    """`1,200` minutes is hardly a minute and a fifth, even where the sheet's other numbers have a decimal comma."""
    number, _unit = split_unit(text)
    readings = sorted(set(number_readings(number).values()))
    if len(readings) > 1 and minutes == readings[0] and not isinstance(text, Exact):
        template = gettext_noop("may mean %(small)s or %(large)s. Write it with no thousands separator.")
        raise CellError(template, small=readings[0], large=readings[1])


class DurationReader:
    def __init__(self, sheet: Sheet, by_the_minute: bool) -> None:
        self.sheet = sheet
        self.by_the_minute = by_the_minute
        self.rounded: list[str] = []
        self.added_up: list[str] = []
        self.has_unread_minutes = False
        self.minutes_are_totals = self._minutes_are_totals()

    def read(self, record: Record, label: str) -> int | None:
        """Return the record's whole minutes, or None if they are blank or at fault."""
        exact = self._exact_minutes(record, label)
        if exact is None:
            return None
        minutes = nearest_minute(exact)
        if self.by_the_minute:
            is_rounded = abs(exact - minutes) > HALF_A_SECOND
        else:
            is_rounded = bool(exact % 60)
            minutes = max(minutes, 60 * math.ceil(exact / 60) - 59)  # a few seconds into an hour still ask for it
        if is_rounded:
            self.rounded.append(label)
        return minutes

    def warnings(self) -> list[Message]:
        if self.by_the_minute:
            rounded = gettext_noop("Sectors whose seconds were rounded to the nearest minute (%(count)s): %(names)s.")
        else:
            rounded = gettext_noop("Sectors whose part of an hour was rounded up (%(count)s): %(names)s.")
        unread = [self.sheet.columns["minutes"].title] if self.has_unread_minutes else []
        return findings(
            {
                rounded: self.rounded,
                gettext_noop("Sectors whose minutes were added to their hours (%(count)s): %(names)s."): self.added_up,
                gettext_noop("Columns that were not read (%(count)s): %(names)s."): unread,
            }
        )

    def _minutes_are_totals(self) -> bool:
        """Beside hours, a column of minutes gives the whole run again, or else what goes beyond the hours."""
        if self.sheet.header.number == JSON_HEADER_ROW:
            return True
        return any((self._minutes_if_legible(record) or 0) >= 60 for record in self.sheet.records)

    def _minutes_if_legible(self, record: Record) -> Decimal | None:
        text = record.text("minutes")
        try:
            return self._parse(record.panel["minutes"], text) if text else None
        except CellError:
            return None

    def _exact_minutes(self, record: Record, label: str) -> Decimal | None:
        from_hours = self._cell(record, "hours")
        if from_hours is None:
            return self._cell(record, "minutes")
        if not record.text("minutes"):
            return from_hours
        if not self.by_the_minute:
            return self._hours_before_minutes(record, from_hours)

        from_minutes = self._cell(record, "minutes")
        if from_minutes is None:
            return None
        if self._agree(from_hours, from_minutes):
            return from_minutes
        if self.minutes_are_totals or from_hours % 60 or from_hours + from_minutes > MINUTES_A_DAY:
            fault = gettext_noop("does not agree with the hours of its row. Give the time in only one of the two.")
            self.sheet.blame(record, "minutes", Message(fault))
            return None
        if from_minutes:
            self.added_up.append(label)
        return from_hours + from_minutes

    def _hours_before_minutes(self, record: Record, from_hours: Decimal) -> Decimal:
        """In whole hours the minutes only make the hours exact: they never change what is planned."""
        from_minutes = self._minutes_if_legible(record)
        if from_minutes is not None and self._agree(from_hours, from_minutes):
            return from_minutes
        self.has_unread_minutes = True
        return from_hours

    def _agree(self, from_hours: Decimal, from_minutes: Decimal) -> bool:
        """The hours may be the same time as a decimal, or rounded up as the API gives them."""
        rounded_up = 60 * math.ceil(from_minutes / 60)
        is_the_same = abs(from_hours - from_minutes) < 1 and 60 * math.ceil(from_hours / 60) == rounded_up
        return is_the_same or (self.minutes_are_totals and from_hours == rounded_up)

    def _cell(self, record: Record, key: str) -> Decimal | None:
        if key not in record.panel:
            return None
        return self.sheet.read(record, key, partial(self._parse, record.panel[key]))

    def _parse(self, column: Column, text: str) -> Decimal:
        minutes = clock_minutes(text)
        if minutes is None:
            minutes = self.sheet.quantity(text, column)
            if self.by_the_minute:
                _refuse_if_it_may_be_thousands(text, minutes)
        if minutes > MINUTES_A_DAY:
            raise CellError(gettext_noop("is more than the 24 hours of a day. If it is minutes, write min after it."))
        return minutes
