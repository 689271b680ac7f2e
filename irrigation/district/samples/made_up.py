"""A made-up district of Jaíba's size. No lot, farmer, pump or price in it is real."""

import datetime as dt
import random
from dataclasses import replace
from decimal import Decimal

from irrigation.district.demand import save_demand
from irrigation.district.founding import Band, found_district
from irrigation.district.models import District
from irrigation.tables.demand import DemandRow
from irrigation.tables.pumps import KW_IN

PROPERTIES, SECTORS_EACH = 1840, 4
MOTORS_CV = ("1", "1.5", "2", "3", "4", "5", "7.5", "10", "12.5", "15", "20")
PUMP_EFFICIENCY = 0.65
# About half of what the lots would draw if all of them pumped in the cheap hours alone.
FLOW_LIMIT_M3H = Decimal(43_000)
BANDS = (
    Band(dt.time(6), dt.time(21, 30), Decimal("0.80"), Decimal("0.03")),
    Band(dt.time(21, 30), dt.time(6), Decimal("0.22"), Decimal("0.03")),
)


def found() -> District:
    district = District(name="Perímetro Exemplo", currency="R$", sample=District.Sample.MADE_UP)
    return found_district(district, FLOW_LIMIT_M3H, BANDS)


def load_demand(date: dt.date) -> None:
    """The same pumps every day; each sector's hours vary a little with the date."""
    weather = random.Random(date.toordinal())
    rows = [replace(row, hours=max(1, (row.hours or 0) + weather.randint(-1, 1))) for row in _usual_demand()]
    save_demand(rows, "", date)


def _usual_demand() -> list[DemandRow]:
    chance = random.Random(0)
    rows = []
    for lot in range(1, PROPERTIES + 1):
        lift_m = chance.uniform(25, 55)
        for sector in range(1, SECTORS_EACH + 1):
            flow = Decimal(chance.randint(80, 450)) / 10
            needed_kw = 9.81 * float(flow) / 3600 * lift_m / PUMP_EFFICIENCY
            motor_kw = next(kw for cv in MOTORS_CV if (kw := Decimal(cv) * KW_IN["cv"]) >= needed_kw)
            hours = chance.randint(2, 5)
            rows.append(
                DemandRow(f"Lote {lot}", f"Setor {sector}", flow, round(motor_kw, 2), hours, f"Irrigante {lot}")
            )
    return rows
