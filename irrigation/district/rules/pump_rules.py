"""What the register and the district's defaults say of each sector's pump on one day."""

from typing import NamedTuple

from django.db.models import Q, QuerySet

from irrigation.district.models import District, Pump, Sector
from irrigation.district.operating_day import OperatingDay
from irrigation.district.pumps import pump_key
from irrigation.district.rules.quiet_hours import Stretches, quiet_stretches


class PumpRules(NamedTuple):
    property_id: int
    name: str  # as people read it; empty for a sector that is its own pump
    in_order: bool
    max_starts: int | None
    quiet: Stretches  # at most two stretches, in minutes from the start of the day

    def has_any(self) -> bool:
        return bool(self.in_order or self.max_starts or self.quiet)


def may_have_pump_rules(district: District) -> bool:
    """Much quicker than `pump_rules`, for a district that has none."""
    with_rules = Q(in_order=True) | Q(max_starts__isnull=False) | ~Q(quiet_hours="")
    return bool(district.pumps_in_order or district.max_starts) or Pump.objects.filter(with_rules).exists()


def pump_rules(district: District, day: OperatingDay, sectors: QuerySet[Sector]) -> dict[int, PumpRules]:
    """Return the rules by sector id, in the register's order: by property, and then as a pump in order runs them."""
    # Rows and not models, which take three times as long to make: every page of a day reads the rules of them all.
    of_these = Pump.objects.filter(property__in=sectors.values("property")).order_by()
    pump_rows = of_these.values_list("property_id", "name", "in_order", "max_starts", "quiet_hours")
    by_pump = {
        pump_key(property_id, name): PumpRules(
            property_id,
            name,
            in_order=district.pumps_in_order if in_order is None else in_order,
            max_starts=max_starts or district.max_starts,
            quiet=quiet_stretches(day, quiet_hours),
        )
        for property_id, name, in_order, max_starts, quiet_hours in pump_rows
    }
    rows = sectors.order_by("property__key", "property_id", *Sector.PUMP_ORDER).values_list("pk", "property_id", "pump")
    return {
        pk: by_pump.get(pump_key(property_id, name))
        or PumpRules(property_id, name, district.pumps_in_order, district.max_starts, quiet=())
        for pk, property_id, name in rows
    }
