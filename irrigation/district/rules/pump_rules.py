"""What the register and the district's defaults say of each sector's pump on one day."""

from typing import NamedTuple

from django.db.models import QuerySet

from irrigation.district.models import District, Sector
from irrigation.district.operating_day import OperatingDay


class PumpRules(NamedTuple):
    property_id: int
    name: str  # as people read it; empty for a sector that is its own pump
    in_order: bool
    max_starts: int | None
    quiet: tuple[tuple[int, int], ...]  # at most two stretches, in minutes from the start of the day

    def has_any(self) -> bool:
        return bool(self.in_order or self.max_starts or self.quiet)


def pump_rules(district: District, day: OperatingDay, sectors: QuerySet[Sector]) -> dict[int, PumpRules]:
    """Return the rules by sector id, in the register's order: by property, and then as a pump in order runs them."""
    rows = sectors.order_by("property__key", "property_id", "key", "pk").values_list("pk", "property_id", "pump")
    return {
        pk: PumpRules(property_id, name, district.pumps_in_order, district.max_starts, quiet=())
        for pk, property_id, name in rows
    }
