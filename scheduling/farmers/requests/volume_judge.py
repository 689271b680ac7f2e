"""Put a request's days to `volume_fit`. The register is read once, and days that are alike share their answer."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from django.db.models import Q

from irrigation.district.models import Property, Sector
from irrigation.district.models.discount_hours import tariff_name_on
from irrigation.district.rules.day_rules import allowed_windows
from irrigation.district.rules.prices import DEFAULT_TARIFF
from scheduling.farmers.requests.expected_demand import ExpectedDay
from scheduling.farmers.requests.request_scope import Group, Limit, RequestScope
from scheduling.farmers.requests.trial import DayTrial
from scheduling.farmers.requests.volume_fit import ANY_HOURS, AllowedHours, PumpsUnderALimit

HOURS_FIELDS = "allowed_hours", "property__allowed_hours", "crop__allowed_hours"


class _Judged(NamedTuple):
    conditions: object
    day: ExpectedDay
    has_room: bool


class VolumeJudge:
    def __init__(self, scope: RequestScope) -> None:
        self.scope = scope
        self._pumps: dict[object, PumpsUnderALimit] = {}
        self._judged: dict[object, list[_Judged]] = {}

    def has_room(self, trial: DayTrial, day: ExpectedDay, limit: Limit, group: Group) -> bool:
        judged = self._judged.setdefault((limit.canal_id, tuple(group.sector_ids)), [])
        for earlier in judged:
            if earlier.conditions == trial.conditions and earlier.day.asks_the_same_as(day):
                return earlier.has_room
        judged.append(_Judged(trial.conditions, day, self._judge(trial, day, limit, group)))
        return judged[-1].has_room

    def _judge(self, trial: DayTrial, day: ExpectedDay, limit: Limit, group: Group) -> bool:
        assert self.scope.request.sector_id
        key = tuple(group.sector_ids), trial.tariff_period if trial.has_a_tariff_with_fewer_hours else None
        if key not in self._pumps:
            self._pumps[key] = PumpsUnderALimit(group.sector_ids, day.sectors, self._hours_by_sector(trial))
        pumps = self._pumps[key]
        flows_m3h = [0] * trial.begun + trial.flows(limit.canal_id)[trial.begun :]
        allowed = [_windows(trial, hours) for hours in pumps.distinct_hours]
        return pumps.has_room_for(self.scope.request.sector_id, day, flows_m3h, allowed, trial.rules.day.window_minutes)

    @cached_property
    def _own_hours(self) -> dict[int, AllowedHours]:
        """Of the sectors that have any."""
        has_any = Q(*[(f"{field}__gt", "") for field in HOURS_FIELDS], _connector=Q.OR)
        rows = Sector.objects.filter(has_any).values_list("pk", *HOURS_FIELDS)
        return {row[0]: AllowedHours(clock_ranges=row[1:]) for row in rows}

    def _hours_by_sector(self, trial: DayTrial) -> dict[int, AllowedHours]:
        if not trial.has_a_tariff_with_fewer_hours:
            return self._own_hours
        tariffs = dict(Property.objects.values_list("pk", tariff_name_on(trial.date)))
        return {
            pk: AllowedHours(self._own_hours.get(pk, ANY_HOURS).clock_ranges, tariffs[sector.property_id])
            for pk, sector in self.scope.expected.sectors.items()
        }


def _windows(trial: DayTrial, hours: AllowedHours) -> Sequence[int]:
    tariff = hours.tariff if hours.tariff and hours.tariff in trial.rules.prices else DEFAULT_TARIFF
    windows = allowed_windows(trial.rules, tariff, hours.clock_ranges)
    return range(trial.rules.day.window_count) if windows is None else windows
