"""Digests of what a day is planned from, to tell later what has changed.

Versions store these. A change in how one is worked out marks every day that is already issued as outdated, so what is
to be watched as well gets a digest of its own.
"""

import hashlib
from collections import defaultdict
from decimal import Decimal

from irrigation.district.call_offs import call_offs_on
from irrigation.district.models import District
from irrigation.district.planned_demand import asking_sectors, demand_digest
from irrigation.district.rules.day_rules import DayRules, SectorRules, sector_rules
from irrigation.district.rules.limits import Limits
from irrigation.district.rules.pump_rules import PumpRules, pump_rules
from scheduling.planning.quotas import monthly_quotas

Inputs = dict[str, str]  # by kind


def day_inputs(district: District, rules: DayRules) -> Inputs:
    return {"demand": _digest(demand_digest(rules.day.date))} | rule_inputs(district, rules)


def rule_inputs(district: District, rules: DayRules) -> Inputs:
    """All but the demand."""
    asking = asking_sectors(rules.day.date)
    rules_by_sector = sector_rules(district, rules, asking)
    values = {
        "events": [call_off.pk for call_off in call_offs_on(rules.day.date)],
        "prices": sorted(rules.prices.items()),
        "limits": _limit_values(rules.limits),
        "restrictions": _restriction_values(rules.limits),
        "register": list(map(_register_values, rules_by_sector.values())),
        "priority": [pk for pk, sector in rules_by_sector.items() if sector.priority],
        "pumps": _pump_values(pump_rules(district, rules.day, asking)),
        "quotas": [(pk, float(quota_m3)) for pk, quota_m3 in monthly_quotas().items()],
        "pace": tuple(rules.limits.pace) if rules.limits.pace.is_enforced else None,
    }
    return {kind: _digest(value) for kind, value in values.items()}


def changed_inputs(stored: Inputs, present: Inputs) -> list[str]:
    """The kinds that differ. One that an earlier release did not store counts as unchanged."""
    return [kind for kind, digest in present.items() if stored.get(kind, digest) != digest]


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]


def _register_values(rules: SectorRules) -> tuple[object, ...]:
    return rules.property_id, rules.canal_id, rules.tariff, rules.pump, rules.allowed, rules.max_blocks, rules.is_off


def _limit_values(limits: Limits) -> list[object]:
    canals = [[canal.id, "", canal.parent_id, _floats(canal.flows)] for canal in limits.canals]
    volumes = [limits.daily_m3, limits.monthly_m3, limits.yearly_m3]
    return [
        _floats(limits.flows),
        sorted(canals, key=repr),
        *(None if volume is None else float(volume) for volume in volumes),
        limits.valid_from,
    ]


def _restriction_values(limits: Limits) -> list[object]:
    """The reasons that orders print, and the flow of every window that the outorga's hours a day may go to."""
    reasons = [(restriction.reason, windows) for restriction, windows in limits.restrictions.items()]
    return [reasons, limits.hours_a_day and _floats(limits.hours_a_day.flows)]


def _pump_values(rules_by_sector: dict[int, PumpRules]) -> list[object]:
    """The order of the sectors counts only on a pump that runs them in it."""
    in_order = defaultdict(list)
    for pk, rules in rules_by_sector.items():
        if rules.in_order and rules.name:
            in_order[rules.property_id, rules.name].append(pk)
    limited = [
        (pk, rules.max_starts, rules.quiet) for pk, rules in rules_by_sector.items() if rules.max_starts or rules.quiet
    ]
    return [sorted(in_order.values()), sorted(limited)]


def _floats(values: list[Decimal]) -> list[float]:
    """Equal decimals can be written differently."""
    return list(map(float, values))
