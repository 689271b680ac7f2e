"""What differs between two versions of a day."""

from collections.abc import Sequence
from typing import NamedTuple

from scheduling.models import OrderLine, Schedule
from scheduling.orders.notes import line_notes
from scheduling.orders.times import line_times

NOT_IN_VERSION = "–"


class SectorDifference(NamedTuple):
    property_name: str
    sector_name: str
    before: str  # these two are its times and notes, in words
    after: str


def changed_properties(old: Schedule, new: Schedule) -> list[int]:
    """Return the ids of the properties whose orders differ, in the order of delivery."""
    before = _signatures_by_property(old)
    after = _signatures_by_property(new)
    return [property_id for property_id in after | before if before.get(property_id) != after.get(property_id)]


def sector_differences(old: Schedule, new: Schedule, property_ids: Sequence[int]) -> list[SectorDifference]:
    """Return the sectors of these properties about which the two versions say different things."""
    old_lines = _lines_by_sector(old, property_ids)
    new_lines = _lines_by_sector(new, property_ids)
    differences = []
    for sector_id in old_lines | new_lines:
        before = _line_in_words(old, old_lines.get(sector_id))
        after = _line_in_words(new, new_lines.get(sector_id))
        if before != after:
            line = old_lines.get(sector_id) or new_lines[sector_id]
            differences.append(SectorDifference(line.order.property_name, line.sector_name, before, after))
    return differences


def _signatures_by_property(schedule: Schedule) -> dict[int, int]:
    return dict(schedule.orders.values_list("property_id", "signature"))


def _lines_by_sector(schedule: Schedule, property_ids: Sequence[int]) -> dict[int, OrderLine]:
    lines = schedule.lines.filter(order__property__in=property_ids)
    return {line.sector_id: line for line in lines.select_related("order")}


def _line_in_words(schedule: Schedule, line: OrderLine | None) -> str:
    if line is None:
        return NOT_IN_VERSION
    times = ", ".join(f"{on}–{off}" for on, off in line_times(schedule.day, line))
    notes = " ".join(line_notes(line))
    return " · ".join(part for part in (times, notes) if part)
