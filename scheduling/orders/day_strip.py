"""The scale of the small strip that shows where in the day an order runs."""

from typing import NamedTuple

from irrigation.district.operating_day import OperatingDay
from scheduling.solver.times import HOUR


class HourMark(NamedTuple):
    share: float  # of the day that lies before it
    label: str


def day_minutes(day: OperatingDay) -> int:
    return day.window_count * day.window_minutes


def hour_marks(day: OperatingDay, hours_apart: int) -> list[HourMark]:
    length = day_minutes(day)
    minutes = range(0, length + 1, hours_apart * HOUR)
    return [HourMark(minute / length, f"{day.clock_at(minute):%H}h") for minute in minutes]
