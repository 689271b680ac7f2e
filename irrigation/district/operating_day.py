"""The operating day: the schedule of a date runs from the district's starting hour to that hour of the next date."""

import datetime as dt
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from irrigation.district.models import District
from irrigation.spreadsheets.clock_ranges import MINUTES_A_DAY

HOUR = dt.timedelta(hours=1)
DAY = dt.timedelta(days=1)


@dataclass(frozen=True)
class OperatingDay:
    """Instants are in UTC, where an hour is always an hour; a day on which the clocks change has 23 or 25."""

    date: dt.date
    starts_at: dt.datetime
    window_count: int
    zone: ZoneInfo

    @property
    def ends_at(self) -> dt.datetime:
        return self.edge(self.window_count)

    def edge(self, window: int) -> dt.datetime:
        """When the window begins, and the one before it ends."""
        return self.starts_at + window * HOUR

    def clock(self, window: int) -> dt.datetime:
        """`edge`, on the district's clocks."""
        return self.edge(window).astimezone(self.zone)

    def minutes(self, window: int) -> list[int]:
        """The window's minutes on those clocks, counted from midnight."""
        clock = self.clock(window)
        return [(clock.hour * 60 + clock.minute + minute) % MINUTES_A_DAY for minute in range(60)]

    def begun(self, now: dt.datetime) -> int:
        """How many windows have begun."""
        return max(0, min(self.window_count, (now - self.starts_at) // HOUR + 1))


def operating_day(district: District, date: dt.date) -> OperatingDay:
    start, end = (
        dt.datetime.combine(each, dt.time(district.day_start_hour), district.zone).astimezone(dt.UTC)
        for each in (date, date + DAY)
    )
    return OperatingDay(date, start, (end - start) // HOUR, district.zone)


def running_date(district: District, now: dt.datetime) -> dt.date:
    today = now.astimezone(district.zone).date()
    return today if operating_day(district, today).starts_at <= now else today - DAY


def coming_date(district: District, now: dt.datetime) -> dt.date:
    return running_date(district, now) + DAY
