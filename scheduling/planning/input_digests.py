"""Digests of what a day is planned from, to tell later what has changed."""

import hashlib
from decimal import Decimal

from irrigation.district import models
from irrigation.district.models import DayDemand, District
from irrigation.district.rules.day_rules import DayRules, sector_rules

Inputs = dict[str, str]


def day_inputs(district: District, rules: DayRules) -> Inputs:
    """A digest of each kind of thing that a day is planned from, to tell later which of them changed.

    Versions store these. A change in how one is worked out marks every day that is already issued as outdated.
    """
    demand, limits = DayDemand.objects.filter(date=rules.day.date).first(), rules.limits
    asking = models.Sector.objects.filter(demands__day=demand) if demand else models.Sector.objects.none()
    canals = [canal._replace(name="") for canal in limits.canals]
    volumes = limits.daily_m3, limits.monthly_m3, limits.yearly_m3
    found = {
        "demand": demand and demand.digest,
        "prices": sorted(rules.prices.items()),
        "limits": _plain([limits.flows, canals, *volumes, limits.valid_from]),
        "register": list(map(tuple, sector_rules(district, rules, asking).values())),
    }
    return {kind: hashlib.sha256(repr(value).encode()).hexdigest()[:16] for kind, value in found.items()}


def _plain(value: object) -> object:
    """Equal decimals can be written differently."""
    if isinstance(value, (list, tuple)):
        return (
            sorted(map(_plain, value), key=repr)
            if value and hasattr(value[0], "parent_id")
            else list(map(_plain, value))
        )
    return float(value) if isinstance(value, Decimal) else value
