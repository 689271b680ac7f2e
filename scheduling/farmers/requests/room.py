"""Whether a request for time can be promised: against the pump, the quota, the canals and the outorga.

What no decision could change refuses it. Where it could be served only at other lots' expense, an operator decides.
"""

import datetime as dt
import math
from collections.abc import Callable, Iterable, Iterator, Set
from decimal import Decimal
from functools import cache, cached_property, partial
from typing import NamedTuple

from irrigation.district.call_offs import sector_ids_under
from irrigation.district.models import Canal, District, Event, WaterRequest
from irrigation.district.models.events import CALL_OFFS
from irrigation.district.operating_day import DAY, month_of, running_date
from irrigation.district.planned_demand import minutes_after
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.clock_ranges import MINUTES_A_DAY
from scheduling.farmers.requests import reasons
from scheduling.farmers.requests.expected_demand import ExpectedDay, ExpectedDemand, Minutes
from scheduling.farmers.requests.trial import DayTrial, day_trials
from scheduling.models import Schedule, ServiceOrder
from scheduling.planning.quotas import quota_left
from scheduling.planning.volume_left import day_allowance
from scheduling.solver.times import HOUR, minutes_of

MOST_SECTORS_A_TRIAL = 40  # more than these under one limit are judged by their volume
NOISE_M3 = 1e-3

State = WaterRequest.State


class Answer(NamedTuple):
    state: State
    reason: str  # `translatable`


class _Limit(NamedTuple):
    """A canal above the sector, or the outorga."""

    canal_id: int | None
    canal: str | None
    canal_ids: Set[int | None]  # it and all that it feeds


class _Group(NamedTuple):
    """Sectors that draw on one limit."""

    sector_ids: list[int]
    flow_m3h: float
    largest_m3h: float


def check_room(district: District, request: WaterRequest, now: dt.datetime) -> Answer:
    """The caller holds the district's lock until it has stored the answer, so that no room is given twice."""
    check = _RequestCheck(district, request, now)
    if request.sector_id not in check.expected.sectors:
        return Answer(State.REFUSED, reasons.suspended())
    if reason := check.quota_reason():
        return Answer(State.REFUSED, reason)
    answer = Answer(State.ACCEPTED, reasons.there_is_room())
    try:
        for trial in day_trials(district, check.dates, now):
            of_the_day = _DayCheck(check, trial).answer()
            if of_the_day and of_the_day.state == State.REFUSED:
                return of_the_day
            if of_the_day and answer.state == State.ACCEPTED:
                answer = of_the_day
    except RefusalError as no_rules:
        return Answer(State.REFUSED, no_rules.args[0])
    return answer


def dates_between(first: dt.date, last: dt.date) -> list[dt.date]:
    return [first + offset * DAY for offset in range((last - first).days + 1)]


class _RequestCheck:
    """What holds across days: an earlier one uses up the month's volume, and a later promise needs some of it."""

    def __init__(self, district: District, request: WaterRequest, now: dt.datetime) -> None:
        self.request = request
        self.today = running_date(district, now)
        self.dates = dates_between(max(request.first_day, self.today), request.last_day)
        self.expected = ExpectedDemand(district, self.today)
        self.after = cache(self._after)
        self.trials: dict[object, Minutes] = {}  # most days are alike

    def _after(self, date: dt.date) -> ExpectedDay:
        return self.expected.with_requests(self.expected.on(date), [self.request] if date in self.dates else [])

    @cached_property
    def limits(self) -> list[_Limit]:
        """From the lot's own canal up to the outorga."""
        canals = {canal.pk: canal for canal in Canal.objects.all()}

        def feeders(canal_id: int | None) -> Iterator[int]:
            while canal_id is not None:
                yield canal_id
                canal_id = canals[canal_id].parent_id

        path = [
            _Limit(canal_id, canals[canal_id].name, {pk for pk in canals if canal_id in feeders(pk)})
            for canal_id in feeders(self.request.property.canal_id)
        ]
        return [*path, _Limit(None, None, {None, *canals})]

    @cached_property
    def everyone_by_limit(self) -> list[_Group]:
        return [self.group(limit, self.expected.sectors) for limit in self.limits]

    def group(self, limit: _Limit, among: Iterable[int]) -> _Group:
        sectors = self.expected.sectors
        flows = {pk: sectors[pk].flow_m3h for pk in among if sectors[pk].canal_id in limit.canal_ids}
        return _Group(list(flows), sum(flows.values()), max(flows.values()))

    @cached_property
    def with_priority(self) -> set[int]:
        return {sector_id for sector_id, sector in self.expected.sectors.items() if sector.priority}

    @cached_property
    def call_offs(self) -> list[Event]:
        """Those of the request's days that are about its sector."""
        events = Event.objects.filter(kind__in=CALL_OFFS, first_day__lte=self.dates[-1], last_day__gte=self.dates[0])
        return [event for event in events if self.request.sector_id in sector_ids_under(event)]

    @cached_property
    def dates_at_stake(self) -> list[dt.date]:
        """From the running day to the last on which anything is promised."""
        promised_until = [request.applies_until for request in self.expected.accepted if request.minutes]
        last = max([self.request.last_day, *filter(None, promised_until)])
        is_running_day_planned = Schedule.objects.filter(date=self.today, is_current=True).exists()
        first = self.today if is_running_day_planned or self.today in self.dates else self.today + DAY
        return dates_between(first, last)

    @cached_property
    def expected_m3(self) -> dict[dt.date, Decimal]:
        """The whole district's, on each day at stake."""
        return {
            date: Decimal(f"{sum(self.after(date).volume_by_canal().values()):.3f}") for date in self.dates_at_stake
        }

    def quota_reason(self) -> str:
        """Blank if the quota covers the request, and all else that the lot will have asked by then."""
        property_id = self.request.property_id
        sector_ids = self.expected.sector_ids_by_property[property_id]
        for first, last in sorted({month_of(date) for date in self.dates}):
            left = quota_left(first, property_id)
            if left is None:
                break
            orders = ServiceOrder.objects.filter(
                property=property_id, schedule__is_current=True, schedule__date__range=(first, last)
            )
            issued_m3 = {date: float(m3) for date, m3 in orders.values_list("schedule__date", "volume_m3")}
            left_m3 = max(float(left) - issued_m3.get(first, 0), 0)
            needed_m3 = sum(
                max(self.after(date).volume_m3(sector_ids) - issued_m3.get(date, 0), 0)
                for date in self.dates_at_stake
                if first <= date <= last
            )
            if needed_m3 > left_m3 + NOISE_M3:
                return reasons.over_quota(needed_m3, left_m3)
        return ""


class _DayCheck:
    def __init__(self, check: _RequestCheck, trial: DayTrial) -> None:
        assert check.request.sector_id
        self.check = check
        self.trial = trial
        self.date = trial.date
        self.sectors = check.expected.sectors
        self.sector_id = check.request.sector_id
        self.sector = self.sectors[self.sector_id]
        self.before = check.expected.on(self.date)
        self.after = check.after(self.date)
        self.served_first = check.with_priority | self.after.promised

    def answer(self) -> Answer | None:
        """None if there is room."""
        if reason := self._closure_reason():
            return Answer(State.REFUSED, reason)
        if minutes_after(self.trial.district, self.check.request, self.before.minutes(self.sector_id)) > MINUTES_A_DAY:
            return Answer(State.REFUSED, reasons.pump_is_full(self.date))
        if self.trial.schedule and (self._is_issued_already() or self._fits_beside_the_other_orders()):
            return None
        if not self._fits(self._on_its_pump(), self._unserved_alone):
            return Answer(State.REFUSED, reasons.pump_is_full(self.date))
        short = self._limit_short_for_all()
        if not short and not self.trial.schedule:
            return None
        if promised := self._limit_short_for_promises():
            return Answer(State.REFUSED, reasons.promised_to_others(self.date, promised.canal))
        reason = reasons.short_of_water(self.date, short.canal) if short else reasons.would_move_others(self.date)
        return Answer(State.PENDING, reason)

    def _closure_reason(self) -> str:
        if any(event.first_day <= self.date <= event.last_day for event in self.check.call_offs):
            return reasons.called_off(self.date)
        for limit in reversed(self.check.limits):
            if max(self.trial.flows(limit.canal_id)) < self.sector.flow_m3h:
                return reasons.cannot_carry(self.date, limit.canal)
        return ""

    def _is_issued_already(self) -> bool:
        """Whether the sector's order holds as much as it now asks, and nothing has given that back."""
        issued = self.trial.issued([self.sector_id]).get(self.sector_id)
        held = min(minutes_of(issued.blocks), self.before.minutes(self.sector_id)) if issued else 0
        return self.after.minutes(self.sector_id) <= held

    def _on_its_pump(self) -> set[int]:
        of_the_lot = self.check.expected.sector_ids_by_property[self.sector.property_id]
        pump = self.sector.pump.casefold()
        return {self.sector_id} | {pk for pk in of_the_lot if pump and self.sectors[pk].pump.casefold() == pump}

    def _fits_beside_the_other_orders(self) -> bool:
        """Lots whose requests are accepted, and not in the orders yet, are placed with it."""
        waiting = WaterRequest.objects.filter(awaits_replan=True, first_day__lte=self.date, last_day__gte=self.date)
        property_ids = {self.sector.property_id, *waiting.values_list("property", flat=True)}
        by_property = self.check.expected.sector_ids_by_property
        sector_ids = {pk for property_id in property_ids for pk in by_property[property_id]}
        return self._fits(sector_ids, partial(self.trial.unserved_in_the_room_left, allowed_m3=self._allowed_m3))

    def _unserved_alone(self, minutes: Minutes, first: Set[int]) -> Minutes:
        key = self.trial.conditions, frozenset(minutes.items()), frozenset(first)
        if key not in self.check.trials:
            self.check.trials[key] = self.trial.unserved_alone(minutes, first)
        return self.check.trials[key]

    def _fits(self, sector_ids: Set[int], unserved: Callable[[Minutes, Set[int]], Minutes]) -> bool:
        """Whether the sector gets all that it asks, and the others lack no more than they would without the request."""
        first = self.served_first & sector_ids
        lacking = unserved(self.after.minutes_of(sector_ids), first)
        if not lacking or self.sector_id in lacking:
            return not lacking
        without = unserved(self.before.minutes_of(sector_ids), first - {self.sector_id})

        def loss_m3(group: Set[int]) -> float:
            others = group - {self.sector_id}
            return sum(self.sectors[pk].flow_m3h * (lacking.get(pk, 0) - without.get(pk, 0)) for pk in others) / HOUR

        return max(loss_m3(first), loss_m3(sector_ids)) <= NOISE_M3

    def _limit_short_for_all(self) -> _Limit | None:
        by_canal = self.after.volume_by_canal()
        for limit, group in zip(self.check.limits, self.check.everyone_by_limit, strict=True):
            if not self._has_room(limit, group, sum(by_canal[canal_id] for canal_id in limit.canal_ids)):
                return limit
        return None

    def _limit_short_for_promises(self) -> _Limit | None:
        """With only the sectors that are served first."""
        for limit in self.check.limits:
            group = self.check.group(limit, self.served_first)
            if not self._has_room(limit, group, self.after.volume_m3(group.sector_ids)):
                return limit
        return None

    def _has_room(self, limit: _Limit, group: _Group, volume_m3: float) -> bool:
        if limit.canal_id is None and volume_m3 > self._allowed_m3 + NOISE_M3:
            return False
        open_flows = [flow for flow in self.trial.flows(limit.canal_id)[self.trial.begun :] if flow]
        if group.flow_m3h <= min(open_flows, default=0):
            return True
        if len(group.sector_ids) <= MOST_SECTORS_A_TRIAL:
            return self._fits(set(group.sector_ids), self._unserved_alone)
        # However pumps are packed into a window, less than the largest flow need be left unused.
        usable_m3h = sum(max(flow - group.largest_m3h, 0) for flow in open_flows)
        return volume_m3 <= usable_m3h * self.trial.rules.day.window_minutes / HOUR

    @cached_property
    def _allowed_m3(self) -> float:
        limits = self.trial.rules.limits
        is_shared_by_days = limits.monthly_m3 is not None or limits.yearly_m3 is not None
        allowed = day_allowance(self.date, limits, self.check.expected_m3 if is_shared_by_days else None).volume_m3
        return math.inf if allowed is None else float(allowed)
