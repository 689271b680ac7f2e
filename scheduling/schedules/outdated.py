"""What has changed since a schedule was planned."""

import datetime as dt

from irrigation.district.models import District
from irrigation.district.rules.day_rules import day_rules
from irrigation.refusal import RefusalError
from scheduling.models import Schedule
from scheduling.orders.recipients import handed_over
from scheduling.planning.input_digests import Inputs, day_inputs


def changes_since(schedule: Schedule, inputs: Inputs) -> list[str]:
    """The keys of `inputs` that differ, and `farmers` if a lot has changed hands since it was issued."""
    changed = [kind for kind, digest in inputs.items() if digest != schedule.inputs.get(kind)]
    if schedule.version and handed_over(schedule).exists():
        changed.append("farmers")
    return changed


def is_outdated(district: District, schedule: Schedule, now: dt.datetime) -> bool:
    if schedule.day.begun(now) == schedule.day.window_count:
        return False
    try:
        return bool(changes_since(schedule, day_inputs(district, day_rules(district, schedule.day))))
    except RefusalError:  # its outorga or tariff is gone
        return True
