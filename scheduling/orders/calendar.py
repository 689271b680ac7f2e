"""Orders as a calendar feed: an event for each block. One that was replaced or withdrawn stays, as cancelled."""

import datetime as dt
import enum
import uuid
from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import Q
from django.utils.translation import gettext as _
from icalendar import Calendar, Event, Timezone

from irrigation.district.models import District, Farmer, Property
from irrigation.district.operating_day import DAY
from scheduling.models import OrderLine, Schedule, ServiceOrder
from scheduling.orders.notes import schedule_notes
from scheduling.orders.restrictions import restriction_notes_on

PAST_DAYS = 14
REFRESH_EVERY = dt.timedelta(hours=1)

Holder = Farmer | Property


class Standing(enum.IntEnum):
    """These rise in the order in which a block can pass through them with no new version, as its SEQUENCE must."""

    ORDERED = 0
    CANCELLED = 1
    HISTORY = 2  # of a day that is over, on a property that someone else holds now


class Block(NamedTuple):
    line: OrderLine
    starts_at: dt.datetime
    ends_at: dt.datetime
    standing: Standing


def orders_calendar(district: District, holder: Holder, today: dt.date) -> bytes:
    versions = Schedule.objects.filter(date__gte=today - PAST_DAYS * DAY, version__isnull=False).in_bulk()
    current_by_date = {schedule.date: schedule for schedule in versions.values() if schedule.is_current}
    # A block that several versions hold is told as the last of them has it.
    blocks = {_uid(district, holder, block): block for block in _blocks(holder, versions, today)}

    calendar = _empty_calendar(district)
    for uid in sorted(blocks, key=lambda uid: blocks[uid].starts_at):
        block = blocks[uid]
        current = current_by_date[block.line.order.schedule.date]
        calendar.add_component(_event(district, uid, block, current))
    if not blocks:  # RFC 5545 wants at least one component, and this one shows nothing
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


def _blocks(holder: Holder, versions: dict[int, Schedule], today: dt.date) -> Iterator[Block]:
    """Yields every block that the holder may have been told of, the earlier versions first."""
    held_ids = _held_property_ids(holder)
    orders = ServiceOrder.objects.filter(_is_visible_to(holder, held_ids, today), schedule__in=list(versions))
    for order in orders.prefetch_related("lines").order_by("schedule__date", "schedule__version", "number"):
        order.schedule = versions[order.schedule_id]
        standing = _standing(order, order.property_id in held_ids, today)
        day = order.schedule.day
        for line in order.lines.all():
            for windows in line.blocks():
                yield Block(line, day.edge(windows.start), day.edge(windows.stop), standing)


def _held_property_ids(holder: Holder) -> set[int]:
    if isinstance(holder, Farmer):
        return set(holder.properties.values_list("pk", flat=True))
    return {holder.pk}


def _is_visible_to(holder: Holder, held_ids: set[int], today: dt.date) -> Q:
    """A holder sees the orders in their name, and those of their properties that are not another farmer's past."""
    goes_with_the_property = Q(schedule__date__gte=today) | Q(farmer=None)
    is_held = Q(property__in=held_ids) & goes_with_the_property
    if not isinstance(holder, Farmer):
        return is_held
    # Naming the properties lets the database use its index, where it would read every order of these days.
    ever_held_ids = held_ids.union(holder.orders.order_by().values_list("property", flat=True).distinct())
    return (Q(farmer=holder) | is_held) & Q(property__in=ever_held_ids)


def _standing(order: ServiceOrder, is_property_held: bool, today: dt.date) -> Standing:
    """Running and coming orders go with the property. Past ones stay with the farmer whom they name."""
    if not order.schedule.is_current:
        return Standing.CANCELLED
    if is_property_held:
        return Standing.ORDERED
    return Standing.HISTORY if order.schedule.date < today else Standing.CANCELLED


def _uid(district: District, holder: Holder, block: Block) -> uuid.UUID:
    times = f"{block.starts_at.timestamp():.0f} {block.ends_at.timestamp():.0f}"
    return uuid.uuid5(district.install_id, f"{holder._meta.model_name} {holder.pk} {block.line.sector_id} {times}")


def _event(district: District, uid: uuid.UUID, block: Block, current: Schedule) -> Event:
    is_cancelled = block.standing == Standing.CANCELLED
    title = f"{block.line.order.property_name}: {block.line.sector_name}"
    event = Event()
    event.add("uid", str(uid))
    # Not every calendar program shows the status.
    event.add("summary", _("CANCELLED: %(title)s") % {"title": title} if is_cancelled else title)
    event.add("status", "CANCELLED" if is_cancelled else "CONFIRMED")
    notes = [*schedule_notes(district, current), *restriction_notes_on(current, block.line.order.canal_key)]
    event.add("description", " ".join([district.name, *notes]))
    event.add("dtstart", block.starts_at)
    event.add("dtend", block.ends_at)
    event.add("dtstamp", current.made_at)
    event.add("sequence", len(Standing) * (current.version or 0) + block.standing)
    return event
