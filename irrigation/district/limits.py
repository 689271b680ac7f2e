"""What the outorga, the canals and the restrictions allow in each window of a day."""

import datetime as dt
from collections.abc import Sequence
from decimal import ROUND_DOWN, Decimal
from typing import NamedTuple

from django.db.models import Q
from django.utils.translation import gettext as _

from irrigation.district.days import OperatingDay
from irrigation.district.models import Canal, Outorga, OutorgaMonth, Restriction
from irrigation.refusal import RefusalError
from irrigation.tables.hours import minutes_in
from irrigation.tables.pumps import FINEST, M3H_IN

UNLIMITED = Decimal(10**10)
Kind = Restriction.Kind


class CanalLimits(NamedTuple):
    id: int
    name: str
    parent_id: int | None
    flows: list[Decimal]


class Limits(NamedTuple):
    """Flows are m³/h by window. Volumes are m³ as granted, of which other days may have used some."""

    flows: list[Decimal]
    canals: list[CanalLimits]
    daily_m3: Decimal | None
    monthly_m3: Decimal | None
    yearly_m3: Decimal | None
    valid_from: dt.date | None


def day_limits(day: OperatingDay, prices: Sequence[Decimal | None], flow_m3h: Decimal | None = None) -> Limits:
    """`prices` is None for a window in which no pump may run. `flow_m3h` stands in for the outorga's."""
    outorgas = list(Outorga.objects.prefetch_related("months"))
    grant = _grant(outorgas, day.date)
    if grant is None:
        raise RefusalError(_("No outorga is valid on %(date)s.") % {"date": day.date})
    # The hours after midnight take the flow of their own date, which is how it is granted.
    grants = [_grant(outorgas, day.clock(window).date()) for window in range(day.window_count)]
    granted = [
        (_flow(each) if flow_m3h is None else flow_m3h) if each and each.hours_a_day else Decimal(0) for each in grants
    ]
    not_over = Q(ends=None) | Q(ends__gt=day.starts_at)
    restrictions = list(Restriction.objects.filter(not_over, starts__lt=day.ends_at))
    flows = _restricted(granted, restrictions, None, day)
    is_open = _cheapest([price if flow else None for price, flow in zip(prices, flows, strict=True)], grant.hours_a_day)
    canals = [
        CanalLimits(
            canal.pk,
            canal.name,
            canal.parent_id,
            _restricted(
                [UNLIMITED if canal.capacity_m3h is None else canal.capacity_m3h] * len(flows),
                restrictions,
                canal.pk,
                day,
            ),
        )
        for canal in Canal.objects.all()
    ]
    whole = max(granted) * grant.hours_a_day if grant.daily_m3 is None else grant.daily_m3
    cuts = [
        (whole * (100 - (each.amount or 0)) / 100).quantize(FINEST, ROUND_DOWN)
        for each in restrictions
        if each.kind == Kind.VOLUME_CUT and 2 * len(_windows(each, day)) > day.window_count - 1
    ]
    return Limits(
        [flow if window in is_open else Decimal(0) for window, flow in enumerate(flows)],
        canals,
        min(cuts, default=grant.daily_m3),
        grant.monthly_m3,
        grant.outorga.yearly_m3,
        grant.outorga.valid_from,
    )


def _grant(outorgas: list[Outorga], date: dt.date) -> OutorgaMonth | None:
    outorga = Outorga.in_force(outorgas, date)
    return next((each for each in outorga.months.all() if each.month == date.month), None) if outorga else None


def _flow(grant: OutorgaMonth) -> Decimal:
    return (grant.flow * M3H_IN[grant.outorga.unit]).quantize(FINEST, ROUND_DOWN)


def hours_a_day(day: OperatingDay) -> int:
    """In how many of the day's windows the outorga may be drawn on."""
    grant = _grant(list(Outorga.objects.prefetch_related("months")), day.date)
    return day.window_count if grant is None or grant.hours_a_day == 24 else grant.hours_a_day


def _restricted(
    flows: list[Decimal], restrictions: list[Restriction], canal_id: int | None, day: OperatingDay
) -> list[Decimal]:
    """Where several hold, the strictest does: two cuts are not added up."""
    limits = list(flows)
    for each in restrictions:
        for window in _windows(each, day) if each.canal_id == canal_id and each.kind != Kind.VOLUME_CUT else ():
            amount = each.amount or Decimal(0)
            limit = flows[window] * (100 - amount) / 100 if each.kind == Kind.FLOW_CUT else amount
            limits[window] = min(limits[window], limit.quantize(FINEST, ROUND_DOWN))
    return limits


def _windows(restriction: Restriction, day: OperatingDay) -> list[int]:
    """Those that it touches."""
    return [
        window
        for window in range(day.window_count)
        if restriction.starts < day.edge(window + 1) and day.edge(window) < (restriction.ends or day.ends_at)
        if restriction.weekday in (None, day.clock(window).weekday())
        if not minutes_in(restriction.hours).isdisjoint(day.minutes(window))
    ]


def _cheapest(prices: Sequence[Decimal | None], hours_a_day: int) -> set[int]:
    """The windows in which to use the outorga's hours a day: the cheapest, and among equals those beside the rest."""
    left = {window: price for window, price in enumerate(prices) if price is not None}
    if hours_a_day == 24:
        return set(left)
    chosen: set[int] = set()
    while left and len(chosen) < hours_a_day:
        best = min(left, key=lambda each: (left[each], min((abs(each - other) for other in chosen), default=0), -each))
        chosen.add(best)
        del left[best]
    return chosen
