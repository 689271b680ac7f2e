"""The register and the demand as tables that import again unchanged."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from irrigation.district.day_demand import demand_rows, require_demand
from irrigation.district.models import Canal, Farmer, Property, Sector
from irrigation.spreadsheets import demand_columns, register_columns, weather_columns
from irrigation.spreadsheets.headers import Vocabulary
from irrigation.spreadsheets.writers import Table, Value

UNITS = {"flow": "m³/h", "power": "kW", "capacity_m3h": "m³/h", "area_ha": "ha", "efficiency": "%", "wetted": "%"}
UNITS |= {"rain_mm": "mm", "tmax_c": "°C", "tmin_c": "°C", "radiation_mj": "MJ/m²", "sunshine_h": "h", "wind_ms": "m/s"}
UNITS |= dict.fromkeys(("rh_max", "rh_min", "rh_mean"), "%")

Cells = dict[str, Value]


def titles(vocabulary: Vocabulary, *keys: str, units: bool = True) -> list[str]:
    """In the active language. With no keys, of every field."""
    fields = map(vocabulary.field, keys) if keys else vocabulary.fields
    return [
        each.titles[get_language() != "pt-br"] + (f" ({UNITS[each.key]})" if units and each.key in UNITS else "")
        for each in fields
    ]


def demand_titles() -> list[str]:
    return titles(demand_columns.VOCABULARY, "property", "sector", "flow", "power", "hours")


def weather_titles() -> list[str]:
    return titles(weather_columns.VOCABULARY, "date", *weather_columns.POSSIBLE)


def demand_table(date: dt.date) -> Table:
    return Table(demand_titles(), [row[2:] for row in demand_rows(require_demand(date))])


def demand_template() -> Table:
    """Every sector in use, with its hours left to fill in."""
    sectors = Sector.objects.filter(retired=False, property__retired=False).order_by("property__key", "key")
    rows = sectors.values_list("property__name", "name", "flow_m3h", "power_kw")
    return Table(demand_titles(), [(*row, None) for row in rows])


def register_table() -> Table:
    keys = [field.key for field in register_columns.VOCABULARY.fields]
    rows = ([cells.get(key) if cells.get(key) != "" else None for key in keys] for cells in _register_rows())
    return Table(titles(register_columns.VOCABULARY), rows)


def _register_rows() -> Iterator[Cells]:
    for canal in Canal.objects.select_related("parent"):
        yield {"canal": canal.name, "parent": str(canal.parent or ""), "capacity_m3h": canal.capacity_m3h}
    sectors = defaultdict(list)
    for sector in Sector.objects.filter(retired=False).select_related("crop", "soil").order_by("key", "pk"):
        sectors[sector.property_id].append(_sector_cells(sector))
    for lot in Property.objects.filter(retired=False).select_related("farmer", "canal", "station", "tariff"):
        cells: Cells = {"property": lot.name, "canal": str(lot.canal or ""), "station": str(lot.station or "")}
        cells |= {"tariff": str(lot.tariff or ""), "lot_hours": lot.allowed_hours}
        cells |= {"lot_suspended": _yes_or_no(lot.suspended)}
        cells |= _farmer_cells(lot.farmer) if lot.farmer else {}
        yield from (cells | own for own in sectors[lot.pk] or [{}])
    yield from map(_farmer_cells, Farmer.objects.filter(properties=None))


def _sector_cells(sector: Sector) -> Cells:
    plain = ("pump", "allowed_hours", "max_blocks", "planted_on", "area_ha", "efficiency", "wetted")
    cells: Cells = {"sector": sector.name, "flow": sector.flow_m3h, "power": sector.power_kw}
    cells |= {"crop": str(sector.crop or ""), "soil": str(sector.soil or ""), "suspended": _yes_or_no(sector.suspended)}
    return cells | {name: getattr(sector, name) for name in plain}


def _farmer_cells(farmer: Farmer) -> Cells:
    return {"farmer": farmer.name, "code": farmer.code or f"#{farmer.pk}", "email": farmer.email, "phone": farmer.phone}


def _yes_or_no(value: bool) -> str:
    return _("yes") if value else _("no")
