"""The register and the demand as tables that import again unchanged."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from irrigation.district.models import Canal, District, Farmer, Property, Pump, Sector, WeeklyDemand
from irrigation.district.planned_demand import demand_rows
from irrigation.district.weekly_demand import days_text
from irrigation.spreadsheets import demand_columns, register_columns, weather_columns
from irrigation.spreadsheets.durations import duration_cell
from irrigation.spreadsheets.headers import Vocabulary
from irrigation.spreadsheets.weekdays import MONDAY_TO_FRIDAY
from irrigation.spreadsheets.writers import Table, Value

UNITS = {
    "flow": "m³/h",
    "power": "kW",
    "capacity_m3h": "m³/h",
    "area_ha": "ha",
    "monthly_quota_m3": "m³",
    "efficiency": "%",
    "wetted": "%",
    "rain_mm": "mm",
    "tmax_c": "°C",
    "tmin_c": "°C",
    "radiation_mj": "MJ/m²",
    "sunshine_h": "h",
    "wind_ms": "m/s",
    "rh_max": "%",
    "rh_min": "%",
    "rh_mean": "%",
}

Cells = dict[str, Value]  # by the key of the sheet's field


def titles(vocabulary: Vocabulary, *keys: str, units: bool = True) -> list[str]:
    """Return the column titles of these fields in the active language, or of every field if no key is given."""
    fields = [vocabulary.field(key) for key in keys] if keys else vocabulary.fields
    column_titles = []
    for field in fields:
        portuguese, english, *_synonyms = field.titles
        title = portuguese if get_language() == "pt-br" else english
        if units and field.key in UNITS:
            title += f" ({UNITS[field.key]})"
        column_titles.append(title)
    return column_titles


def demand_titles() -> list[str]:
    return titles(demand_columns.VOCABULARY, "property", "sector", "flow", "power", "hours")


def weekly_titles() -> list[str]:
    return demand_titles() + titles(demand_columns.WEEKLY_VOCABULARY, "weekdays", "valid_from", "valid_until")


def weather_titles() -> list[str]:
    return titles(weather_columns.VOCABULARY, "date", *weather_columns.POSSIBLE_IN_A_DAY)


def hours_cell(district: District, minutes: int | None) -> Value:
    return None if minutes is None else duration_cell(district.planned_minutes(minutes))


def demand_table(date: dt.date, applies_requests: bool = True) -> Table:
    demands = demand_rows(date, applies_requests)
    district = District.objects.get()
    rows = [
        (demand.property, demand.sector, demand.flow_m3h, demand.power_kw, hours_cell(district, demand.minutes))
        for demand in demands
    ]
    return Table(demand_titles(), rows)


def demand_template() -> Table:
    """Return a demand sheet of every sector in use, with the hours left to fill in."""
    sectors = Sector.objects.filter(retired=False, property__retired=False).order_by("property__key", "key")
    rows = sectors.values_list("property__name", "name", "flow_m3h", "power_kw")
    return Table(demand_titles(), [(*row, None) for row in rows])


def weekly_table() -> Table:
    in_use = WeeklyDemand.objects.filter(sector__retired=False, sector__property__retired=False)
    rows = in_use.order_by("sector__property__key", "sector__key", "sector", "pk").values_list(
        "sector__property__name",
        "sector__name",
        "sector__flow_m3h",
        "sector__power_kw",
        "minutes",
        "weekdays",
        "valid_from",
        "valid_until",
    )
    cells = [
        (property_name, name, flow, power, duration_cell(minutes), days_text(weekdays), first, last)
        for property_name, name, flow, power, minutes, weekdays, first, last in rows
    ]
    return Table(weekly_titles(), cells)


def weekly_template() -> Table:
    return Table(weekly_titles(), [(*row, days_text(MONDAY_TO_FRIDAY), None, None) for row in demand_template().rows])


def register_table() -> Table:
    rows = (_in_column_order(cells) for cells in _register_rows())
    return Table(titles(register_columns.VOCABULARY), rows)


def _in_column_order(cells: Cells) -> list[Value]:
    values = [cells.get(field.key) for field in register_columns.VOCABULARY.fields]
    return [None if value == "" else value for value in values]


def _register_rows() -> Iterator[Cells]:
    """Yield a row for each canal and each sector, and for each pump, property or farmer that no sector's row shows."""
    for canal in Canal.objects.select_related("parent"):
        yield {"canal": canal.name, "parent": str(canal.parent or ""), "capacity_m3h": canal.capacity_m3h}

    sectors_by_property = defaultdict(list)
    for sector in Sector.objects.filter(retired=False).select_related("crop", "soil").order_by("key", "pk"):
        sectors_by_property[sector.property_id].append(sector)
    rules_by_property: dict[int, dict[str, Pump]] = defaultdict(dict)  # the pumps that have any, by name without case
    for pump in filter(Pump.has_own_rules, Pump.objects.all()):
        rules_by_property[pump.property_id][pump.name.casefold()] = pump
    for property in Property.objects.filter(retired=False).select_related("farmer", "canal", "station", "tariff"):
        property_cells = _property_cells(property)
        sectors = sectors_by_property[property.pk]
        pumps = rules_by_property[property.pk]
        if not sectors and not pumps:
            yield property_cells
        for sector in sectors:
            yield property_cells | _pump_cells(pumps.get(sector.pump.casefold())) | _sector_cells(sector)
        for name in sorted(pumps.keys() - {sector.pump.casefold() for sector in sectors}):
            yield property_cells | _pump_cells(pumps[name])

    for farmer in Farmer.objects.filter(properties=None):
        yield _farmer_cells(farmer)


def _property_cells(property: Property) -> Cells:
    cells: Cells = {
        "property": property.name,
        "canal": str(property.canal or ""),
        "station": str(property.station or ""),
        "tariff": str(property.tariff or ""),
        "lot_hours": property.allowed_hours,
        "lot_suspended": _yes_or_no(property.suspended),
        "monthly_quota_m3": property.monthly_quota_m3,
    }
    if property.farmer:
        cells |= _farmer_cells(property.farmer)
    return cells


def _pump_cells(pump: Pump | None) -> Cells:
    if pump is None:
        return {}
    return {
        "pump": pump.name,
        "in_order": None if pump.in_order is None else _yes_or_no(pump.in_order),
        "max_starts": pump.max_starts,
        "quiet_hours": pump.quiet_hours,
    }


def _sector_cells(sector: Sector) -> Cells:
    return {
        "sector": sector.name,
        "flow": sector.flow_m3h,
        "power": sector.power_kw,
        "pump": sector.pump,
        "position": sector.position,
        "allowed_hours": sector.allowed_hours,
        "max_blocks": sector.max_blocks,
        "suspended": _yes_or_no(sector.suspended),
        "priority": _yes_or_no(sector.priority),
        "crop": str(sector.crop or ""),
        "soil": str(sector.soil or ""),
        "planted_on": sector.planted_on,
        "area_ha": sector.area_ha,
        "efficiency": sector.efficiency,
        "wetted": sector.wetted,
    }


def _farmer_cells(farmer: Farmer) -> Cells:
    return {"farmer": farmer.name, "code": farmer.code or f"#{farmer.pk}", "email": farmer.email, "phone": farmer.phone}


def _yes_or_no(value: bool) -> str:
    return _("yes") if value else _("no")
