from irrigation.district.models.crops_and_stations import Crop, Soil, Station
from irrigation.district.models.day_demand import ColumnName, DayDemand, PackedDemand, SectorDemand, Upload
from irrigation.district.models.discount_hours import DiscountRule, TariffSwitch
from irrigation.district.models.district import District
from irrigation.district.models.events import Event
from irrigation.district.models.names import ErasedDigest, FormerName
from irrigation.district.models.outorga import Outorga, OutorgaMonth, Restriction
from irrigation.district.models.packing import PackedSector
from irrigation.district.models.pumps import Pump
from irrigation.district.models.register import Canal, Farmer, Property, Sector
from irrigation.district.models.tariffs import Holiday, Tariff, TariffBand, TariffFlag, TariffSeries
from irrigation.district.models.water_requests import WaterRequest
from irrigation.district.models.weekly_demand import WeeklyDemand

__all__ = [
    "Canal",
    "ColumnName",
    "Crop",
    "DayDemand",
    "DiscountRule",
    "District",
    "ErasedDigest",
    "Event",
    "Farmer",
    "FormerName",
    "Holiday",
    "Outorga",
    "OutorgaMonth",
    "PackedDemand",
    "PackedSector",
    "Property",
    "Pump",
    "Restriction",
    "Sector",
    "SectorDemand",
    "Soil",
    "Station",
    "Tariff",
    "TariffBand",
    "TariffFlag",
    "TariffSeries",
    "TariffSwitch",
    "Upload",
    "WaterRequest",
    "WeeklyDemand",
]
