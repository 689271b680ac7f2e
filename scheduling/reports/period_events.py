"""The events of a period, as each day's current version has them."""

import datetime as dt
from typing import NamedTuple

from scheduling.orders.restrictions import restriction_in_words, restrictions_as_they_held
from scheduling.reports.period import Period


class EventRow(NamedTuple):
    """The fields are in the order of the spreadsheet's columns."""

    date: dt.date
    words: str
    called_off_m3: float


def event_rows(period: Period) -> list[EventRow]:
    return [
        EventRow(schedule.date, restriction_in_words(schedule.day, event), event.called_off_m3)
        for schedule in period.schedules
        if any(restriction.event_id for restriction in schedule.stored_restrictions)
        for event in restrictions_as_they_held(schedule)
        if event.event_id
    ]
