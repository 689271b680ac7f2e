"""Whether the pumps of a day have rules, on which depends how it is planned and what its pages offer."""

from typing import NamedTuple

from irrigation.district.models import District, Sector
from irrigation.district.operating_day import OperatingDay
from irrigation.district.planned_demand import asking_sectors, has_demand
from irrigation.district.rules.pump_rules import PumpRules, pump_rules


class RulesInUse(NamedTuple):
    has_pump_rules: bool
    is_timed: bool  # planned pump by pump, which only the method `auto` can do


def rules_in_use(district: District, day: OperatingDay) -> RulesInUse:
    """Of the sectors in the day's demand or, until it has one, of all."""
    sectors = asking_sectors(day.date) if has_demand(day.date) else Sector.objects.all()
    rules = pump_rules(district, day, sectors).values()
    has_timed_pump = any(map(_needs_timing, rules))
    return RulesInUse(
        has_pump_rules=has_timed_pump or any(pump.max_starts for pump in rules),
        is_timed=has_timed_pump or day.is_by_the_minute,
    )


def is_timed_day(district: District, day: OperatingDay) -> bool:
    """As `RulesInUse.is_timed`, without reading the register where the day's windows settle it."""
    return day.is_by_the_minute or rules_in_use(district, day).is_timed


def _needs_timing(rules: PumpRules) -> bool:
    """For a sector that names no pump, a limit on starts is only a limit on its blocks."""
    return bool(rules.name) and rules.has_any()
