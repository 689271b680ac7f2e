"""Orders as a calendar feed: an event for each block. A replaced block leaves the feed."""

import datetime as dt
from collections.abc import Iterable

from icalendar import Calendar, Event

from irrigation.district.models import District
from scheduling.models import ServiceOrder
from scheduling.orders.wording import schedule_notes


def orders_calendar(district: District, orders: Iterable[ServiceOrder]) -> bytes:
    calendar = Calendar()
    for name, value in {
        "prodid": "-//irrigation-scheduler//EN",
        "version": "2.0",
        "x-wr-calname": district.name,
    }.items():
        calendar.add(name, value)
    calendar.add("refresh-interval", dt.timedelta(hours=1), parameters={"VALUE": "DURATION"})
    for order in orders:
        schedule = order.schedule
        for line in order.lines.all():
            for place, block in enumerate(line.blocks()):
                event = Event()
                event.add("uid", f"{schedule.date}-{line.sector_id}-{place}@irrigation-scheduler")
                event.add("summary", f"{order.property_name}: {line.sector_name}")
                event.add("description", " ".join([district.name, *schedule_notes(district, schedule)]))
                event.add("dtstart", schedule.day.edge(block.start))
                event.add("dtend", schedule.day.edge(block.stop))
                event.add("dtstamp", schedule.made_at)
                event.add("sequence", schedule.version)
                calendar.add_component(event)
    return bytes(calendar.to_ical())
