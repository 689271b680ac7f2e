"""The events of a period, as each day's current version has them."""

import datetime as dt
from typing import NamedTuple

from irrigation.district.models import Event
from scheduling.orders.restrictions import restriction_in_words
from scheduling.reports.period import Period


class EventRow(NamedTuple):
    """The fields are in the order of the spreadsheet's columns."""

    date: dt.date
    words: str
    called_off_m3: float


def event_rows(period: Period) -> list[EventRow]:
    """A closure has all its hours, also those from before it was recorded, and a call-off the last day that it had."""
    stored_events = [
        (schedule, stored)
        for schedule in period.schedules
        for stored in schedule.stored_restrictions
        if stored.event_id
    ]
    events = Event.objects.in_bulk({stored.event_id for _schedule, stored in stored_events})
    rows = []
    for schedule, stored in stored_events:
        event = events.get(stored.event_id)
        as_it_ended = stored._replace(last_day=event.last_day.isoformat()) if event else stored
        rows.append(EventRow(schedule.date, restriction_in_words(schedule.day, as_it_ended), stored.called_off_m3))
    return rows
