"""Whether a request for time can be promised: against the pump, the quota, the canals and the outorga.

What no decision could change refuses it. Where it could be served only at other lots' expense, an operator decides.
"""

import datetime as dt
import math
from collections.abc import Callable, Set
from functools import cached_property, partial
from typing import NamedTuple

from irrigation.district.models import District, WaterRequest
from irrigation.district.operating_day import month_of
from irrigation.district.planned_demand import minutes_after
from irrigation.refusal import RefusalError
from irrigation.spreadsheets.clock_ranges import MINUTES_A_DAY
from scheduling.farmers.requests import reasons
from scheduling.farmers.requests.expected_demand import Minutes
from scheduling.farmers.requests.request_scope import Group, Limit, RequestScope
from scheduling.farmers.requests.trial import DayTrial, day_trials
from scheduling.farmers.requests.volume_judge import VolumeJudge
from scheduling.models import ServiceOrder
from scheduling.planning.quotas import quota_left
from scheduling.planning.volume_left import day_allowance
from scheduling.solver.times import HOUR, minutes_of

MOST_SECTORS_A_TRIAL = 40  # more than these under one limit are judged by their volume
NOISE_M3 = 1e-3

State = WaterRequest.State


class Answer(NamedTuple):
    state: State
    reason: str  # `translatable`
    is_promised_to_others: bool = False  # the room that it needs


def check_room(district: District, request: WaterRequest, now: dt.datetime) -> Answer:
    """The caller holds the district's lock until it has stored the answer, so that no room is given twice."""
    scope = RequestScope(district, request, now)
    if request.sector_id not in scope.expected.sectors:
        return Answer(State.REFUSED, reasons.suspended())
    if reason := _quota_reason(scope):
        return Answer(State.REFUSED, reason)
    answer = Answer(State.ACCEPTED, reasons.there_is_room())
    tried: dict[object, Minutes] = {}  # most days are alike
    by_volume = VolumeJudge(scope)
    try:
        for trial in day_trials(district, scope.dates, now):
            of_the_day = _DayCheck(scope, trial, tried, by_volume).answer()
            if of_the_day and of_the_day.state == State.REFUSED:
                return of_the_day
            if of_the_day and answer.state == State.ACCEPTED:
                answer = of_the_day
    except RefusalError as no_rules:
        return Answer(State.REFUSED, no_rules.args[0])
    return answer


def _quota_reason(scope: RequestScope) -> str:
    """Blank if the quota covers the request, and all else that the lot will have asked by then."""
    property_id = scope.request.property_id
    sector_ids = scope.expected.sector_ids_by_property[property_id]
    for first, last in sorted({month_of(date) for date in scope.dates}):
        left = quota_left(first, property_id)
        if left is None:
            break
        orders = ServiceOrder.objects.filter(
            property=property_id, schedule__is_current=True, schedule__date__range=(first, last)
        )
        issued_m3 = {date: float(m3) for date, m3 in orders.values_list("schedule__date", "volume_m3")}
        left_m3 = max(float(left) - issued_m3.get(first, 0), 0)
        needed_m3 = 0.0
        for date in scope.dates_at_stake:
            if not first <= date <= last:
                continue
            day = scope.after(date)
            # What an issued day left unserved will not be drawn, unless it was promised.
            if date not in issued_m3 or not day.promised.isdisjoint(sector_ids):
                needed_m3 += max(day.volume_m3(sector_ids) - issued_m3.get(date, 0), 0)
        if needed_m3 > left_m3 + NOISE_M3:
            return reasons.over_quota(needed_m3, left_m3)
    return ""


class _DayCheck:
    def __init__(
        self, scope: RequestScope, trial: DayTrial, tried: dict[object, Minutes], by_volume: VolumeJudge
    ) -> None:
        assert scope.request.sector_id
        self.scope = scope
        self.tried = tried
        self.by_volume = by_volume
        self.trial = trial
        self.date = trial.date
        self.sectors = scope.expected.sectors
        self.sector_id = scope.request.sector_id
        self.sector = self.sectors[self.sector_id]
        self.before = scope.expected.on(self.date)
        self.after = scope.after(self.date)
        self.served_first = scope.with_priority | self.after.promised

    def answer(self) -> Answer | None:
        """None if there is room."""
        if reason := self._closure_reason():
            return Answer(State.REFUSED, reason)
        if minutes_after(self.trial.district, self.scope.request, self.before.minutes(self.sector_id)) > MINUTES_A_DAY:
            return Answer(State.REFUSED, reasons.pump_is_full(self.date))
        if self.trial.schedule and (self._is_issued_already() or self._fits_beside_the_other_orders()):
            return None
        if not self._fits(self._on_its_pump(), self._unserved_alone):
            return Answer(State.REFUSED, reasons.pump_is_full(self.date))
        short = self._limit_short_for_all()
        if not short and not self.trial.schedule:
            return None
        if promised := self._limit_short_for_promises():
            return Answer(
                State.REFUSED, reasons.promised_to_others(self.date, promised.canal), is_promised_to_others=True
            )
        reason = reasons.short_of_water(self.date, short.canal) if short else reasons.would_move_others(self.date)
        return Answer(State.PENDING, reason)

    def _closure_reason(self) -> str:
        if any(event.first_day <= self.date <= event.last_day for event in self.scope.call_offs):
            return reasons.called_off(self.date)
        for limit in reversed(self.scope.limits):
            if max(self.trial.flows(limit.canal_id)) < self.sector.flow_m3h:
                return reasons.cannot_carry(self.date, limit.canal)
        return ""

    def _is_issued_already(self) -> bool:
        """Whether the sector's order holds as much as it now asks, and nothing has given that back."""
        issued = self.trial.issued([self.sector_id]).get(self.sector_id)
        held = min(minutes_of(issued.blocks), self.before.minutes(self.sector_id)) if issued else 0
        return self.after.minutes(self.sector_id) <= held

    def _on_its_pump(self) -> set[int]:
        of_the_lot = self.scope.expected.sector_ids_by_property[self.sector.property_id]
        pump = self.sector.pump.casefold()
        return {self.sector_id} | {pk for pk in of_the_lot if pump and self.sectors[pk].pump.casefold() == pump}

    def _fits_beside_the_other_orders(self) -> bool:
        """Lots whose requests are accepted, and not in the orders yet, are placed with it."""
        waiting = WaterRequest.objects.filter(awaits_replan=True, first_day__lte=self.date, last_day__gte=self.date)
        property_ids = {self.sector.property_id, *waiting.values_list("property", flat=True)}
        by_property = self.scope.expected.sector_ids_by_property
        sector_ids = {pk for property_id in property_ids for pk in by_property[property_id]}
        return self._fits(sector_ids, partial(self.trial.unserved_in_the_room_left, allowed_m3=self._allowed_m3))

    def _unserved_alone(self, minutes: Minutes, first: Set[int]) -> Minutes:
        key = self.trial.conditions, frozenset(minutes.items()), frozenset(first)
        if key not in self.tried:
            self.tried[key] = self.trial.unserved_alone(minutes, first)
        return self.tried[key]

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

    def _limit_short_for_all(self) -> Limit | None:
        volume_m3 = sum(self.after.volume_by_canal().values())
        for limit, group in zip(self.scope.limits, self.scope.everyone_by_limit, strict=True):
            if not self._has_room(limit, group, volume_m3):
                return limit
        return None

    def _limit_short_for_promises(self) -> Limit | None:
        """With only the sectors that are served first."""
        for limit in self.scope.limits:
            group = self.scope.group(limit, self.served_first)
            if not self._has_room(limit, group, self.after.volume_m3(group.sector_ids)):
                return limit
        return None

    def _has_room(self, limit: Limit, group: Group, volume_m3: float) -> bool:
        """Only the outorga limits the volume."""
        if limit.canal_id is None and volume_m3 > self._allowed_m3 + NOISE_M3:
            return False
        open_flows = [flow for flow in self.trial.flows(limit.canal_id)[self.trial.begun :] if flow]
        if group.flow_m3h <= min(open_flows, default=0):
            return True
        if len(group.sector_ids) <= MOST_SECTORS_A_TRIAL:
            return self._fits(set(group.sector_ids), self._unserved_alone)
        return self.by_volume.has_room(self.trial, self.after, limit, group)

    @cached_property
    def _allowed_m3(self) -> float:
        limits = self.trial.rules.limits
        is_shared_by_days = limits.monthly_m3 is not None or limits.yearly_m3 is not None
        allowed = day_allowance(self.date, limits, self.scope.expected_m3 if is_shared_by_days else None).volume_m3
        return math.inf if allowed is None else float(allowed)
