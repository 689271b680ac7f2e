"""What the outorga, the canals and the restrictions allow in each window of a day."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence, Set
from decimal import ROUND_DOWN, Decimal
from typing import NamedTuple

from django.db.models import Q
from django.utils.translation import gettext as _

from irrigation.district.models import Canal, Event, Outorga, OutorgaMonth, Restriction
from irrigation.district.models.events import CLOSURES
from irrigation.district.operating_day import OperatingDay
from irrigation.district.rules.pace import Pace, pace_of
from irrigation.formatting.dates import date_text
from irrigation.formatting.translatable import translatable
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.clock_ranges import minutes_in
from irrigation.spreadsheets.flow_and_power import FINEST, M3H_IN

UNLIMITED = Decimal(10**10)
ALL_DAY_HOURS = 24
Kind = Restriction.Kind


class CanalLimits(NamedTuple):
    id: int
    name: str
    parent_id: int | None
    flows: list[Decimal]


class HoursADay(NamedTuple):
    """An outorga that may be drawn on in only some of the day's windows, and what there is to choose them from."""

    most: int  # windows
    flows: list[Decimal]  # of each window, if it is opened
    prices: dict[int, Decimal]  # of the windows that could be

    def cheapest(self, among: Iterable[int], spent: Set[int] = frozenset(), kept: Set[int] = frozenset()) -> set[int]:
        """Choose the windows to open: those `spent` already, then the `kept` ones, then the cheapest.

        Among equals, the nearest to those chosen comes first, and then the latest.
        """
        chosen = set(spent)
        candidates = (self.prices.keys() & set(among)) - spent

        def rank(window: int) -> tuple[bool, Decimal, int, int]:
            distance = min((abs(window - chosen_window) for chosen_window in chosen), default=0)
            return window not in kept, self.prices[window], distance, -window

        while candidates and len(chosen) < self.most:
            best = min(candidates, key=rank)
            chosen.add(best)
            candidates.remove(best)
        return chosen

    def flows_if_open(self, windows: Set[int]) -> list[Decimal]:
        """Return each window's flow when only these windows are open."""
        return [flow if window in windows else Decimal(0) for window, flow in enumerate(self.flows)]


class Limits(NamedTuple):
    """Flows are m³/h by window. Volumes are m³ as granted, of which other days may have used some."""

    flows: list[Decimal]
    canals: list[CanalLimits]
    daily_m3: Decimal | None
    monthly_m3: Decimal | None
    yearly_m3: Decimal | None
    pace: Pace
    valid_from: dt.date | None  # of the outorga
    hours_a_day: HoursADay | None  # None where it may be drawn on all day
    restrictions: Mapping[Restriction, list[int]]  # those that hold, with their windows


class LimitRecords(NamedTuple):
    """What the limits of some days are worked out from."""

    outorgas: list[Outorga]
    canals: list[Canal]
    restrictions: list[Restriction]  # with the events that close something


def limit_records(first: OperatingDay, last: OperatingDay) -> LimitRecords:
    not_over = Q(ends=None) | Q(ends__gt=first.starts_at)
    overlapping = Restriction.objects.filter(not_over, starts__lt=last.ends_at).order_by("starts", "pk")
    closures = Event.objects.filter(kind__in=CLOSURES, starts__lt=last.ends_at, ends__gt=first.starts_at)
    return LimitRecords(
        outorgas=list(Outorga.objects.prefetch_related("months")),
        canals=list(Canal.objects.all()),
        restrictions=[*overlapping, *(closure.as_restriction() for closure in closures)],
    )


def day_limits(
    day: OperatingDay,
    prices: Sequence[Decimal | None],
    flow_m3h: Decimal | None = None,
    records: LimitRecords | None = None,
) -> Limits:
    """Return the day's limits. Raises RefusalError if it has no outorga.

    `prices` is None for a window in which no pump may run. `flow_m3h` stands in for the outorga's. A caller with many
    days reads their `records` once.
    """
    outorgas, canals, all_restrictions = records or limit_records(day, day)
    grant = _grant_on(day.date, outorgas)
    if grant is None:
        raise RefusalError(translatable(lambda: _("No outorga is valid on %(date)s.") % {"date": date_text(day.date)}))
    # The hours after midnight take the flow of their own date, which is how it is granted.
    window_dates = [day.clock(window).date() for window in range(day.window_count)]
    flow_by_date = {date: _granted_flow(_grant_on(date, outorgas), flow_m3h) for date in set(window_dates)}
    granted_flows = [flow_by_date[date] for date in window_dates]

    restrictions = _restrictions_on(day, all_restrictions)
    flows = _restricted_flows(granted_flows, restrictions, canal_id=None)
    open_prices = {window: price for window, price in enumerate(prices) if price is not None and flows[window]}
    hours_a_day = HoursADay(grant.hours_a_day * day.windows_an_hour, flows, open_prices)
    is_all_day = grant.hours_a_day == ALL_DAY_HOURS
    open_windows = set(open_prices) if is_all_day else hours_a_day.cheapest(open_prices)
    return Limits(
        flows=hours_a_day.flows_if_open(open_windows),
        canals=[_canal_limits(canal, day, restrictions) for canal in canals],
        daily_m3=_daily_volume_m3(grant, granted_flows, restrictions),
        monthly_m3=grant.monthly_m3,
        yearly_m3=grant.outorga.yearly_m3,
        pace=pace_of(grant.outorga, day.date.year),
        valid_from=grant.outorga.valid_from,
        hours_a_day=None if is_all_day else hours_a_day,
        restrictions=restrictions,
    )


def _grant_on(date: dt.date, outorgas: list[Outorga]) -> OutorgaMonth | None:
    outorga = Outorga.in_force(outorgas, date)
    if outorga is None:
        return None
    return next((grant for grant in outorga.months.all() if grant.month == date.month), None)


def _granted_flow(grant: OutorgaMonth | None, stand_in_m3h: Decimal | None) -> Decimal:
    if grant is None or not grant.hours_a_day:
        return Decimal(0)
    if stand_in_m3h is not None:
        return stand_in_m3h
    return (grant.flow * M3H_IN[grant.outorga.unit]).quantize(FINEST, ROUND_DOWN)


def _restrictions_on(day: OperatingDay, restrictions: Iterable[Restriction]) -> dict[Restriction, list[int]]:
    return {restriction: windows for restriction in restrictions if (windows := restricted_windows(restriction, day))}


def _canal_limits(canal: Canal, day: OperatingDay, restrictions: Mapping[Restriction, list[int]]) -> CanalLimits:
    capacity = UNLIMITED if canal.capacity_m3h is None else canal.capacity_m3h
    flows = _restricted_flows([capacity] * day.window_count, restrictions, canal.pk)
    return CanalLimits(canal.pk, canal.name, canal.parent_id, flows)


def _daily_volume_m3(
    grant: OutorgaMonth, granted_flows: list[Decimal], restrictions: Iterable[Restriction]
) -> Decimal | None:
    """Return the day's volume after its strictest cut. Where none is granted, a cut is of what the flow would give."""
    uncut_m3 = max(granted_flows) * grant.hours_a_day if grant.daily_m3 is None else grant.daily_m3
    cut_volumes = [
        _after_cut(uncut_m3, restriction).quantize(FINEST, ROUND_DOWN)
        for restriction in restrictions
        if restriction.kind == Kind.VOLUME_CUT
    ]
    return min(cut_volumes, default=grant.daily_m3)


def _after_cut(whole: Decimal, cut: Restriction) -> Decimal:
    return whole * (100 - (cut.amount or 0)) / 100


def _restricted_flows(
    flows: list[Decimal], restrictions: Mapping[Restriction, list[int]], canal_id: int | None
) -> list[Decimal]:
    """Return the flows under a canal's restrictions, or the district's. The strictest holds: cuts are not added up."""
    limits = list(flows)
    for restriction, windows in restrictions.items():
        if restriction.canal_id != canal_id or restriction.kind == Kind.VOLUME_CUT:
            continue
        amount = restriction.amount or Decimal(0)
        for window in windows:
            limit = _after_cut(flows[window], restriction) if restriction.kind == Kind.FLOW_CUT else amount
            limits[window] = min(limits[window], limit.quantize(FINEST, ROUND_DOWN))
    return limits


def restricted_windows(restriction: Restriction, day: OperatingDay) -> list[int]:
    """Return the windows that it touches. A cut in volume holds all day if it touches half of them, else not at all."""
    touched = [window for window in range(day.window_count) if _touches(restriction, day, window)]
    if restriction.kind != Kind.VOLUME_CUT:
        return touched
    covers_half_the_day = 2 * len(touched) >= day.window_count
    return list(range(day.window_count)) if covers_half_the_day else []


def _touches(restriction: Restriction, day: OperatingDay, window: int) -> bool:
    ends = restriction.ends or day.ends_at
    is_in_period = restriction.starts < day.edge(window + 1) and day.edge(window) < ends
    is_on_weekday = restriction.weekday in (None, day.clock(window).weekday())
    is_in_hours = not minutes_in(restriction.hours).isdisjoint(day.minutes(window))
    return is_in_period and is_on_weekday and is_in_hours
