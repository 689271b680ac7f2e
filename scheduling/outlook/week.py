"""Each of the next seven days' demand against the outorga and the canals."""

import datetime as dt
from collections import defaultdict
from decimal import Decimal
from typing import NamedTuple

from django.db import models
from django.utils.translation import gettext_lazy as _

from irrigation.district.models import District
from irrigation.district.operating_day import DAY, operating_day
from irrigation.district.rules.day_rules import DayRules, day_rules
from irrigation.district.rules.limits import UNLIMITED, CanalLimits
from irrigation.refusal import RefusalError
from scheduling.models import Schedule
from scheduling.outlook.capacity import DayLoad, LimitLoad, day_load
from scheduling.outlook.day_needs import WeekNeeds
from scheduling.outlook.expected_demand import DemandForecast
from scheduling.outlook.pump_needs import CanalId, Network, PumpNeed
from scheduling.planning.day_problem import without_hours_a_day
from scheduling.planning.input_digests import changed_inputs, day_inputs
from scheduling.planning.volume_left import Allowance, day_allowance

DAYS_AHEAD = 7
NEGLIGIBLE = 0.01  # of the demand: a doubt about less than this is not worth an operator's time
LEAST_SHORT_M3 = 0.5


class Verdict(models.TextChoices):
    SHORT = "short", _("Does not fit")
    TIGHT = "tight", _("Tight")
    FITS = "fits", _("Fits")
    UNKNOWN = "unknown", _("Not known")


class Cause(models.TextChoices):
    VOLUME = "volume", _("the outorga's volume")
    PACE = "pace", _("the outorga's pace")
    FLOW = "flow", _("the outorga's flow")
    CANAL = "canal", _("canals")
    HOURS = "hours", _("too few hours for some pumps")


class CanalDay(NamedTuple):
    id: int
    name: str
    verdict: Verdict
    asked_m3: float
    capacity_m3: float | None  # None where it has no limit of its own
    short_m3: float  # at least


class DayOutlook(NamedTuple):
    date: dt.date
    verdict: Verdict
    is_issued: bool = False
    missing: str = ""  # why nothing is known of it
    assumed_from: dt.date | None = None
    asked_m3: float | None = None  # within the quotas
    over_quota_m3: float = 0
    capacity_m3: float | None = None  # the least of the outorga's flow in its open hours, and its volume
    short_m3: float = 0  # at least
    causes: tuple[Cause, ...] = ()
    canals: tuple[CanalDay, ...] = ()  # the shortest first

    def short_by(self, short_m3: float) -> "DayOutlook":
        """A pump here and there that asks for too many hours only makes the day tight, or every day would be short."""
        is_clear = short_m3 > NEGLIGIBLE * (self.asked_m3 or 0) or Cause.CANAL in self.causes
        return self._replace(verdict=Verdict.SHORT if is_clear else Verdict.TIGHT, short_m3=short_m3)


def week_ahead(district: District, running: dt.date) -> list[DayOutlook]:
    """The days after the running one. Each day leaves the next less of the outorga's volume and of the quotas."""
    week = _Week(district)
    if Schedule.objects.current(running) is None:  # it may yet take its water
        week.day(running)
    return [week.day(running + number * DAY) for number in range(1, DAYS_AHEAD + 1)]


class _Week:
    def __init__(self, district: District) -> None:
        self.district = district
        self.forecast = DemandForecast(district)
        self.needs = WeekNeeds(district)
        self.expected_m3: dict[dt.date, Decimal] = {}
        self.last_load: tuple[object, DayLoad] | None = None

    def day(self, date: dt.date) -> DayOutlook:
        issued = Schedule.objects.current(date)
        day = issued.day if issued else operating_day(self.district, date)
        demand = self.forecast.on(day)
        if demand is None:
            return DayOutlook(date, Verdict.UNKNOWN, issued is not None, missing=str(_("There is no demand yet.")))
        try:
            rules = day_rules(self.district, day)
        except RefusalError as refusal:
            return DayOutlook(date, Verdict.UNKNOWN, issued is not None, missing=str(refusal))

        all_open = without_hours_a_day(rules) if rules.limits.hours_a_day else rules
        needs = self.needs.on(all_open, demand.by_sector)
        load = self._load(needs.pumps, rules, all_open)
        allowance = day_allowance(date, rules.limits, self.expected_m3)
        outlook = _outlook(date, load, allowance, rules.limits.canals)
        outlook = outlook._replace(assumed_from=demand.assumed_from, over_quota_m3=needs.over_quota_m3)
        if issued is not None:
            return self._as_issued(outlook, issued, rules)
        asked_m3 = outlook.asked_m3 or 0
        self.expected_m3[date] = round(Decimal(asked_m3 - outlook.short_m3), 3)
        self.needs.take_from_quotas(date, needs, served_share=1 - outlook.short_m3 / asked_m3 if asked_m3 else 0)
        return outlook

    def _as_issued(self, outlook: DayOutlook, issued: Schedule, rules: DayRules) -> DayOutlook:
        """A plan that serves everyone settles the doubts, unless something has changed since."""
        outlook = outlook._replace(is_issued=True)
        if short_m3 := max(outlook.short_m3, float(issued.unserved_m3)):
            return outlook.short_by(short_m3)
        if outlook.verdict == Verdict.FITS or changed_inputs(issued.inputs, day_inputs(self.district, rules)):
            return outlook
        canals = tuple(canal._replace(verdict=Verdict.FITS) for canal in outlook.canals)
        return outlook._replace(verdict=Verdict.FITS, canals=canals)

    def _load(self, pumps: list[PumpNeed], rules: DayRules, all_open: DayRules) -> DayLoad:
        """One day is often just like the one before."""
        hours = rules.limits.hours_a_day
        most_windows = hours.most if hours else rules.day.window_count
        inputs = pumps, _network(all_open, most_windows), _network(rules, most_windows)
        if self.last_load is None or self.last_load[0] != inputs:
            self.last_load = inputs, day_load(*inputs)
        return self.last_load[1]


def _network(rules: DayRules, most_windows: int) -> Network:
    branches: dict[CanalId, list[CanalLimits]] = defaultdict(list)
    for canal in rules.limits.canals:
        branches[canal.parent_id].append(canal)
    downstream = list(branches[None])
    for canal in downstream:  # which grows as it is read
        downstream += branches[canal.id]
    flows: dict[CanalId, list[float]] = {None: list(map(float, rules.limits.flows))}
    flows |= {canal.id: list(map(float, canal.flows)) for canal in downstream}
    parents = {canal.id: canal.parent_id for canal in downstream}
    return Network(flows, parents, rules.day.window_minutes, most_windows)


def _outlook(date: dt.date, load: DayLoad, allowance: Allowance, canals: list[CanalLimits]) -> DayOutlook:
    whole = load.limits[None]
    volume_m3 = float("inf" if allowance.volume_m3 is None else allowance.volume_m3)
    over_volume_m3 = whole.asked_m3 - volume_m3
    short_m3 = max(load.short_m3, over_volume_m3)
    canal_days = sorted((_canal_day(canal, load.limits[canal.id]) for canal in canals), key=worst_first)
    is_a_cause = {
        Cause.PACE if allowance.is_paced else Cause.VOLUME: over_volume_m3 >= LEAST_SHORT_M3,
        Cause.FLOW: whole.short_m3 >= LEAST_SHORT_M3,
        Cause.CANAL: any(canal.verdict == Verdict.SHORT for canal in canal_days),
        Cause.HOURS: load.lost_to_hours_m3 >= LEAST_SHORT_M3,
    }
    verdict = _verdict(whole.asked_m3, short_m3, max(load.doubtful_m3, over_volume_m3))
    if verdict == Verdict.FITS and any(canal.verdict == Verdict.TIGHT for canal in canal_days):
        verdict = Verdict.TIGHT
    outlook = DayOutlook(
        date,
        verdict,
        asked_m3=whole.asked_m3,
        capacity_m3=min(whole.capacity_m3, volume_m3),
        causes=tuple(cause for cause, holds in is_a_cause.items() if holds),
        canals=tuple(canal_days),
    )
    return outlook.short_by(short_m3) if verdict == Verdict.SHORT else outlook


def _canal_day(canal: CanalLimits, load: LimitLoad) -> CanalDay:
    verdict = _verdict(load.asked_m3, load.short_m3, load.doubtful_m3)
    capacity_m3 = None if max(canal.flows) >= UNLIMITED else load.capacity_m3
    return CanalDay(canal.id, canal.name, verdict, load.asked_m3, capacity_m3, load.short_m3)


def _verdict(asked_m3: float, short_m3: float, doubtful_m3: float) -> Verdict:
    if short_m3 >= LEAST_SHORT_M3:
        return Verdict.SHORT
    return Verdict.TIGHT if doubtful_m3 > NEGLIGIBLE * asked_m3 else Verdict.FITS


def worst_first(canal: CanalDay) -> tuple[int, float, float]:
    fullness = canal.asked_m3 / canal.capacity_m3 if canal.capacity_m3 else 0
    return list(Verdict).index(canal.verdict), -canal.short_m3, -fullness
