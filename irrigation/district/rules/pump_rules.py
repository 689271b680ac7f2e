"""What the register and the district's defaults say of each sector's pump on one day."""

from typing import NamedTuple

from django.db.models import QuerySet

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


def pump_rules(district: District, day: OperatingDay, sectors: QuerySet[Sector]) -> dict[int, PumpRules]:
    """Return the rules by sector id, in the register's order: by property, and then as a pump in order runs them."""
    pumps = {pump_key(pump.property_id, pump.name): pump for pump in Pump.objects.all()}
    no_rules_of_its_own = Pump()
    rows = sectors.order_by("property__key", "property_id", *Sector.PUMP_ORDER).values_list("pk", "property_id", "pump")
    rules_by_sector = {}
    for pk, property_id, name in rows:
        pump = pumps.get(pump_key(property_id, name), no_rules_of_its_own)
        rules_by_sector[pk] = PumpRules(
            property_id,
            name=pump.name or name,
            in_order=pump.runs_in_order(district),
            max_starts=pump.max_starts or district.max_starts,
            quiet=quiet_stretches(day, pump.quiet_hours),
        )
    return rules_by_sector
