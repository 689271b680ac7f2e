"""A made-up district of Jaíba's size. No property, farmer, pump, price or day of weather in it is real."""

import datetime as dt
import random
from decimal import Decimal

from django.db import transaction

from irrigation.district.bulk import ROWS_A_WRITE, analyze_after_write
from irrigation.district.models import (
    Canal,
    Crop,
    District,
    Farmer,
    Property,
    Pump,
    Restriction,
    Sector,
    Soil,
    Station,
    TariffFlag,
    TariffSeries,
)
from irrigation.district.new_district import add_outorga, add_tariff, create_district, unsaved_district
from irrigation.district.tariff_presets import discount_bands
from irrigation.spreadsheets.flow_and_power import KW_IN

PROPERTIES = 1840
SECTORS_A_PROPERTY = 4
MAIN_CANALS = 4
BRANCHES_A_CANAL = 3
HIGH_VOLTAGE_EVERY = 25  # one property in this many is on the other tariff
SUSPENDED_PROPERTY = 13
QUOTA_EVERY = 10  # one property in this many has a quota, from the first
QUOTA_M3 = Decimal(9000)
PRIORITY_EVERY = 20  # the last sector of one property in this many has priority
SHARE_WITH_ONE_PUMP = 0.85  # of properties
SHARE_WITH_SET_HOURS = 0.02  # of sectors
SHARE_SWITCHED_BY_HAND = 0.38  # of properties
QUIET_HOURS = "23:00-05:00"

MOTORS_CV = ("1", "1.5", "2", "3", "4", "5", "7.5", "10", "12.5", "15", "20")
PUMP_EFFICIENCY = 0.65
FLOW_LIMIT_M3H = Decimal(43_000)  # less than the properties would draw if all of them pumped in the cheap hours
CROPS_KC = {"banana year 2": 1.15, "citrus ground cover 50% canopy": 0.8, "sugarcane ratoon": 1.15}
USUAL_ET0_MM = 5.5
SYSTEM_EFFICIENCY = 0.85
GRAVITY_M_S2 = 9.81
M3_IN_A_MM_ON_A_HA = 10

# The ranges that values are drawn from. The order of the draws decides the district, so it must not change.
LIFT_M = (25, 55)
USUAL_FLOW_M3H = (12, 38)
FLOW_SPREAD = (0.8, 1.2)  # a sector's flow, as a share of its property's usual one
HOURS_A_DAY = (2, 4.2)
CROP_AGE_DAYS = (130, 220)
WEATHER = {
    "tmax_c": (31, 35),
    "tmin_c": (18, 22),
    "rh_max": (80, 92),
    "rh_min": (30, 42),
    "radiation_mj": (20, 25),
    "wind_ms": (1, 3),
    "rain_mm": (-8, 1),  # a draw below zero is a dry day
}


@transaction.atomic
def create_sample(today: dt.date) -> District:
    station = Station.objects.create(
        name="EXEMPLO", place="Clima fictício", latitude=Decimal(-15), longitude=Decimal(-44), altitude_m=Decimal(450)
    )
    district = unsaved_district(
        District.Timing.MINUTES,
        name="Perímetro Exemplo",
        sample=District.Sample.MADE_UP,
        currency="R$",
        station=station,
    )
    create_district(district)
    add_outorga(FLOW_LIMIT_M3H, yearly_m3=Decimal(300_000_000))
    high_voltage = _add_tariffs(today)
    canals = _add_canals()
    _shut_for_cleaning(canals[1], district, today + dt.timedelta(days=1))
    properties = _add_properties(canals, high_voltage)
    _add_sectors(properties, today)
    return district


def weather_on(date: dt.date) -> dict[str, float]:
    rng = random.Random(date.toordinal())
    weather = {}
    for key, bounds in WEATHER.items():
        value = round(rng.uniform(*bounds), 1)
        weather[key] = max(value, 0)
    return weather


def _add_tariffs(today: dt.date) -> TariffSeries:
    """Add the default tariff, a tariff flag and the high-voltage tariff, and return the last."""
    low_voltage_bands = discount_bands(
        Decimal("0.8"), discount_percent=Decimal(73), water_price=Decimal("0.03"), closes_peak=True
    )
    add_tariff("Irrigante", low_voltage_bands, is_default=True)
    TariffFlag.objects.create(name="Amarela", energy_price=Decimal("0.02"), valid_from=today.replace(day=1))
    high_voltage_bands = discount_bands(Decimal("0.6"), discount_percent=Decimal(90), closes_peak=True)
    return add_tariff("Alta tensão", high_voltage_bands).series


def _add_canals() -> list[Canal]:
    """Add the main canals and their branches, and return the branches."""
    branches = []
    for main in range(1, MAIN_CANALS + 1):
        parent = Canal.objects.create(name=f"CS-{main}", capacity_m3h=Decimal(10_500 + 500 * main))
        for branch in range(1, BRANCHES_A_CANAL + 1):
            branches.append(Canal.objects.create(name=f"CS-{main}.{branch}", parent=parent, capacity_m3h=Decimal(4200)))
    return branches


def _shut_for_cleaning(canal: Canal, district: District, date: dt.date) -> None:
    starts = dt.datetime.combine(date, dt.time(8), district.zone)
    ends = starts + dt.timedelta(hours=4)
    Restriction.objects.create(
        kind=Restriction.Kind.CANAL_SHUT, canal=canal, starts=starts, ends=ends, reason="Limpeza do canal"
    )


def _add_properties(canals: list[Canal], high_voltage: TariffSeries) -> list[Property]:
    """Add the properties, each with its own farmer. A few have another tariff, and one is suspended."""
    farmers = Farmer.objects.bulk_create(Farmer(name=f"Irrigante {number}") for number in range(1, PROPERTIES + 1))
    return Property.objects.bulk_create(
        Property(
            name=f"Lote {number}",
            farmer=farmer,
            canal=canals[(number - 1) * len(canals) // PROPERTIES],
            tariff=high_voltage if number % HIGH_VOLTAGE_EVERY == 0 else None,
            suspended=number == SUSPENDED_PROPERTY,
            monthly_quota_m3=QUOTA_M3 if number % QUOTA_EVERY == 1 else None,
        )
        for number, farmer in enumerate(farmers, start=1)
    )


def _add_sectors(properties: list[Property], today: dt.date) -> None:
    rng = random.Random(0)
    crops = list(Crop.objects.filter(fao_name__in=CROPS_KC))
    soils = list(Soil.objects.all())
    by_hand_rng = random.Random(1)  # apart, so that the sectors' draws do not depend on it
    sectors = []
    pumps = []
    for number, property in enumerate(properties, start=1):
        drawn = _draw_sectors(rng, property, crops, soils, today)
        drawn[-1].priority = number % PRIORITY_EVERY == 0
        sectors += drawn
        pumps += _pumps_for(property, drawn, is_by_hand=by_hand_rng.random() < SHARE_SWITCHED_BY_HAND)
    Sector.objects.bulk_create(sectors, batch_size=ROWS_A_WRITE)
    Pump.objects.bulk_create(pumps, batch_size=ROWS_A_WRITE)
    analyze_after_write(len(sectors), Farmer, Property, Pump, Sector)


def _pumps_for(property: Property, sectors: list[Sector], is_by_hand: bool) -> list[Pump]:
    """Return a property's pumps. Where it is switched by hand, a sector's own pump is named, to hold quiet hours."""
    if is_by_hand:
        for number, sector in enumerate(sectors, start=1):
            sector.pump = sector.pump or f"Bomba {number}"
    names = dict.fromkeys(sector.pump for sector in sectors if sector.pump)
    return [Pump(property=property, name=name, quiet_hours=QUIET_HOURS if is_by_hand else "") for name in names]


def _draw_sectors(
    rng: random.Random, property: Property, crops: list[Crop], soils: list[Soil], today: dt.date
) -> list[Sector]:
    """Return a property's sectors. Most properties feed them all from one pump, and a few sectors have set hours."""
    lift_m = rng.uniform(*LIFT_M)
    usual_flow_m3h = rng.uniform(*USUAL_FLOW_M3H)
    has_one_pump = rng.random() < SHARE_WITH_ONE_PUMP
    sectors = []
    for number in range(1, SECTORS_A_PROPERTY + 1):
        flow_m3h = round(usual_flow_m3h * rng.uniform(*FLOW_SPREAD), 1)
        crop = rng.choice(crops)
        hours_a_day = rng.uniform(*HOURS_A_DAY)
        soil = rng.choice(soils)
        age_days = rng.randint(*CROP_AGE_DAYS)
        has_set_hours = rng.random() < SHARE_WITH_SET_HOURS
        sector = Sector(
            property=property,
            name=f"Setor {number}",
            pump="Bomba 1" if has_one_pump else "",
            flow_m3h=Decimal(str(flow_m3h)),
            power_kw=_motor_kw(flow_m3h, lift_m),
            crop=crop,
            soil=soil,
            area_ha=_watered_area_ha(flow_m3h * hours_a_day, crop),
            planted_on=today - dt.timedelta(days=age_days),
            allowed_hours="06:00-17:00" if has_set_hours else "",
            position=1 if has_set_hours else None,  # first on its pump, since its hours are the first of the day
        )
        sectors.append(sector)
    return sectors


def _motor_kw(flow_m3h: float, lift_m: float) -> Decimal:
    """Return the power of the smallest standard motor that lifts this flow."""
    needed_kw = GRAVITY_M_S2 * flow_m3h / 3600 * lift_m / PUMP_EFFICIENCY
    motors_kw = (Decimal(cv) * KW_IN["cv"] for cv in MOTORS_CV)
    return round(next(kw for kw in motors_kw if kw >= needed_kw), 2)


def _watered_area_ha(daily_m3: float, crop: Crop) -> Decimal:
    """Return the area of this crop that the volume waters on a usual day."""
    needed_m3_a_ha = M3_IN_A_MM_ON_A_HA * USUAL_ET0_MM * CROPS_KC[crop.fao_name]
    area_ha = daily_m3 * SYSTEM_EFFICIENCY / needed_m3_a_ha
    return Decimal(f"{area_ha:.2f}")
