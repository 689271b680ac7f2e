"""Bring the register up to date with the farmers, properties and sectors that a sheet names."""

from irrigation.district.models import Farmer, Property, Sector
from irrigation.tables.demand import DemandRow

BATCH = 1000


def register_sectors(rows: list[DemandRow], is_latest: bool) -> tuple[list[Sector], int]:
    """The sector of each row, and how many are new. Names match whatever their case.

    What is already registered changes only if the sheet `is_latest`, so an old day's file cannot undo newer figures.
    """
    properties = _register_properties(rows, is_latest)
    known = {(sector.property_id, sector.name.casefold()): sector for sector in Sector.objects.all()}
    sectors, new, changed = [], [], []
    for row in rows:
        lot = properties[row.property.casefold()]
        sector = known.get((lot.pk, row.sector.casefold()))
        if sector is None:
            sector = Sector(property=lot, name=row.sector, flow_m3h=row.flow_m3h, power_kw=row.power_kw)
            new.append(sector)
        elif is_latest and (sector.flow_m3h, sector.power_kw) != (row.flow_m3h, row.power_kw):
            sector.flow_m3h, sector.power_kw = row.flow_m3h, row.power_kw
            changed.append(sector)
        sectors.append(sector)
    Sector.objects.bulk_create(new, batch_size=BATCH)
    Sector.objects.bulk_update(changed, ["flow_m3h", "power_kw"], batch_size=BATCH)
    return sectors, len(new)


def _register_properties(rows: list[DemandRow], is_latest: bool) -> dict[str, Property]:
    properties = {lot.name.casefold(): lot for lot in Property.objects.select_related("farmer")}
    farmers: dict[str, Farmer] = {}
    for row in rows:
        key = row.property.casefold()
        if key not in properties:
            properties[key] = Property(name=row.property)
        holder = properties[key].farmer
        if row.farmer and (holder is None or (is_latest and holder.name.casefold() != row.farmer.casefold())):
            # Two farmers may share a name, so a name alone never joins one property to another's farmer.
            properties[key].farmer = farmers[key] = Farmer(name=row.farmer)
    Farmer.objects.bulk_create(farmers.values(), batch_size=BATCH)
    handed_over = [properties[key] for key in farmers if properties[key].pk]
    Property.objects.bulk_update(handed_over, ["farmer"], batch_size=BATCH)
    Property.objects.bulk_create([lot for lot in properties.values() if lot.pk is None], batch_size=BATCH)
    return properties
