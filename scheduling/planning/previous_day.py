"""The times of the day before, which a timed day prefers."""

import datetime as dt
from functools import cache

from irrigation.district.operating_day import DAY
from scheduling.models import Schedule
from scheduling.planning.day_problem import DayProblem
from scheduling.planning.placements import placements_of
from scheduling.solver.times import Block, Times


def times_of_the_day_before(day_problem: DayProblem) -> Times:
    """At the same times on the clock, which are other minutes of the day if the clocks or its starting hour changed."""
    day = day_problem.day
    schedule = Schedule.objects.current(day.date - DAY)
    if schedule is None:
        return {}

    @cache
    def a_day_later(minute: int) -> int:
        clock = schedule.day.clock_at(minute)
        return day.minute_at(dt.datetime.combine(clock.date() + DAY, clock.time(), day.zone))

    return {
        sector_id: [Block(a_day_later(on), a_day_later(off)) for on, off in blocks]
        for sector_id, blocks in day_problem.times_of(placements_of(schedule)).items()
    }
