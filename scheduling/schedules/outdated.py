"""What has changed since a schedule was planned."""

import datetime as dt

from django.db.models import Q
from django.utils import timezone

from irrigation.district.models import District
from irrigation.district.rules.day_rules import day_rules
from irrigation.refusal import RefusalError
from scheduling.models import Schedule
from scheduling.orders.recipients import handed_over_orders
from scheduling.planning.input_digests import Inputs, changed_inputs, day_inputs

TOLD_AS = {
    "pace": "limits",
    "quotas": "register",
    "restrictions": "limits",
    "pumps": "register",
    "priority": "register",
}


def changes_since(schedule: Schedule, inputs: Inputs) -> list[str]:
    """Which of `demand`, `events`, `prices`, `limits`, `register` and `farmers` have changed."""
    kinds = [TOLD_AS.get(kind, kind) for kind in changed_inputs(schedule.inputs, inputs)]
    if schedule.version and _awaits_another_farmer(schedule):
        kinds.append("farmers")
    return list(dict.fromkeys(kinds))


def _awaits_another_farmer(schedule: Schedule) -> bool:
    """An order whose hours have all begun stays the seller's."""
    begun = schedule.day.windows_begun(timezone.now())
    orders = handed_over_orders(schedule)
    if orders.filter(Q(farmer=None) | Q(minutes=0)).exists():
        return True
    return orders.filter(lines__windows__gte=1 << begun).exists()


def is_outdated(district: District, schedule: Schedule, now: dt.datetime) -> bool:
    if schedule.day.windows_begun(now) == schedule.day.window_count:
        return False
    try:
        return bool(changes_since(schedule, day_inputs(district, day_rules(district, schedule.day))))
    except RefusalError:  # its outorga or tariff is gone
        return True
