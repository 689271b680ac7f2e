"""Bring the register up to date with the farmers, properties and sectors that a sheet names."""

import datetime as dt
from typing import Any

from django.db.models import PROTECT, QuerySet

from irrigation.district.models import Farmer, Property, Sector
from irrigation.tables.demand import DemandRow

BATCH = 1000


def register_sectors(rows: list[DemandRow], date: dt.date, is_latest: bool) -> tuple[list[Sector], int]:
    """The sector of each row, and how many are new. Names match whatever their case.

    What is already registered changes only if the sheet `is_latest`, so a past day's file cannot undo newer figures.
    """
    properties = _register_properties(rows, is_latest)
    known = {(sector.property_id, sector.name.casefold()): sector for sector in Sector.objects.all()}
    sectors, new, changed = [], [], []
    for row in rows:
        lot = properties[row.property.casefold()]
        sector = known.get((lot.pk, row.sector.casefold()))
        if sector is None:
            sector = Sector(property=lot, name=row.sector, flow_m3h=row.flow_m3h, power_kw=row.power_kw, added_for=date)
            new.append(sector)
        elif is_latest and (sector.flow_m3h, sector.power_kw) != (row.flow_m3h, row.power_kw):
            sector.flow_m3h, sector.power_kw = row.flow_m3h, row.power_kw
            changed.append(sector)
        sectors.append(sector)
    Sector.objects.bulk_create(new, batch_size=BATCH)
    Sector.objects.bulk_update(changed, ["flow_m3h", "power_kw"], batch_size=BATCH)
    return sectors, len(new)


def forget_slips(date: dt.date, kept: list[Sector]) -> None:
    """Remove what only an earlier sheet of this date named, such as a misspelt lot, if nothing refers to it."""
    named = {sector.pk for sector in kept}
    slips = [each for each in _unused(Sector.objects.filter(added_for=date)) if each.pk not in named]
    for first in range(0, len(slips), BATCH):
        batch = slips[first : first + BATCH]
        Sector.objects.filter(pk__in=[each.pk for each in batch]).delete()
        lots = _unused(Property.objects.filter(pk__in=[each.property_id for each in batch]))
        farmers = list(lots.values_list("farmer", flat=True))
        lots.delete()
        _unused(Farmer.objects.filter(pk__in=farmers)).delete()


def _unused(rows: QuerySet[Any]) -> QuerySet[Any]:
    return rows.filter(**{each.name: None for each in rows.model._meta.related_objects if each.on_delete is PROTECT})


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
