"""Turn the demand of the days ahead into what their pumps need, within the quotas."""

import datetime as dt
from collections import defaultdict
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from irrigation.district.call_offs import minutes_as_planned
from irrigation.district.models import District, Sector
from irrigation.district.operating_day import OperatingDay
from irrigation.district.rules.day_rules import DayRules, SectorRules, sector_rules
from irrigation.district.rules.pump_rules import PumpRules, pump_rules
from scheduling.models import Schedule
from scheduling.outlook.expected_demand import Demand
from scheduling.outlook.pump_needs import PumpNeed, SectorNeed
from scheduling.planning.quota_shares import Claim
from scheduling.planning.quotas import cut_to_quotas, quotas_left
from scheduling.solver.times import HOUR
from scheduling.solver.window_masks import mask_of


class DayNeeds(NamedTuple):
    pumps: list[PumpNeed]
    over_quota_m3: float
    from_quotas_m3: dict[int, Decimal]  # by property id


class WeekNeeds:
    """It reads the register again only for a day whose clock or closed hours differ from those of the days before."""

    def __init__(self, district: District) -> None:
        self.district = district
        self.sector_rules: dict[object, dict[int, SectorRules]] = {}
        self.pump_rules: dict[object, dict[int, PumpRules]] = {}
        self.left_m3: dict[dt.date | int, dict[int, Decimal]] = {}
        self.taken_m3: dict[tuple[int, int], Decimal] = defaultdict(Decimal)  # by month and property id

    def on(self, rules: DayRules, demand: Demand) -> DayNeeds:
        day = rules.day
        by_sector, pumps = self._rules(rules)
        day_minutes = day.window_count * day.window_minutes
        minutes = {
            pk: min(minutes_as_planned(day, asked.minutes), day_minutes)
            for pk, asked in demand.items()
            if asked.minutes and not by_sector[pk].is_off
        }
        left_m3 = self._quotas_left(day.date)
        claims: dict[int, dict[int, Claim]] = defaultdict(dict)
        for pk in minutes if left_m3 else ():
            if by_sector[pk].property_id in left_m3:
                claims[by_sector[pk].property_id][pk] = Claim(demand[pk].flow_m3h, minutes[pk], by_sector[pk].priority)
        cut = cut_to_quotas(claims, left_m3, day.step_minutes)
        over_quota_m3 = sum(float(demand[pk].flow_m3h) * (minutes[pk] - left) for pk, left in cut.items()) / HOUR
        minutes |= cut
        from_quotas_m3 = {
            property_id: sum((claim.flow_m3h * minutes[pk] for pk, claim in of_it.items()), Decimal(0)) / HOUR
            for property_id, of_it in claims.items()
        }
        return DayNeeds(_pump_needs(day, demand, minutes, by_sector, pumps), over_quota_m3, from_quotas_m3)

    def take_from_quotas(self, date: dt.date, needs: DayNeeds, served_share: float) -> None:
        share = Decimal(served_share)
        for property_id, volume_m3 in needs.from_quotas_m3.items():
            self.taken_m3[date.month, property_id] += volume_m3 * share

    def _quotas_left(self, date: dt.date) -> dict[int, Decimal]:
        is_issued = Schedule.objects.filter(date=date, is_current=True).exists()
        key = date if is_issued else date.month  # the days that are not issued are all left the same
        if key not in self.left_m3:
            self.left_m3[key] = quotas_left(date)
        return {pk: max(left - self.taken_m3[date.month, pk], Decimal(0)) for pk, left in self.left_m3[key].items()}

    def _rules(self, rules: DayRules) -> tuple[dict[int, SectorRules], dict[int, PumpRules]]:
        day = rules.day
        clock = tuple(day.clock(window).time() for window in range(day.window_count))
        closed = tuple(
            (name, tuple(price.is_closed and flow > 0 for price, flow in zip(prices, rules.limits.flows, strict=True)))
            for name, prices in rules.prices.items()
        )
        if (clock, closed) not in self.sector_rules:
            self.sector_rules[clock, closed] = sector_rules(self.district, rules, Sector.objects.all())
        if clock not in self.pump_rules:
            self.pump_rules[clock] = pump_rules(self.district, day, Sector.objects.all())
        return self.sector_rules[clock, closed], self.pump_rules[clock]


def _pump_needs(
    day: OperatingDay,
    demand: Demand,
    minutes: dict[int, int],
    by_sector: dict[int, SectorRules],
    pump_rules_by_sector: dict[int, PumpRules],
) -> list[PumpNeed]:
    @cache
    def allowed_mask(windows: tuple[int, ...] | None) -> int:
        return mask_of(range(day.window_count) if windows is None else windows)

    pumps: dict[tuple[int, str] | int, PumpNeed] = {}
    for pk, pump in pump_rules_by_sector.items():
        if minutes.get(pk):
            rules = by_sector[pk]
            key = (rules.property_id, rules.pump) if rules.pump else pk
            if key not in pumps:
                pumps[key] = PumpNeed(rules.canal_id, pump.max_starts, pump.quiet, [])
            need = SectorNeed(float(demand[pk].flow_m3h), minutes[pk], allowed_mask(rules.allowed), rules.max_blocks)
            pumps[key].sectors.append(need)
    return list(pumps.values())
