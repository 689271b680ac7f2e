"""The operating day: the schedule of a date runs from the district's starting hour to that hour of the next date."""

import calendar
import datetime as dt
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from irrigation.district.models import District
from irrigation.spreadsheets.clock_ranges import MINUTES_A_DAY

MINUTE = dt.timedelta(minutes=1)
HOUR = dt.timedelta(hours=1)
DAY = dt.timedelta(days=1)


@dataclass(frozen=True)
class OperatingDay:
    """Instants are in UTC, where an hour is always an hour; a day on which the clocks change has 23 or 25."""

    date: dt.date
    starts_at: dt.datetime
    window_count: int
    zone: ZoneInfo
    window_minutes: int = 60

    @property
    def is_by_the_minute(self) -> bool:
        return self.window_minutes < 60

    @property
    def step_minutes(self) -> int:
        """Every run is a multiple of this."""
        return 1 if self.is_by_the_minute else 60

    @property
    def windows_an_hour(self) -> int:
        return 60 // self.window_minutes

    @property
    def ends_at(self) -> dt.datetime:
        return self.edge(self.window_count)

    def edge(self, window: int) -> dt.datetime:
        """Return the instant at which the window begins, and the one before it ends."""
        return self.starts_at + window * self.window_minutes * MINUTE

    def clock(self, window: int) -> dt.datetime:
        """Return the time on the district's clocks at which the window begins."""
        return self.edge(window).astimezone(self.zone)

    def clock_at(self, minute: int) -> dt.datetime:
        """Return the time on the district's clocks so many minutes into the day."""
        return (self.starts_at + minute * MINUTE).astimezone(self.zone)

    def minute_at(self, clock: dt.datetime) -> int:
        """Return how many minutes into the day this is."""
        return (clock.astimezone(dt.UTC) - self.starts_at) // MINUTE

    def minutes(self, window: int) -> list[int]:
        """Return the window's minutes on the district's clocks, counted from midnight."""
        clock = self.clock(window)
        first_minute = clock.hour * 60 + clock.minute
        return [(first_minute + minute) % MINUTES_A_DAY for minute in range(self.window_minutes)]

    def windows_begun(self, now: dt.datetime) -> int:
        """Return how many windows have begun."""
        running_window = self.minute_at(now) // self.window_minutes
        return max(0, min(self.window_count, running_window + 1))

    def minutes_begun(self, now: dt.datetime) -> int:
        """Return the end of the windows that have begun."""
        return self.windows_begun(now) * self.window_minutes


def operating_day(district: District, date: dt.date) -> OperatingDay:
    starts_at = _day_start(district, date)
    ends_at = _day_start(district, date + DAY)
    window_count = (ends_at - starts_at) // (district.window_minutes * MINUTE)
    return OperatingDay(date, starts_at, window_count, district.zone, district.window_minutes)


def _day_start(district: District, date: dt.date) -> dt.datetime:
    return dt.datetime.combine(date, dt.time(district.day_start_hour), district.zone).astimezone(dt.UTC)


def running_date(district: District, now: dt.datetime) -> dt.date:
    today = now.astimezone(district.zone).date()
    return today if operating_day(district, today).starts_at <= now else today - DAY


def coming_date(district: District, now: dt.datetime) -> dt.date:
    return running_date(district, now) + DAY


def month_of(date: dt.date) -> tuple[dt.date, dt.date]:
    """Return the first and last day of its month."""
    _weekday, day_count = calendar.monthrange(date.year, date.month)
    return date.replace(day=1), date.replace(day=day_count)


def dates_between(first: dt.date, last: dt.date) -> list[dt.date]:
    return [first + offset * DAY for offset in range((last - first).days + 1)]
