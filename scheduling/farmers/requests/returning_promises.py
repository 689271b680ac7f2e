"""A skip or a shorter time frees room, which others may be promised. Withdrawing it must not give that room twice."""

import datetime as dt
from collections.abc import Iterator
from itertools import groupby

from irrigation.district.models import District, WaterRequest
from irrigation.district.operating_day import dates_between, running_date
from scheduling.farmers.requests.expected_demand import ExpectedDemand
from scheduling.farmers.requests.room import check_room

Kind = WaterRequest.Kind


def takes_promised_water(district: District, withdrawn: WaterRequest, now: dt.datetime) -> bool:
    """Whether the lot's other promises, grown back without this request, would leave no room for someone else's."""
    returning = _returning_promises(district, withdrawn, running_date(district, now))
    return any(check_room(district, request, now).is_promised_to_others for request in returning)


def _returning_promises(district: District, withdrawn: WaterRequest, today: dt.date) -> Iterator[WaterRequest]:
    """Each as a request, never stored, for the time that its sector would then ask."""
    first = max(withdrawn.first_day, today)
    overlapping = WaterRequest.objects.accepted_between(first, withdrawn.last_day).exclude(pk=withdrawn.pk)
    promises = overlapping.filter(property=withdrawn.property_id, minutes__gt=0)
    sector_ids = [pk for pk in set(promises.values_list("sector", flat=True)) if withdrawn.sector_id in (None, pk)]
    if withdrawn.kind == Kind.EXTRA or not sector_ids:
        return
    with_it, without_it = ExpectedDemand(district, today), ExpectedDemand(district, today)
    without_it.accepted = [request for request in with_it.accepted if request != withdrawn]

    def grown_minutes(sector_id: int, date: dt.date) -> int | None:
        after = without_it.on(date)
        has_grown = sector_id in after.promised and after.minutes(sector_id) > with_it.on(date).minutes(sector_id)
        return after.minutes(sector_id) if has_grown else None

    for sector_id in sector_ids:
        minutes_by_date = {date: grown_minutes(sector_id, date) for date in dates_between(first, withdrawn.last_day)}
        for minutes, alike in groupby(minutes_by_date, key=minutes_by_date.get):
            dates = list(alike)
            if minutes:
                yield WaterRequest(
                    property=withdrawn.property,
                    sector_id=sector_id,
                    kind=Kind.SET,
                    first_day=dates[0],
                    last_day=dates[-1],
                    minutes=minutes,
                )
