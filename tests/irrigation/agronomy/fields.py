"""A station and a few sectors, with figures that can be followed by hand."""

import datetime as dt
from decimal import Decimal

from irrigation.agronomy.computed_demand import compute_demand
from irrigation.agronomy.typed_weather import type_weather
from irrigation.agronomy.water_balance import sector_history
from irrigation.district.day_demand import demand_by_sector
from irrigation.district.models import Crop, District, Property, Sector, Soil, Station
from scheduling.planning.water_given import ScheduledWater
from tests.factories import DATE, DAY, at

# At the station of `make_station`, ET0 is 6.0 mm on each day around DATE, to within 0.05.
WARM = {"tmax_c": 33, "tmin_c": 21, "rh_max": 85, "rh_min": 40, "radiation_mj": 24, "wind_ms": 2.9, "rain_mm": 0}


def make_station(name="A539", **fields):
    return Station.objects.create(name=name, **{"latitude": -15, "altitude_m": 450, **fields})


def make_sector(name="Setor 1", property_name="Lote 1", **fields):
    """Kc is 1, the roots hold 100 mm, and an hour gives 1 mm."""
    curve = {"kc_initial": 1, "kc_middle": 1, "kc_end": 1, "first_root_m": 1, "root_m": 1, "is_perennial": True}
    usual = {
        "property": Property.objects.get_or_create(name=property_name)[0],
        "crop": Crop.objects.get_or_create(name="Grass", defaults=curve)[0],
        "soil": Soil.objects.get_or_create(name="Loam", field_capacity=Decimal("0.3"), wilting_point=Decimal("0.2"))[0],
        "planted_on": dt.date(2026, 1, 1),
    }
    figures = {"flow_m3h": Decimal("12.5"), "power_kw": 3, "area_ha": 1, "efficiency": 80}
    return Sector.objects.create(name=name, **usual | figures | fields)


def type_day(station, date=DATE - DAY, **values):
    type_weather(station, date, WARM | values, "maria")


def computed(date=DATE):
    """The hours by sector id, as the date's night works them out."""
    compute_demand(date, ScheduledWater(), at(2, date=date))
    return {pk: row.hours for pk, row in demand_by_sector(date).items()}


def computed_minutes():
    """The same in a district that plans by the minute."""
    District.objects.update(timing="minutes")
    computed()
    return {pk: row.minutes for pk, row in demand_by_sector(DATE).items()}


def days_of(sector):
    sector.refresh_from_db()
    return sector_history(sector, DATE - 30 * DAY, DATE + 30 * DAY)
