"""Where a stored schedule put each sector."""

from typing import NamedTuple

from irrigation.district.day_demand import StoredDemand
from scheduling.models import OrderLine, Schedule


class Placed(NamedTuple):
    demand: StoredDemand
    mask: int
    is_pinned: bool


def placements(schedule: Schedule) -> dict[int, Placed]:
    """By sector id, under the names that the register has now."""
    rows = (
        OrderLine.objects.filter(order__schedule=schedule)
        .order_by("order__number", "pk")
        .values_list(
            *("sector_id", "sector__property_id", "sector__property__name", "sector__name", "flow_m3h", "power_kw"),
            *("windows", "unserved_hours", "is_pinned"),
        )
    )
    return {row[0]: Placed(StoredDemand._make((*row[:6], row[6].bit_count() + row[7])), row[6], row[8]) for row in rows}
