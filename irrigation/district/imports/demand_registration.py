"""Bring the register up to date with the farmers, properties and sectors that a demand sheet names."""

import datetime as dt
from decimal import Decimal
from typing import NamedTuple

from irrigation.district.bulk import ROWS_A_WRITE, analyze_after_write, insert_copies
from irrigation.district.imports.handovers import Handovers
from irrigation.district.imports.uploads import Report
from irrigation.district.models import Farmer, Property, Sector
from irrigation.district.models.records import name_key
from irrigation.formatting.field_values import shown_value
from irrigation.spreadsheets.demand_sheet import DemandRow

SectorKey = tuple[int, str]  # the property's id, and the sector's name without case


class RegisteredSector(NamedTuple):
    """The fields of a `Sector` that an import needs."""

    pk: int
    property_id: int
    name: str
    flow_m3h: Decimal
    power_kw: Decimal
    suspended: bool
    retired: bool


def register_sectors(
    rows: list[DemandRow], date: dt.date | None, handovers: Handovers, report: Report
) -> dict[RegisteredSector, DemandRow]:
    """Register what is new, and return the rows by their sectors.

    What is already registered changes only if the sheet is the latest: a past day's cannot undo newer figures.
    """
    properties = _register_properties(rows, handovers, report)
    rows_by_key = {(properties[row.property.casefold()].pk, row.sector.casefold()): row for row in rows}
    sectors = _registered_sectors()
    _add_sectors({key: row for key, row in rows_by_key.items() if key not in sectors}, date, report)
    if handovers.is_latest:
        _update_figures({sectors[key]: row for key, row in rows_by_key.items() if key in sectors}, report)
    sectors = _registered_sectors()
    return {sectors[key]: row for key, row in rows_by_key.items()}


def _registered_sectors() -> dict[SectorKey, RegisteredSector]:
    sectors = map(RegisteredSector._make, Sector.objects.values_list(*RegisteredSector._fields))
    return {(sector.property_id, sector.name.casefold()): sector for sector in sectors}


def _add_sectors(rows_by_key: dict[SectorKey, DemandRow], date: dt.date | None, report: Report) -> None:
    new_sectors = []
    for (property_id, _name), row in rows_by_key.items():
        new_sectors.append(
            {
                "property_id": property_id,
                "name": row.sector,
                "key": name_key(row.sector),
                "flow_m3h": row.flow_m3h,
                "power_kw": row.power_kw,
            }
        )
        report.new.append(row.label())
    insert_copies(Sector(added_for=date), new_sectors)
    analyze_after_write(len(new_sectors), Farmer, Property, Sector)


def _update_figures(rows_by_sector: dict[RegisteredSector, DemandRow], report: Report) -> None:
    changed_sectors = []
    for sector, row in rows_by_sector.items():
        if sector.flow_m3h == row.flow_m3h and sector.power_kw == row.power_kw:
            continue
        report.changes.append(f"{row.label()}: {_figures_text(sector)} → {_figures_text(row)}")
        changed_sectors.append(
            Sector(
                pk=sector.pk,
                property_id=sector.property_id,
                name=row.sector,
                flow_m3h=row.flow_m3h,
                power_kw=row.power_kw,
            )
        )
    Sector.objects.bulk_create(
        changed_sectors,
        batch_size=ROWS_A_WRITE,
        update_conflicts=True,
        update_fields=["flow_m3h", "power_kw"],
        unique_fields=["id"],
    )


def _figures_text(sector: RegisteredSector | DemandRow) -> str:
    return f"{shown_value(sector.flow_m3h)} m³/h, {shown_value(sector.power_kw)} kW"


def _register_properties(rows: list[DemandRow], handovers: Handovers, report: Report) -> dict[str, Property]:
    """Add the new properties and give each its farmer. Return all of them, by name without case."""
    properties = {property.name.casefold(): property for property in Property.objects.select_related("farmer")}
    farmer_names: dict[str, str] = {}  # the first that the sheet gives for each property
    for row in rows:
        key = row.property.casefold()
        if key not in properties:
            properties[key] = Property(name=row.property)
        if row.farmer:
            farmer_names.setdefault(key, row.farmer)

    new_farmers: list[Farmer] = []
    handed_over = []
    for key, farmer_name in farmer_names.items():
        property = properties[key]
        farmer = handovers.next_farmer(property, farmer_name)
        if farmer is None:
            continue
        if farmer.pk is None:
            new_farmers.append(farmer)
        if property.pk:
            report.changes.append(f"{property}: {property.farmer or '–'} → {farmer}")
            handed_over.append(property)
        property.farmer = farmer

    new_properties = [property for property in properties.values() if property.pk is None]
    Farmer.objects.bulk_create(new_farmers, batch_size=ROWS_A_WRITE)
    Property.objects.bulk_update(handed_over, ["farmer"], batch_size=ROWS_A_WRITE)
    Property.objects.bulk_create(new_properties, batch_size=ROWS_A_WRITE)
    return properties
