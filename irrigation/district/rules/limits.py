"""What the outorga, the canals and the restrictions allow in each window of a day."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence, Set
from decimal import ROUND_DOWN, Decimal
from typing import NamedTuple

from django.db.models import Q
from django.utils.translation import gettext as _

from irrigation.district.models import Canal, Outorga, OutorgaMonth, Restriction
from irrigation.district.operating_day import OperatingDay
from irrigation.formatting.figures import date_text
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.clock_ranges import minutes_in
from irrigation.spreadsheets.flow_and_power import FINEST, M3H_IN

UNLIMITED = Decimal(10**10)
Kind = Restriction.Kind


class CanalLimits(NamedTuple):
    id: int
    name: str
    parent_id: int | None
    flows: list[Decimal]


class HoursADay(NamedTuple):
    """An outorga that may be drawn on in only some of the day's windows, and what there is to choose them from."""

    most: int
    flows: list[Decimal]  # of each window, if it is opened
    prices: dict[int, Decimal]  # of the windows that could be

    def cheapest(self, among: Iterable[int], spent: Set[int] = frozenset(), kept: Set[int] = frozenset()) -> set[int]:
        """Those `spent` already, then the `kept` ones, then the cheapest; among equals, those beside the rest."""
        chosen, left = set(spent), (self.prices.keys() & set(among)) - spent

        def rank(window: int) -> tuple[bool, Decimal, int, int]:
            distance = min((abs(window - other) for other in chosen), default=0)
            return window not in kept, self.prices[window], distance, -window

        while left and len(chosen) < self.most:
            chosen.add(min(left, key=rank))
            left -= chosen
        return chosen

    def opening(self, windows: Set[int]) -> list[Decimal]:
        return [flow if window in windows else Decimal(0) for window, flow in enumerate(self.flows)]


class Limits(NamedTuple):
    """Flows are m³/h by window. Volumes are m³ as granted, of which other days may have used some."""

    flows: list[Decimal]
    canals: list[CanalLimits]
    daily_m3: Decimal | None
    monthly_m3: Decimal | None
    yearly_m3: Decimal | None
    valid_from: dt.date | None  # of the outorga
    hours_a_day: HoursADay | None  # None where it may be drawn on all day
    restrictions: Mapping[Restriction, list[int]]  # those that hold, with their windows


def day_limits(day: OperatingDay, prices: Sequence[Decimal | None], flow_m3h: Decimal | None = None) -> Limits:
    """`prices` is None for a window in which no pump may run. `flow_m3h` stands in for the outorga's."""
    outorgas = list(Outorga.objects.prefetch_related("months"))
    grant = _grant(outorgas, day.date)
    if grant is None:
        raise RefusalError(_("No outorga is valid on %(date)s.") % {"date": date_text(day.date)})
    # The hours after midnight take the flow of their own date, which is how it is granted.
    grants = [_grant(outorgas, day.clock(window).date()) for window in range(day.window_count)]
    granted = [
        (_flow(each) if flow_m3h is None else flow_m3h) if each and each.hours_a_day else Decimal(0) for each in grants
    ]
    not_over = Q(ends=None) | Q(ends__gt=day.starts_at)
    dated = Restriction.objects.filter(not_over, starts__lt=day.ends_at).order_by("starts", "pk")
    restrictions = {restriction: windows for restriction in dated if (windows := _windows(restriction, day))}
    flows = _restricted(granted, restrictions, None)
    open_prices = {window: price for window, price in enumerate(prices) if price is not None and flows[window]}
    hours = HoursADay(grant.hours_a_day, flows, open_prices)
    is_all_day = grant.hours_a_day == 24
    canals = []
    for canal in Canal.objects.all():
        capacity = UNLIMITED if canal.capacity_m3h is None else canal.capacity_m3h
        canal_flows = _restricted([capacity] * day.window_count, restrictions, canal.pk)
        canals.append(CanalLimits(canal.pk, canal.name, canal.parent_id, canal_flows))
    whole = max(granted) * grant.hours_a_day if grant.daily_m3 is None else grant.daily_m3
    cuts = [
        (whole * (100 - (restriction.amount or 0)) / 100).quantize(FINEST, ROUND_DOWN)
        for restriction in restrictions
        if restriction.kind == Kind.VOLUME_CUT
    ]
    return Limits(
        flows=hours.opening(set(open_prices) if is_all_day else hours.cheapest(open_prices)),
        canals=canals,
        daily_m3=min(cuts, default=grant.daily_m3),
        monthly_m3=grant.monthly_m3,
        yearly_m3=grant.outorga.yearly_m3,
        valid_from=grant.outorga.valid_from,
        hours_a_day=None if is_all_day else hours,
        restrictions=restrictions,
    )


def _grant(outorgas: list[Outorga], date: dt.date) -> OutorgaMonth | None:
    outorga = Outorga.in_force(outorgas, date)
    return next((each for each in outorga.months.all() if each.month == date.month), None) if outorga else None


def _flow(grant: OutorgaMonth) -> Decimal:
    return (grant.flow * M3H_IN[grant.outorga.unit]).quantize(FINEST, ROUND_DOWN)


def _restricted(
    flows: list[Decimal], restrictions: Mapping[Restriction, list[int]], canal_id: int | None
) -> list[Decimal]:
    """Where several hold, the strictest does: two cuts are not added up."""
    limits = list(flows)
    for restriction, windows in restrictions.items():
        if restriction.canal_id != canal_id or restriction.kind == Kind.VOLUME_CUT:
            continue
        amount = restriction.amount or Decimal(0)
        for window in windows:
            limit = flows[window] * (100 - amount) / 100 if restriction.kind == Kind.FLOW_CUT else amount
            limits[window] = min(limits[window], limit.quantize(FINEST, ROUND_DOWN))
    return limits


def _windows(restriction: Restriction, day: OperatingDay) -> list[int]:
    """Those that it touches. A cut in volume holds for the whole of a day that it covers half of, or not at all."""
    touched = [
        window
        for window in range(day.window_count)
        if restriction.starts < day.edge(window + 1) and day.edge(window) < (restriction.ends or day.ends_at)
        if restriction.weekday in (None, day.clock(window).weekday())
        if not minutes_in(restriction.hours).isdisjoint(day.minutes(window))
    ]
    if restriction.kind != Kind.VOLUME_CUT:
        return touched
    return list(range(day.window_count)) if 2 * len(touched) >= day.window_count else []
