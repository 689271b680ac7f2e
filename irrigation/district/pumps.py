"""Keep the pumps' records in step with the names that sectors give them."""

from irrigation.district.bulk import ROWS_A_WRITE, chunks
from irrigation.district.models import Event, Pump, Sector

PumpKey = tuple[int, str]  # the property's id, and the pump's name without case


def pump_key(property_id: int, name: str) -> PumpKey:
    return property_id, name.casefold()


def find_pump(property_id: int, name: str) -> Pump | None:
    pumps = Pump.objects.filter(property=property_id)
    return next((pump for pump in pumps if pump.name.casefold() == name.casefold()), None)


def add_pump_of(sector: Sector) -> None:
    """Register the pump that the sector names, if it is new."""
    if sector.pump and find_pump(sector.property_id, sector.pump) is None:
        Pump.objects.create(property_id=sector.property_id, name=sector.pump)


def drop_unused_pumps(left: set[PumpKey]) -> None:
    """Remove the pumps that sectors have left, but for those with other sectors, rules of their own or an event."""
    with_an_event = Event.objects.exclude(pump=None).values("pump")
    for batch in chunks(sorted({property_id for property_id, name in left if name}), ROWS_A_WRITE):
        in_use = {pump_key(*row) for row in Sector.objects.filter(property__in=batch).values_list("property", "pump")}
        unused = left - in_use
        pumps = Pump.objects.filter(property__in=batch).exclude(pk__in=with_an_event)
        ids = [
            pump.pk for pump in pumps if pump_key(pump.property_id, pump.name) in unused and not pump.has_own_rules()
        ]
        Pump.objects.filter(pk__in=ids).delete()


def carry_rename_to_sectors(property_id: int, old_name: str, new_name: str) -> None:
    sectors = Pump(property_id=property_id, name=old_name).sectors()
    Sector.objects.filter(pk__in=[sector.pk for sector in sectors]).update(pump=new_name)
