from irrigation.district.models.demand import DayDemand, SectorDemand
from irrigation.district.models.outorga import FlowLimit, Outorga
from irrigation.district.models.register import District, Farmer, Property, Sector
from irrigation.district.models.tariffs import Tariff, TariffBand

__all__ = [
    "DayDemand",
    "District",
    "Farmer",
    "FlowLimit",
    "Outorga",
    "Property",
    "Sector",
    "SectorDemand",
    "Tariff",
    "TariffBand",
]
