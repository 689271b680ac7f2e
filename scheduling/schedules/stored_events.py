"""The events of a day as its schedule keeps them, with the water that each called off."""

from collections import defaultdict
from decimal import Decimal

from irrigation.district.call_offs import call_off_by_sector, canal_with_branches, minutes_as_planned
from irrigation.district.models import Event
from irrigation.district.models.events import CALL_OFFS, CLOSURES, WHOLE
from irrigation.district.planned_demand import planned_demand
from scheduling.models.schedules import over_minutes
from scheduling.models.stored_lists import StoredRestriction
from scheduling.schedules.explanation import ExplainedPlan, SectorLine


def stored_events(explained: ExplainedPlan) -> list[StoredRestriction]:
    """All but the closures, which come with the day's limits."""
    events = Event.objects.on(explained.day_problem.day.date).exclude(kind__in=CLOSURES)
    events_of_the_day = list(events.select_related("canal", "property", "pump", "sector"))
    call_offs = call_off_by_sector([event for event in events_of_the_day if event.kind in CALL_OFFS])
    lines_by_event = defaultdict(list)
    for lines in explained.lines.values():
        for line in lines:
            if call_off := call_offs.get(line.demand.sector_id):
                lines_by_event[call_off].append(line)
    return [_stored(explained, event, lines_by_event[event]) for event in events_of_the_day]


def _stored(explained: ExplainedPlan, event: Event, lines: list[SectorLine]) -> StoredRestriction:
    """`lines` are those that it holds for."""
    day = explained.day_problem.day
    first_window = day.windows_begun(event.made_at)
    if event.called_off_percent() == WHOLE:
        first_window = max([first_window, *(line.mask.bit_length() for line in lines)])
    return StoredRestriction(
        kind=event.kind,
        amount=None if event.called_off_percent() == WHOLE else event.percent,
        reason=event.reason,
        canal_name=str(event.canal or ""),
        canal_ids=canal_with_branches(event.canal_id) if event.canal_id else None,
        windows=list(range(first_window, day.window_count)),
        event_id=event.pk,
        property_id=event.property_id,
        subject=event.subject(),
        last_day=event.last_day.isoformat(),
        called_off_m3=float(_called_off_m3(explained, lines)),
    )


def _called_off_m3(explained: ExplainedPlan, lines: list[SectorLine]) -> Decimal:
    """What the day's demand asks of these sectors, less what they have had, are to have, or lack for another cause."""
    if not lines:
        return Decimal(0)
    day = explained.day_problem.day
    demand = planned_demand(day.date)
    volume_m3 = Decimal(0)
    for line in lines:
        if (asked := demand.get(line.demand.sector_id)) and not line.is_suspended:
            minutes = minutes_as_planned(day, asked.minutes) - line.minutes - line.unserved_minutes
            volume_m3 += over_minutes(line.demand.flow_m3h, max(minutes, 0))
    return volume_m3
