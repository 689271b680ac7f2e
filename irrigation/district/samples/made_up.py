"""A made-up district of Jaíba's size. No lot, farmer, pump, price or day of weather in it is real."""

import datetime as dt
import random
from decimal import Decimal

from django.db import transaction

from irrigation.district.bulk import wrote
from irrigation.district.models import (
    Canal,
    Crop,
    District,
    Farmer,
    Property,
    Restriction,
    Sector,
    Soil,
    Station,
    TariffFlag,
    TariffSeries,
)
from irrigation.district.new_district import add_outorga, add_tariff, discount_bands, found_district
from irrigation.spreadsheets.flow_and_power import KW_IN

PROPERTIES, SECTORS_EACH, MAINS, BRANCHES_EACH = 1840, 4, 4, 3
MOTORS_CV = ("1", "1.5", "2", "3", "4", "5", "7.5", "10", "12.5", "15", "20")
PUMP_EFFICIENCY = 0.65
FLOW_LIMIT_M3H = Decimal(43_000)  # less than the lots would draw if all of them pumped in the cheap hours
CROPS_KC = {"banana year 2": 1.15, "citrus ground cover 50% canopy": 0.8, "sugarcane ratoon": 1.15}
USUAL_ET0_MM = 5.5


@transaction.atomic
def found(today: dt.date) -> District:
    position = {"latitude": Decimal(-15), "longitude": Decimal(-44), "altitude_m": Decimal(450)}
    station = Station.objects.create(name="EXEMPLO", place="Clima fictício", **position)
    own = {"currency": "R$", "station": station}
    district = found_district(District(name="Perímetro Exemplo", sample=District.Sample.MADE_UP, **own))
    add_outorga(FLOW_LIMIT_M3H, yearly_m3=Decimal(300_000_000))
    add_tariff("Irrigante", discount_bands(Decimal("0.8"), Decimal(73), Decimal("0.03"), True), is_default=True)
    high_voltage = add_tariff("Alta tensão", discount_bands(Decimal("0.6"), Decimal(90), closes_peak=True))
    TariffFlag.objects.create(name="Amarela", energy_price=Decimal("0.02"), valid_from=today.replace(day=1))
    canals = _canals()
    shut = dt.datetime.combine(today + dt.timedelta(days=1), dt.time(8), district.zone)
    repair = {"starts": shut, "ends": shut + dt.timedelta(hours=4), "reason": "Limpeza do canal"}
    Restriction.objects.create(kind=Restriction.Kind.CANAL_SHUT, canal=canals[1], **repair)
    _lots(canals, high_voltage.series, today)
    return district


def weather_on(date: dt.date) -> dict[str, float]:
    chance = random.Random(date.toordinal())
    ranges = {"tmax_c": (31, 35), "tmin_c": (18, 22), "rh_max": (80, 92), "rh_min": (30, 42)}
    ranges |= {"radiation_mj": (20, 25), "wind_ms": (1, 3), "rain_mm": (-8, 1)}
    return {key: max(round(chance.uniform(*bounds), 1), 0) for key, bounds in ranges.items()}


def _canals() -> list[Canal]:
    branches = []
    for main in range(1, MAINS + 1):
        parent = Canal.objects.create(name=f"CS-{main}", capacity_m3h=Decimal(10_500 + 500 * main))
        for branch in range(1, BRANCHES_EACH + 1):
            branches.append(Canal.objects.create(name=f"CS-{main}.{branch}", parent=parent, capacity_m3h=Decimal(4200)))
    return branches


def _lots(canals: list[Canal], high_voltage: TariffSeries, today: dt.date) -> None:
    """Most lots feed all their sectors from one pump. A few have another tariff or set hours, and one is suspended."""
    chance, numbers = random.Random(0), range(1, PROPERTIES + 1)
    farmers = Farmer.objects.bulk_create(Farmer(name=f"Irrigante {number}") for number in numbers)
    lots = Property.objects.bulk_create(
        Property(
            name=f"Lote {number}",
            farmer=farmer,
            canal=canals[(number - 1) * len(canals) // PROPERTIES],
            tariff=high_voltage if number % 25 == 0 else None,
            suspended=number == 13,
        )
        for number, farmer in zip(numbers, farmers, strict=True)
    )
    crops, soils, sectors = list(Crop.objects.filter(fao_name__in=CROPS_KC)), list(Soil.objects.all()), []
    for lot in lots:
        lift_m, usual_flow, pump = chance.uniform(25, 55), chance.uniform(12, 38), "Bomba 1" * (chance.random() < 0.85)
        for number in range(1, SECTORS_EACH + 1):
            flow, crop = round(usual_flow * chance.uniform(0.8, 1.2), 1), chance.choice(crops)
            needed_kw = 9.81 * flow / 3600 * lift_m / PUMP_EFFICIENCY
            motor_kw = next(kw for cv in MOTORS_CV if (kw := Decimal(cv) * KW_IN["cv"]) >= needed_kw)
            area_ha = flow * chance.uniform(2, 4.2) * 0.85 / (10 * USUAL_ET0_MM * CROPS_KC[crop.fao_name])
            sector = Sector(property=lot, name=f"Setor {number}", pump=pump, crop=crop, soil=chance.choice(soils))
            sector.flow_m3h, sector.power_kw, sector.area_ha = (
                Decimal(str(flow)),
                round(motor_kw, 2),
                Decimal(f"{area_ha:.2f}"),
            )
            sector.planted_on = today - dt.timedelta(days=chance.randint(130, 220))
            sector.allowed_hours = "06:00-17:00" * (chance.random() < 0.02)
            sectors.append(sector)
    wrote(len(Sector.objects.bulk_create(sectors, batch_size=900)), Farmer, Property, Sector)
