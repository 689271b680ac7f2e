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
    told = [
        (schedule, event) for schedule in period.schedules for event in schedule.stored_restrictions if event.event_id
    ]
    last_days = dict(
        Event.objects.filter(pk__in={event.event_id for _schedule, event in told}).values_list("pk", "last_day")
    )
    rows = []
    for schedule, event in told:
        last_day = last_days.get(event.event_id or 0)
        as_it_ended = event._replace(last_day=last_day.isoformat()) if last_day else event
        rows.append(EventRow(schedule.date, restriction_in_words(schedule.day, as_it_ended), event.called_off_m3))
    return rows
