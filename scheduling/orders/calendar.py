"""Orders as a calendar feed. An event that was replaced or withdrawn stays, as cancelled and with no reminder."""

import datetime as dt
import uuid

from django.utils.translation import gettext as _
from icalendar import Alarm, Calendar, Event, Timezone

from irrigation.district.models import District
from irrigation.district.operating_day import DAY
from scheduling.models import CalendarEvent
from scheduling.orders.calendar_events import Feed, Holder, publish_feed
from scheduling.orders.notes import schedule_notes
from scheduling.orders.restrictions import restriction_notes_on
from scheduling.orders.steps import Step

REFRESH_EVERY = dt.timedelta(hours=1)


def orders_calendar(district: District, holder: Holder, today: dt.date) -> bytes:
    feed = publish_feed(holder, today)
    calendar = _empty_calendar(district)
    for event in feed.events:
        calendar.add_component(_component(district, event, feed))
    if not feed.events:  # RFC 5545 wants at least one component, and this one shows nothing
        calendar.add_component(Timezone.from_tzid(district.time_zone, first_date=today, last_date=today + DAY))
    return bytes(calendar.to_ical())


def _empty_calendar(district: District) -> Calendar:
    calendar = Calendar()
    calendar.add("prodid", "-//irrigation-scheduler//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", district.name)
    calendar.add("refresh-interval", REFRESH_EVERY, parameters={"VALUE": "DURATION"})
    calendar.add("x-published-ttl", "PT1H")  # the same, for Outlook
    return calendar


def _component(district: District, event: CalendarEvent, feed: Feed) -> Event:
    entry, current = feed.entries.get(event.key), feed.current_by_date[event.date]
    component = Event()
    component.add("uid", str(uuid.uuid5(district.install_id, event.key)))
    # Not every calendar program shows the status.
    component.add("summary", _("CANCELLED: %(title)s") % {"title": event.title} if event.is_cancelled else event.title)
    component.add("status", "CANCELLED" if event.is_cancelled else "CONFIRMED")
    restrictions = restriction_notes_on(current, event.canal_key, feed.property_ids.get(event.key))
    notes = [*schedule_notes(district, current), *restrictions]
    description = [*(entry.description if entry else ()), " ".join([district.name, *notes])]
    component.add("description", "\n".join(description))
    component.add("dtstart", event.starts_at)
    component.add("dtend", event.ends_at)
    component.add("dtstamp", event.revised_at)
    component.add("sequence", event.sequence)
    for reminder in entry.reminders if entry else ():
        component.add_component(_alarm(event, reminder))
    return component


def _alarm(event: CalendarEvent, step: Step) -> Alarm:
    """Its time is counted from the event's start, which more programs understand than from its end."""
    alarm = Alarm()
    alarm.add("action", "DISPLAY")
    alarm.add("description", step.action)
    alarm.add("trigger", step.at - event.starts_at)
    return alarm
