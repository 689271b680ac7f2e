"""Who an event would affect, before it is recorded. Nothing is planned for this."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from irrigation.district.call_offs import after_call_offs, minutes_as_planned, minutes_left, sector_ids_under
from irrigation.district.day_demand import StoredDemand
from irrigation.district.models import District, Event, Farmer, Property, Sector
from irrigation.district.models.events import CALL_OFFS, CLOSURES, EventKind
from irrigation.district.models.records import name_key
from irrigation.district.operating_day import DAY, MINUTE, OperatingDay, running_date
from irrigation.district.planned_demand import demand_rows, has_demand
from irrigation.district.rules.limits import restricted_windows
from scheduling.events.new_versions import planned_dates
from scheduling.models import Schedule
from scheduling.models.schedules import over_minutes
from scheduling.planning.placements import Placement, placements_of
from scheduling.planning.planned_day import day_of
from scheduling.schedules.outdated import is_outdated
from scheduling.solver.times import before, minutes_by_window, minutes_of, since

FIRST_DAYS_SHOWN = 3  # besides any later one that is issued
MOST_LOTS_SHOWN = 100


class DayPreview(NamedTuple):
    date: dt.date
    version: int | None  # the current one
    begun_until: dt.datetime | None  # what runs before this stays
    is_over: bool
    is_outdated: bool
    minutes_by_property: Counter[int] | None  # that are called off, moved or handed over; None if not known yet
    volume_m3: Decimal


class AffectedLot(NamedTuple):
    property: Property
    minutes: int


class Preview(NamedTuple):
    days: list[DayPreview]
    has_later_days: bool
    lots_under_it: int
    lots_affected: int  # on the days that are shown
    lots: list[AffectedLot]  # the first of those
    too_late_for: list[str]  # the names of those ordered to pump in hours of a closure that have begun
    buyer_has_a_namesake: bool


def preview(district: District, event: Event, now: dt.datetime) -> Preview:
    """The event is `completed`."""
    first = max(event.first_day, running_date(district, now))
    dates = {first + offset * DAY for offset in range(FIRST_DAYS_SHOWN) if first + offset * DAY <= event.last_day}
    dates.update(planned_dates(district, event, now))
    under_it = set(sector_ids_under(event))
    in_use = Sector.objects.filter(suspended=False, retired=False, property__suspended=False, property__retired=False)
    property_by_sector = {pk: property_id for pk, property_id in in_use.values_list("pk", "property") if pk in under_it}
    days = [
        _day_preview(district, event, day_of(district, date), set(property_by_sector), now) for date in sorted(dates)
    ]

    minutes = sum((day.minutes_by_property or Counter() for day in days), Counter[int]())
    properties = [property for property in Property.objects.select_related("farmer") if minutes[property.pk]]
    return Preview(
        days=days,
        has_later_days=event.kind == EventKind.LOT_SOLD or (event.last_day - first).days >= len(dates),
        lots_under_it=len(set(property_by_sector.values())),
        lots_affected=len(properties),
        lots=[AffectedLot(property, minutes[property.pk]) for property in properties[:MOST_LOTS_SHOWN]],
        too_late_for=_too_late_for(district, event, under_it, now),
        buyer_has_a_namesake=_buyer_has_a_namesake(event),
    )


def _too_late_for(district: District, event: Event, sector_ids: set[int], now: dt.datetime) -> list[str]:
    current = Schedule.objects.current(running_date(district, now))
    if current is None or event.starts is None or event.starts >= now:
        return []
    closed_from = (event.starts - current.day.starts_at) // MINUTE
    closed_until = (now - current.day.starts_at) // MINUTE
    property_ids = {
        placement.demand.property_id
        for sector_id, placement in placements_of(current).items()
        if sector_id in sector_ids and minutes_of(since(before(placement.blocks, closed_until), closed_from))
    }
    return [name for pk, name in Property.objects.values_list("pk", "name") if pk in property_ids]


def _buyer_has_a_namesake(event: Event) -> bool:
    """Whether a buyer who was typed in as new may be a farmer who is registered."""
    if event.buyer is None or event.buyer.pk:
        return False
    return Farmer.objects.filter(key=name_key(event.buyer.name), is_erased=False).exists()


def _day_preview(
    district: District, event: Event, day: OperatingDay, sector_ids: set[int], now: dt.datetime
) -> DayPreview:
    current = Schedule.objects.current(day.date)
    begun = day.windows_begun(now)
    minutes_by_property = None
    volume_m3 = Decimal(0)
    if current or (event.kind in CALL_OFFS and has_demand(day.date)):
        minutes_by_property = Counter[int]()
        for demand, minutes in _issued_minutes(event, current, begun) if current else _asked_minutes(event, day):
            if minutes > 0 and demand.sector_id in sector_ids:
                minutes_by_property[demand.property_id] += minutes
                volume_m3 += over_minutes(demand.flow_m3h, minutes)
    return DayPreview(
        date=day.date,
        version=current.version if current else None,
        begun_until=day.clock(begun) if current and begun else None,
        is_over=begun == day.window_count,
        is_outdated=current is not None and is_outdated(district, current, now),
        minutes_by_property=minutes_by_property,
        volume_m3=volume_m3,
    )


def _asked_minutes(event: Event, day: OperatingDay) -> Iterator[tuple[StoredDemand, int]]:
    """Yield each sector's demand, and the minutes that this call-off takes beyond what earlier ones do."""
    demand = demand_rows(day.date)
    for asked, left in zip(demand, after_call_offs(day, demand), strict=True):
        yield asked, minutes_as_planned(day, left.minutes) - minutes_left(day, event, asked.minutes)


def _issued_minutes(event: Event, current: Schedule, begun: int) -> Iterator[tuple[StoredDemand, int]]:
    """Yield each sector of the version, and those of its minutes, not begun, that the event touches."""
    day = current.day
    edge = begun * day.window_minutes
    closed = set(restricted_windows(event.as_restriction(), day)) if event.kind in CLOSURES else set()
    asked = {row.sector_id: row.minutes for row in demand_rows(day.date)} if event.percent else {}

    def touched_minutes(placement: Placement) -> int:
        ahead = since(placement.blocks, edge)
        if event.kind in CLOSURES:
            return sum(minutes for window, minutes in minutes_by_window(ahead, day.window_minutes) if window in closed)
        if event.kind == EventKind.LOT_SOLD:
            return minutes_of(ahead)
        left = minutes_left(day, event, asked.get(placement.demand.sector_id, 0))
        return placement.demand.minutes - max(left, minutes_of(before(placement.blocks, edge)))

    for placement in placements_of(current).values():
        yield placement.demand, touched_minutes(placement)
