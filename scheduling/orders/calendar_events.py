"""The events of a holder's calendar feed, each set against what the feed last said so that its SEQUENCE only rises."""

import datetime as dt
from collections.abc import Iterator
from copy import copy
from typing import NamedTuple

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from irrigation.district.current import lock_district
from irrigation.district.models import Farmer, Property
from irrigation.district.operating_day import DAY
from scheduling.models import CalendarEvent, Schedule, ServiceOrder
from scheduling.orders.calendar_entries import CalendarEntry, calendar_entries
from scheduling.orders.same_as_yesterday import routines_before

PAST_DAYS = 14

Holder = Farmer | Property


class Feed(NamedTuple):
    events: list[CalendarEvent]
    revised: list[CalendarEvent]  # those of them that are new or changed
    current_by_date: dict[dt.date, Schedule]
    entries: dict[str, CalendarEntry]  # by key, for the events that are not cancelled
    property_ids: dict[str, int]  # by key


def publish_feed(holder: Holder, today: dt.date) -> Feed:
    """Returns the feed, and records what is new in it. Most readings find nothing new, and take no lock."""
    feed = _feed(holder, today)
    if not feed.revised:
        return feed
    with transaction.atomic():
        lock_district()
        feed = _feed(holder, today)  # another reading, or a change to the orders, may have come first
        is_revised = Q(key__in=[event.key for event in feed.revised])
        CalendarEvent.objects.filter(is_revised | Q(date__lt=today - PAST_DAYS * DAY)).delete()
        CalendarEvent.objects.bulk_create(feed.revised)
    return feed


def _feed(holder: Holder, today: dt.date) -> Feed:
    first_date = today - PAST_DAYS * DAY
    told = CalendarEvent.objects.filter(date__gte=first_date, **_holder_field(holder)).in_bulk()
    versions = Schedule.objects.filter(date__gte=first_date, version__isnull=False).in_bulk()
    current_by_date = {schedule.date: schedule for schedule in versions.values() if schedule.is_current}

    # What was told is cancelled unless an order still holds it. Of several versions, the last decides.
    events = {key: _cancelled(event) for key, event in told.items()}
    entries = {}
    property_ids = {}
    for event, entry, property_id in _events_of_orders(holder, versions, told, today):
        events[event.key] = event
        entries[event.key] = entry
        property_ids[event.key] = property_id

    revised = []
    for key, event in events.items():
        event.version = current_by_date[event.date].version or 0
        before = told.get(key)
        if before and before.version == event.version and before.is_cancelled == event.is_cancelled:
            event.sequence = before.sequence
            event.revised_at = before.revised_at
        else:
            event.sequence = before.sequence + 1 if before else 0
            event.revised_at = timezone.now()
            revised.append(event)
    in_time_order = sorted(events.values(), key=lambda event: (event.starts_at, event.key))
    standing = {key: entry for key, entry in entries.items() if not events[key].is_cancelled}
    return Feed(in_time_order, revised, current_by_date, standing, property_ids)


def _holder_field(holder: Holder) -> dict[str, Holder]:
    return {"farmer" if isinstance(holder, Farmer) else "property": holder}


def _cancelled(event: CalendarEvent) -> CalendarEvent:
    cancelled = copy(event)
    cancelled.is_cancelled = True
    return cancelled


def _events_of_orders(
    holder: Holder, versions: dict[int, Schedule], told: dict[str, CalendarEvent], today: dt.date
) -> Iterator[tuple[CalendarEvent, CalendarEntry, int]]:
    """Yields each event with its entry and its property's id.

    Running and coming orders go with the property. Past ones stay with the farmer whom they name.
    If the property of a past order has changed hands, only what the feed said shows who held it on the day.
    """
    properties = _properties_of(holder)
    held_ids = set(properties)
    farmer_id = holder.pk if isinstance(holder, Farmer) else None
    routines = routines_before({schedule.date for schedule in versions.values()}, held_ids)
    orders = ServiceOrder.objects.filter(_concerns(holder, held_ids), schedule__in=list(versions))
    for order in orders.prefetch_related("lines").order_by("schedule__date", "schedule__version", "number"):
        order.schedule = versions[order.schedule_id]
        is_past = order.schedule.date < today
        property = properties.get(order.property_id)
        is_held = property is not None and property.holder_id_on(max(order.schedule.date, today)) == farmer_id
        is_named = order.farmer_id in (farmer_id, None)
        for entry in calendar_entries(order, farmer_id, routines):
            event = _event(holder, order, entry)
            before = told.get(event.key)
            if is_past and not is_named and before is None:  # another farmer's past
                continue
            if not is_held and order.farmer_id != farmer_id and before is None:  # the other side of a sale to come
                continue
            if not order.schedule.is_current:
                event.is_cancelled = True
            elif is_past and is_held != is_named:
                event.is_cancelled = before is not None and before.is_cancelled
            else:
                event.is_cancelled = not is_held
            yield event, entry, order.property_id


def _properties_of(holder: Holder) -> dict[int, Property]:
    """By id, those that it holds now or has bought from a day to come."""
    if isinstance(holder, Farmer):
        return Property.objects.filter(Q(farmer=holder) | Q(buyer=holder)).in_bulk()
    return {holder.pk: holder}


def _concerns(holder: Holder, held_ids: set[int]) -> Q:
    """Matches the orders in the holder's name, and those of their properties."""
    is_held = Q(property__in=held_ids)
    if not isinstance(holder, Farmer):
        return is_held
    # Naming the properties lets the database use its index, where it would read every order of these days.
    ever_held_ids = held_ids.union(holder.orders.order_by().values_list("property", flat=True).distinct())
    return (Q(farmer=holder) | is_held) & Q(property__in=ever_held_ids)


def _event(holder: Holder, order: ServiceOrder, entry: CalendarEntry) -> CalendarEvent:
    return CalendarEvent(
        key=f"{holder._meta.model_name} {holder.pk} {entry.key}",
        date=order.schedule.date,
        title=entry.title,
        canal_key=order.canal_key,
        starts_at=entry.starts_at,
        ends_at=entry.ends_at,
        **_holder_field(holder),
    )
