"""Water that an event takes out of a day's demand. It is no longer asked for, so it never counts as unserved."""

import datetime as dt

from irrigation.district.day_demand import StoredDemand
from irrigation.district.models import Canal, Event, Sector
from irrigation.district.models.events import CALL_OFFS, WHOLE
from irrigation.district.operating_day import OperatingDay


def call_offs_on(date: dt.date) -> list[Event]:
    return list(Event.objects.on(date).filter(kind__in=CALL_OFFS))


def call_off_by_sector(call_offs: list[Event]) -> dict[int, Event]:
    """Return, by sector id, the one that holds: the largest, and of equals the first. They are not added up."""
    weakest_first = sorted(call_offs, key=lambda event: (event.called_off_percent(), -event.pk))
    return {sector_id: event for event in weakest_first for sector_id in sector_ids_under(event)}


def after_call_offs(day: OperatingDay, demand: list[StoredDemand]) -> list[StoredDemand]:
    by_sector = call_off_by_sector(call_offs_on(day.date))
    return [
        row._replace(minutes=minutes_left(day, by_sector[row.sector_id], row.minutes))
        if row.sector_id in by_sector
        else row
        for row in demand
    ]


def minutes_left(day: OperatingDay, call_off: Event, asked_minutes: int) -> int:
    """Return what the call-off leaves, to the nearest minute or hour. A half stays with the farmer."""
    steps = minutes_as_planned(day, asked_minutes) // day.step_minutes
    left_percent = WHOLE - call_off.called_off_percent()
    return (steps * left_percent + WHOLE // 2) // WHOLE * day.step_minutes


def minutes_as_planned(day: OperatingDay, asked_minutes: int) -> int:
    return asked_minutes + -asked_minutes % day.step_minutes


def sector_ids_under(event: Event) -> list[int]:
    """Return the sectors that an event of any kind is about."""
    if event.pump:
        return [sector.pk for sector in event.pump.sectors()]
    if event.sector_id:
        return [event.sector_id]
    sectors = Sector.objects.all()
    if event.property_id:
        sectors = sectors.filter(property=event.property_id)
    if event.canal_id:
        sectors = sectors.filter(property__canal__in=canal_with_branches(event.canal_id))
    return list(sectors.values_list("pk", flat=True))


def canal_with_branches(canal_id: int) -> list[int]:
    parent_by_canal = dict(Canal.objects.values_list("pk", "parent"))
    canal_ids = [canal_id]
    for feeder_id in canal_ids:  # which grows as it is read
        canal_ids += [pk for pk, parent_id in parent_by_canal.items() if parent_id == feeder_id]
    return canal_ids
